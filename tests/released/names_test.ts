// The types, options and errors that no operator's own program names.

import { assert, assertEquals } from "@std/assert";
import * as weft from "@weft/fp";
import * as either from "@weft/fp/either";
import * as event from "@weft/fp/event";
import * as fn from "@weft/fp/fn";
import * as io from "@weft/fp/io";
import { WorkerError, type WorkerPoolOptions } from "@weft/fp/io/worker";
import * as option from "@weft/fp/option";
import * as reader from "@weft/fp/reader";
import * as result from "@weft/fp/result";
import * as state from "@weft/fp/state";
import * as stream from "@weft/fp/stream";
import { FileError, type WriteOptions } from "@weft/fp/stream/file";
import * as writer from "@weft/fp/writer";

const { Either, Event, IO, Option, Result, Stream } = weft;

Deno.test("each subpath gives what the root does", () => {
  for (const subpath of [either, event, fn, io, option, reader, result, state, stream, writer]) {
    for (const [name, value] of Object.entries(subpath)) assert(Reflect.get(weft, name) === value);
  }
});

Deno.test("the errors can be made, and have their fields", () => {
  const cause = Object.assign(new Error("full"), { code: "ENOSPC" });
  const issues: weft.SchemaIssue[] = [{ message: "bad", path: ["a", { key: 0 }] }];
  const file = new FileError("write", "a.txt", cause);
  assertEquals<unknown>([
    new weft.TimeoutError(5).message,
    new weft.ChannelClosedError().name,
    new weft.AllFailedError([1]).errors,
    new weft.DeadlockError(["a permit"]).waiting,
    new weft.EmptyStreamError().name,
    new weft.DecodeError(2, "why").line,
    new weft.LineTooLongError(3, 80).line,
    new weft.WriteError(cause).code,
    new weft.OverflowError(1).name,
    new weft.SchemaError(issues).issues,
    new WorkerError("gone").name,
    [file.code, file.path],
  ], [
    "Timed out after 5 ms",
    "ChannelClosedError",
    [1],
    ["a permit"],
    "EmptyStreamError",
    2,
    3,
    "ENOSPC",
    "OverflowError",
    issues,
    "WorkerError",
    ["ENOSPC", "a.txt"],
  ]);
});

Deno.test("a user can implement the contracts", async () => {
  const timer: weft.Timer = { cancel() {} };
  const clock: weft.Clock = { now: () => 7, schedule: () => timer };
  const schema: weft.StandardSchema<number> = { "~standard": { validate: () => ({ value: 1 }) } };
  const longest: weft.Monoid<number> = {
    empty: () => 0,
    append: Math.max,
    appendAll: (values) => Math.max(0, ...values),
  };
  const eq: weft.Eq<number> = (a, b) => a === b;
  const doubled: weft.Pipe<number, number> = (numbers) => numbers.map((n) => n * 2);
  const sink: weft.Sink<number> = (numbers) => numbers.map((): weft.Unit => {});
  const produce = ({ emit, end, clock, signal }: weft.Controls<number>) => {
    if (!signal.aborted) emit(clock.now());
    end();
  };
  assertEquals(await Event.create(produce).toArray().runOrThrow({ clock }), [7]);
  assert(Result.fromSchema(schema, "").equals(Result.ok(1), eq));
  assertEquals(weft.Monoid.fold([1, 3, 2], longest), 3);
  assertEquals(await Stream.of(1).through(doubled).into(sink).count().runOrThrow(), 1);
});

Deno.test("every option is taken", async () => {
  const run: weft.RunOptions = { signal: new AbortController().signal, onUnhandled() {} };
  const simulation: weft.SimulateOptions = {
    ...run,
    seed: 1,
    patience: 5,
    clock: new weft.VirtualClock(),
  };
  const policy: weft.RetryPolicy<string> = {
    times: 9,
    delay: 10,
    factor: 2,
    maxDelay: 15,
    jitter: false,
    while: (_, attempts) => attempts < 3,
  };
  const buffer: weft.BufferOptions = { capacity: 1, overflow: "dropNewest" };
  const text: weft.ReadLinesOptions = { encoding: "utf-8", lossy: true, maxLineLength: 9 };
  const { exit, elapsed } = await weft.simulate(IO.fail("no").retry(policy), simulation);
  const failed: weft.Exit<never, string> = { kind: "failed", error: "no" };
  assertEquals([exit, elapsed], [failed, 25]);
  assertEquals(await Array.fromAsync(Event.of(1).values(buffer)), [1]);
  assertEquals(
    await weft.Text.readLines(Stream.of(Uint8Array.of(255)), text).head().runOrThrow(),
    "\ufffd",
  );
});

export const pool: WorkerPoolOptions = { size: 1, loadTimeout: 1 };
export const write: WriteOptions = { append: true };
export const constructors: [
  weft.OptionConstructors,
  weft.ResultConstructors,
  weft.EitherConstructors,
] = [Option, Result, Either];
export const methods: [weft.OptionMethods, weft.ResultMethods, weft.EitherMethods] = [
  Option.none,
  Result.ok(1),
  Either.left(1),
];

export function cases(
  option: weft.Some<1> | weft.None,
  result: weft.Ok<1> | weft.Err<2>,
  either: weft.Left<2> | weft.Right<1>,
): weft.Pair<weft.Option<1>, weft.Result<1, 2>> {
  return [option, either.side === "left" ? result : either.toResult()];
}

export function handles(
  fiber: weft.Fiber<1, 2>,
  cursor: weft.Cursor<1, 2>,
  emitter: weft.Emitter<1>,
): [weft.IO<1, 2>, weft.Stream<1, 2>, weft.Subscription] {
  return [fiber.join(), cursor.rest(), emitter.event.subscribe(emitter.emit)];
}

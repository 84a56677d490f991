import { assertEquals, assertRejects, assertStrictEquals, assertThrows } from "@std/assert";
import {
  Channel,
  ChannelClosedError,
  Deferred,
  IO,
  Option,
  Resource,
  Result,
  Semaphore,
  simulate,
  TimeoutError,
  VirtualClock,
} from "@weft/fp";
import { expose, transfer, WorkerPool } from "@weft/fp/io/worker";
import type { Api } from "./worker.ts";

Deno.test("Channel", async () => {
  const channel = new Channel<number>();
  const both = IO.parallel([channel.send(1), channel.receive()]);
  assertEquals((await both.runOrThrow())[1], 1);
});

Deno.test("Channel.select", async () => {
  const [numbers, words] = [new Channel<number>(), new Channel<string>(1)];
  const first = words.send("hi").and(Channel.select([numbers, words]));
  assertEquals(await first.runOrThrow(), { index: 1, value: "hi" });
});

Deno.test("Channel#send", async () => {
  const channel = new Channel<number>(1);
  await assertRejects(() => channel.close().and(channel.send(1)).runOrThrow(), ChannelClosedError);
});

Deno.test("Channel#receive", async () => {
  const channel = new Channel<number>(1);
  assertEquals(await channel.send(1).and(channel.close()).and(channel.receive()).runOrThrow(), 1);
});

Deno.test("Channel#close", async () => {
  const channel = new Channel<number>();
  assertEquals((await channel.close().and(channel.receive()).run()).ok, false);
});

Deno.test("Channel#[Symbol.asyncIterator]", async () => {
  const channel = new Channel<number>(1);
  await channel.send(1).and(channel.close()).run();
  assertEquals(await Array.fromAsync(channel), [1]);
});

Deno.test("Deferred#succeed", async () => {
  const answer = new Deferred<number>();
  assertEquals(await answer.succeed(1).zip(answer.succeed(2)).runOrThrow(), [true, false]);
});

Deno.test("Deferred#fail", async () => {
  const answer = new Deferred<number, string>();
  assertEquals(await answer.fail("no").and(answer.wait()).run(), Result.err("no"));
});

Deno.test("Deferred#wait", async () => {
  const answer = new Deferred<number>();
  assertEquals(await IO.parallel([answer.wait(), answer.succeed(1)]).runOrThrow(), [1, true]);
});

Deno.test("IO", async () => {
  const answer = IO.gen(function* () {
    const half = yield* IO.fromPromise(() => Promise.resolve(21));
    return half * 2;
  });
  assertEquals(await answer.retry({ times: 2 }).timeout(1000).run(), Result.ok(42));
});

Deno.test("IO.of", async () => {
  assertEquals(await IO.of(1).run(), Result.ok(1));
});

Deno.test("IO.fail", async () => {
  assertEquals(await IO.fail("no").run(), Result.err("no"));
});

Deno.test("IO.sync", async () => {
  let count = 0;
  const next = IO.sync(() => ++count);
  assertEquals(await next.and(next).runOrThrow(), 2);
});

Deno.test("IO.try", async () => {
  assertEquals((await IO.try(() => JSON.parse("{")).run()).ok, false);
});

Deno.test("IO.suspend", async () => {
  const down = (n: number): IO<string> => n ? IO.suspend(() => down(n - 1)) : IO.of("done");
  assertEquals(await down(100_000).runOrThrow(), "done");
});

Deno.test("IO.fromPromise", async () => {
  const page = IO.fromPromise((signal) => fetch("data:,hi", { signal }).then((r) => r.text()));
  assertEquals(await page.runOrThrow(), "hi");
});

Deno.test("IO.async", async () => {
  const soon = IO.async<string>((resume) => {
    const timer = setTimeout(() => resume(Result.ok("hi")));
    return () => clearTimeout(timer);
  });
  assertEquals(await soon.runOrThrow(), "hi");
});

Deno.test("IO.fromResult", async () => {
  assertEquals(await IO.fromResult(Result.err("no")).run(), Result.err("no"));
});

Deno.test("IO.fromOption", async () => {
  assertEquals(await IO.fromOption(Option.none, () => "absent").run(), Result.err("absent"));
});

Deno.test("IO.fromNullable", async () => {
  assertEquals(await IO.fromNullable(0, () => "absent").run(), Result.ok(0));
});

Deno.test("IO.gen", async () => {
  const total = IO.gen(function* () {
    return (yield* IO.of(1)) + (yield* Result.ok(2));
  });
  assertEquals(await total.runOrThrow(), 3);
});

Deno.test("IO.sleep", async () => {
  assertEquals((await simulate(IO.sleep(60_000))).elapsed, 60_000);
});

Deno.test("IO.never", async () => {
  assertEquals(await IO.race([IO.never(), IO.of(1)]).runOrThrow(), 1);
});

Deno.test("IO.now", async () => {
  assertEquals(await IO.now().runOrThrow({ clock: new VirtualClock(5) }), 5);
});

Deno.test("IO.sequence", async () => {
  assertEquals(await IO.sequence([IO.of(1), IO.of("a")]).runOrThrow(), [1, "a"]);
});

Deno.test("IO.traverse", async () => {
  assertEquals(await IO.traverse([1, 2], (n) => IO.of(-n)).runOrThrow(), [-1, -2]);
});

Deno.test("IO.parallel", async () => {
  const naps = [IO.sleep(100), IO.sleep(100), IO.sleep(100)];
  assertEquals((await simulate(IO.parallel(naps, { concurrency: 2 }))).elapsed, 200);
});

Deno.test("IO.race", async () => {
  const first = IO.race([IO.of("slow").delay(1000), IO.of("fast").delay(1)]);
  assertEquals(await first.runOrThrow(), "fast");
});

Deno.test("IO.any", async () => {
  assertEquals(await IO.any([IO.fail("no"), IO.of(1).delay(1)]).runOrThrow(), 1);
});

Deno.test("IO.bracket", async () => {
  const log: string[] = [];
  const close = (name: string) => IO.sync(() => log.push(`close ${name}`));
  await IO.bracket(IO.of("db"), () => IO.fail("no"), close).run();
  assertEquals(log, ["close db"]);
});

Deno.test("IO#map", async () => {
  assertEquals(await IO.of(1).map((n) => n + 1).runOrThrow(), 2);
});

Deno.test("IO#flatMap", async () => {
  assertEquals(await IO.of(1).flatMap((n) => IO.of(n + 1)).runOrThrow(), 2);
});

Deno.test("IO#flatten", async () => {
  assertEquals(await IO.of(IO.of(1)).flatten().runOrThrow(), 1);
});

Deno.test("IO#as", async () => {
  assertEquals(await IO.sleep(1).as("awake").runOrThrow(), "awake");
});

Deno.test("IO#tap", async () => {
  const seen: number[] = [];
  await IO.of(1).tap((n) => seen.push(n)).run();
  assertEquals(seen, [1]);
});

Deno.test("IO#flatTap", async () => {
  assertEquals(await IO.of(1).flatTap(() => IO.sleep(1)).runOrThrow(), 1);
});

Deno.test("IO#ap", async () => {
  assertEquals(await IO.of((n: number) => n + 1).ap(IO.of(1)).runOrThrow(), 2);
});

Deno.test("IO#zip", async () => {
  assertEquals(await IO.of(1).zip(IO.of("a")).runOrThrow(), [1, "a"]);
});

Deno.test("IO#and", async () => {
  assertEquals(await IO.of(1).and(IO.of("a")).runOrThrow(), "a");
});

Deno.test("IO#or", async () => {
  assertEquals(await IO.fail("no").or(IO.of(2)).runOrThrow(), 2);
});

Deno.test("IO#match", async () => {
  assertEquals(await IO.fail("no").match({ ok: () => 200, err: () => 500 }).runOrThrow(), 500);
});

Deno.test("IO#flatMatch", async () => {
  const status = IO.fail("no").flatMatch({ ok: () => IO.of(200), err: () => IO.of(500) });
  assertEquals(await status.runOrThrow(), 500);
});

Deno.test("IO#attempt", async () => {
  assertEquals(await IO.fail("no").attempt().runOrThrow(), Result.err("no"));
});

Deno.test("IO#mapErr", async () => {
  assertEquals(await IO.fail("no").mapErr((error) => error.length).run(), Result.err(2));
});

Deno.test("IO#tapErr", async () => {
  const seen: string[] = [];
  await IO.fail("no").tapErr((error) => seen.push(error)).run();
  assertEquals(seen, ["no"]);
});

Deno.test("IO#wrap", async () => {
  await assertRejects(() => IO.fail("gone").wrap("load").runOrThrow(), Error, "load: gone");
});

Deno.test("IO#recover", async () => {
  assertEquals(await IO.fail("no").recover(() => 0).runOrThrow(), 0);
});

Deno.test("IO#recoverWith", async () => {
  assertEquals(await IO.fail("no").recoverWith(() => IO.of(0)).runOrThrow(), 0);
});

Deno.test("IO#recoverIf", async () => {
  const patient: IO<string, number> = IO.fail(503).delay(1000)
    .timeout(1)
    .recoverIf((error) => error instanceof TimeoutError, () => "late");
  assertEquals(await patient.runOrThrow(), "late");
});

Deno.test("IO#recoverDefect", async () => {
  const broken = IO.sync(() => JSON.parse("{"));
  assertEquals(await broken.recoverDefect(() => "fallback").runOrThrow(), "fallback");
});

Deno.test("IO#ensure", async () => {
  assertEquals(await IO.of(-1).ensure((n) => n > 0, () => "bad").run(), Result.err("bad"));
});

Deno.test("IO#delay", async () => {
  assertEquals((await simulate(IO.of(1).delay(50))).elapsed, 50);
});

Deno.test("IO#timeout", async () => {
  await assertRejects(() => IO.never().timeout(1).runOrThrow(), TimeoutError);
});

Deno.test("IO#retry", async () => {
  const hopeless = IO.fail("no").retry({ times: 3, delay: 100, factor: 2 });
  assertEquals((await simulate(hopeless)).elapsed, 100 + 200 + 400);
});

Deno.test("IO#timed", async () => {
  const { exit } = await simulate(IO.of("a").delay(50).timed());
  assertEquals(exit, { kind: "ok", value: { value: "a", elapsed: 50 } });
});

Deno.test("IO#memoize", async () => {
  let calls = 0;
  const once = await IO.sync(() => ++calls).memoize().runOrThrow();
  assertEquals(await IO.parallel([once, once]).runOrThrow(), [1, 1]);
});

Deno.test("IO#ensuring", async () => {
  let open = true;
  await IO.fail("no").ensuring(IO.sync(() => open = false)).run();
  assertEquals(open, false);
});

Deno.test("IO#onCancel", async () => {
  let stopped = false;
  await IO.never().onCancel(IO.sync(() => stopped = true)).timeout(1).run();
  assertEquals(stopped, true);
});

Deno.test("IO#uncancellable", async () => {
  assertEquals((await simulate(IO.sleep(100).uncancellable().timeout(1))).elapsed, 100);
});

Deno.test("IO#fork", async () => {
  assertEquals(await IO.of(1).fork().flatMap((fiber) => fiber.join()).runOrThrow(), 1);
});

Deno.test("IO#fireAndForget", async () => {
  const sent = new Deferred<string>();
  await sent.succeed("hi").delay(1).fireAndForget().run();
  assertEquals(await sent.wait().runOrThrow(), "hi");
});

Deno.test("IO#run", async () => {
  assertEquals(await IO.fail("no").run(), Result.err("no"));
});

Deno.test("IO#runOrThrow", async () => {
  assertEquals(await IO.of(1).runOrThrow(), 1);
});

Deno.test("IO#runExit", async () => {
  assertEquals((await IO.of(1).runExit({ signal: AbortSignal.abort() })).kind, "cancelled");
});

Deno.test("IO#runSync", () => {
  assertEquals(IO.of(1).runSync(), Result.ok(1));
});

Deno.test("Fiber#join", async () => {
  const joined = IO.fail("no").fork().flatMap((fiber) => fiber.join());
  assertEquals(await joined.run(), Result.err("no"));
});

Deno.test("Fiber#exit", async () => {
  const exit = await IO.of(1).fork().flatMap((fiber) => fiber.exit()).runOrThrow();
  assertEquals(exit, { kind: "ok", value: 1 });
});

Deno.test("Fiber#cancel", async () => {
  const stopped = IO.never().fork().flatMap((fiber) => fiber.cancel().and(fiber.exit()));
  assertEquals((await stopped.runOrThrow()).kind, "cancelled");
});

Deno.test("Fiber#close", async () => {
  const done = new Deferred<number>();
  await done.succeed(1).delay(1).fork().flatMap((fiber) => fiber.close()).run();
  assertEquals(await done.wait().runOrThrow(), 1);
});

Deno.test("Resource", async () => {
  const log: string[] = [];
  const open = (name: string) => Resource.make(IO.of(name), () => IO.sync(() => log.push(name)));
  await open("db").zip(open("cache")).use(() => IO.fail("no")).run();
  assertEquals(log, ["cache", "db"]);
});

Deno.test("Resource.make", async () => {
  const exits: string[] = [];
  const lock = Resource.make(IO.of(1), (_, exit) => IO.sync(() => exits.push(exit.kind)));
  await lock.use(() => IO.fail("no")).run();
  assertEquals(exits, ["failed"]);
});

Deno.test("Resource.fromDisposable", async () => {
  let open = true;
  const handle = IO.sync(() => ({ [Symbol.dispose]: () => void (open = false) }));
  await Resource.fromDisposable(handle).use(IO.of).run();
  assertEquals(open, false);
});

Deno.test("Resource.gen", async () => {
  const one = Resource.make(IO.of(1), IO.of);
  const total = Resource.gen(function* () {
    return (yield* one) + (yield* IO.of(2));
  });
  assertEquals(await total.use(IO.of).runOrThrow(), 3);
});

Deno.test("Resource#map", async () => {
  const doubled = Resource.make(IO.of(1), IO.of).map((n) => n * 2);
  assertEquals(await doubled.use(IO.of).runOrThrow(), 2);
});

Deno.test("Resource#flatMap", async () => {
  const open = (n: number) => Resource.make(IO.of(n), IO.of);
  assertEquals(await open(1).flatMap((n) => open(n + 1)).use(IO.of).runOrThrow(), 2);
});

Deno.test("Resource#zip", async () => {
  const open = (n: number) => Resource.make(IO.of(n), IO.of);
  assertEquals(await open(1).zip(open(2)).use(IO.of).runOrThrow(), [1, 2]);
});

Deno.test("Resource#use", async () => {
  assertEquals(await Resource.make(IO.of(1), IO.of).use((n) => IO.of(n + 1)).runOrThrow(), 2);
});

Deno.test("Semaphore#available", () => {
  assertEquals(new Semaphore(2).available, 2);
});

Deno.test("Semaphore#withPermit", async () => {
  const nap = new Semaphore(1).withPermit(IO.sleep(100));
  assertEquals((await simulate(IO.parallel([nap, nap]))).elapsed, 200);
});

Deno.test("simulate", async () => {
  const { exit, elapsed } = await simulate(IO.fail("down").retry({ times: 60, delay: 60_000 }));
  assertEquals(exit, { kind: "failed", error: "down" });
  assertEquals(elapsed, 3_600_000);
});

Deno.test("VirtualClock", async () => {
  const clock = new VirtualClock();
  const result = IO.of("awake").delay(60_000).runOrThrow({ clock });
  await clock.advance(60_000);
  assertEquals(await result, "awake");
});

Deno.test("VirtualClock#now", () => {
  assertEquals(new VirtualClock(5).now(), 5);
});

Deno.test("VirtualClock#pending", () => {
  const clock = new VirtualClock();
  IO.sleep(10).run({ clock });
  assertEquals(clock.pending, 1);
});

Deno.test("VirtualClock#schedule", async () => {
  const clock = new VirtualClock();
  const ticks: number[] = [];
  clock.schedule(10, () => ticks.push(clock.now()), true);
  await clock.advance(25);
  assertEquals(ticks, [10, 20]);
});

Deno.test("VirtualClock#advance", async () => {
  const clock = new VirtualClock();
  await clock.advance(100);
  assertEquals(clock.now(), 100);
});

Deno.test("WorkerPool.make", async () => {
  const url = new URL("./worker.ts", import.meta.url);
  const pool = WorkerPool.make<Api>(url, { size: 1 });
  assertEquals(await pool.use((pool) => pool.call("countPrimes", 0, 10)).runOrThrow(), 4);
});

Deno.test("WorkerPool#call", async () => {
  const url = new URL("./worker.ts", import.meta.url);
  const halves = WorkerPool.make<Api>(url, { size: 2 }).use((pool) =>
    IO.parallel([pool.call("countPrimes", 0, 50), pool.call("countPrimes", 50, 100)])
  );
  assertEquals(await halves.runOrThrow(), [15, 10]);
});

Deno.test("expose", () => {
  assertThrows(() => expose({ double: (n: number) => n * 2 }), Error, "not a worker");
});

Deno.test("transfer", () => {
  const pixels = new Uint8Array(4);
  assertStrictEquals(transfer(pixels, [pixels.buffer]), pixels);
});

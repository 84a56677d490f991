// Every IO operator that has a counterpart in Effect, p-map or p-limit.

import { Channel, Deferred, IO, Option, Resource, Result, Semaphore } from "@weft/fp";
import * as E from "effect";
import pLimit from "p-limit";
import pMap from "p-map";
import { load, runs } from "./everyday_works.ts";
import { type Callbacks, numbers, type Work } from "./work.ts";

const { Effect } = E;
const { succeed, fail } = Effect;

type Ours = (n: number, callbacks: Callbacks) => IO<number, unknown>;
type Theirs = (n: number, callbacks: Callbacks) => E.Effect.Effect<number, unknown>;

const first = ([n]: readonly number[]) => n;
const GONE = { name: "Gone", _tag: "Gone" } as const;
const lock = new Semaphore(1);
const effectLock = E.Semaphore.makeUnsafe(1);
const waiting = (n: number) => IO.fromPromise(() => load(n));
const effectWaiting = (n: number) => Effect.tryPromise(() => load(n));

const OPERATORS: Record<string, [Ours, Theirs]> = {
  of: [(n) => IO.of(n), (n) => succeed(n)],
  sync: [(n) => IO.sync(() => n), (n) => Effect.sync(() => n)],
  try: [(n) => IO.try(() => n), (n) => Effect.try(() => n)],
  suspend: [(n) => IO.suspend(() => IO.of(n)), (n) => Effect.suspend(() => succeed(n))],
  fromPromise: [waiting, effectWaiting],
  async: [
    (n) => IO.async<number>((resume) => queueMicrotask(() => resume(Result.ok(n)))),
    (n) => Effect.callback<number>((resume) => queueMicrotask(() => resume(succeed(n)))),
  ],
  fromResult: [(n) => IO.fromResult(Result.ok(n)), (n) => Effect.fromResult(E.Result.succeed(n))],
  fromOption: [
    (n) => IO.fromOption(Option.some(n), String),
    (n) => Effect.fromOption(E.Option.some(n)),
  ],
  fromNullable: [(n) => IO.fromNullable(n, String), (n) => Effect.fromNullishOr(n)],
  map: [(n, c) => IO.of(n).map(c.change), (n, c) => Effect.map(succeed(n), c.change)],
  flatMap: [(n) => IO.of(n).flatMap(IO.of), (n) => Effect.flatMap(succeed(n), succeed)],
  flatten: [(n) => IO.of(IO.of(n)).flatten(), (n) => Effect.flatten(succeed(succeed(n)))],
  as: [(n) => IO.of(0).as(n), (n) => Effect.as(succeed(0), n)],
  and: [(n) => IO.of(0).and(IO.of(n)), (n) => Effect.andThen(succeed(0), succeed(n))],
  tap: [
    (n, c) => IO.of(n).tap(c.change),
    (n, c) => Effect.tap(succeed(n), (n) => Effect.sync(() => c.change(n))),
  ],
  flatTap: [(n) => IO.of(n).flatTap(IO.of), (n) => Effect.tap(succeed(n), succeed)],
  zip: [
    (n, c) => IO.of(n).zip(IO.of(1), c.add),
    (n, c) => Effect.zipWith(succeed(n), succeed(1), c.add),
  ],
  ensure: [
    (n) => IO.of(n).ensure(Number.isFinite, String),
    (n) => Effect.filterOrFail(succeed(n), Number.isFinite, String),
  ],
  recover: [
    (n, c) => IO.fail(n).recover(c.change),
    (n, c) => Effect.catch(fail(n), (n) => succeed(c.change(n))),
  ],
  recoverWith: [(n) => IO.fail(n).recoverWith(IO.of), (n) => Effect.catch(fail(n), succeed)],
  recoverIf: [
    (n) => IO.fail(n).recoverIf(Number.isFinite, Number),
    (n) => Effect.catchIf(fail(n), Number.isFinite, succeed),
  ],
  recoverNamed: [
    (n) => IO.fail(GONE).recoverNamed({ Gone: () => IO.of(n) }),
    (n) => Effect.catchTags(fail(GONE), { Gone: () => succeed(n) }),
  ],
  recoverDefect: [
    (n) => IO.of(n).recoverDefect(Number),
    (n) => Effect.catchDefect(succeed(n), () => succeed(0)),
  ],
  or: [(n) => IO.fail(0).or(IO.of(n)), (n) => Effect.firstSuccessOf([fail(0), succeed(n)])],
  mapErr: [
    (n, c) => IO.fail(n).mapErr(c.change).recover(Number),
    (n, c) => Effect.catch(Effect.mapError(fail(n), c.change), succeed),
  ],
  tapErr: [
    (n, c) => IO.fail(n).tapErr(c.change).recover(Number),
    (n) => Effect.catch(Effect.tapError(fail(n), succeed), succeed),
  ],
  attempt: [(n) => IO.fail(n).attempt().as(n), (n) => Effect.as(Effect.result(fail(n)), n)],
  match: [
    (n, c) => IO.of(n).match({ ok: c.change, err: c.change }),
    (n, c) => Effect.match(succeed(n), { onSuccess: c.change, onFailure: c.change }),
  ],
  flatMatch: [
    (n) => IO.of(n).flatMatch({ ok: IO.of, err: IO.fail }),
    (n) => Effect.matchEffect(succeed(n), { onSuccess: succeed, onFailure: fail }),
  ],
  sequence: [
    (n) => IO.sequence([IO.of(n), IO.of(1)]).map(first),
    (n) => Effect.map(Effect.all([succeed(n), succeed(1)]), first),
  ],
  traverse: [
    (n) => IO.traverse([n, 1], IO.of).map(first),
    (n) => Effect.map(Effect.forEach([n, 1], succeed), first),
  ],
  parallel: [
    (n) => IO.parallel([waiting(n), waiting(1)]).map(first),
    (n) =>
      Effect.map(
        Effect.all([effectWaiting(n), effectWaiting(1)], { concurrency: "unbounded" }),
        first,
      ),
  ],
  race: [
    (n) => IO.race([waiting(n), waiting(n)]),
    (n) => Effect.raceAllFirst([effectWaiting(n), effectWaiting(n)]),
  ],
  any: [
    (n) => IO.any([IO.fail(0), waiting(n)]),
    (n) => Effect.raceAll([fail(0), effectWaiting(n)]),
  ],
  timeout: [(n) => waiting(n).timeout(1000), (n) => Effect.timeout(effectWaiting(n), 1000)],
  retry: [
    (n) => IO.fail(n).retry({ times: 2 }).recover(Number),
    (n) => Effect.catch(Effect.retry(fail(n), { times: 2 }), succeed),
  ],
  timed: [(n) => IO.of(n).timed().as(n), (n) => Effect.as(Effect.timed(succeed(n)), n)],
  memoize: [(n) => IO.of(n).memoize().flatten(), (n) => Effect.flatten(Effect.cached(succeed(n)))],
  ensuring: [(n) => IO.of(n).ensuring(IO.of(0)), (n) => Effect.ensuring(succeed(n), succeed(0))],
  onCancel: [
    (n) => IO.of(n).onCancel(IO.of(0)),
    (n) => Effect.onInterrupt(succeed(n), () => succeed(0)),
  ],
  uncancellable: [(n) => IO.of(n).uncancellable(), (n) => Effect.uninterruptible(succeed(n))],
  bracket: [
    (n) => IO.bracket(IO.of(n), IO.of, IO.of),
    (n) => Effect.acquireUseRelease(succeed(n), succeed, succeed),
  ],
  Resource: [
    (n) => Resource.make(IO.of(n), IO.of).use(IO.of),
    (n) => Effect.scoped(Effect.acquireRelease(succeed(n), succeed)),
  ],
  "fork and join": [
    (n) => waiting(n).fork().flatMap((fiber) => fiber.join()),
    (n) =>
      Effect.flatMap(Effect.forkChild(effectWaiting(n), { startImmediately: true }), E.Fiber.join),
  ],
  "fork and cancel": [
    (n) => new Deferred().wait().fork().flatMap((fiber) => fiber.cancel()).as(n),
    (n) =>
      Effect.as(
        Effect.flatMap(
          Effect.forkChild(E.Deferred.await(E.Deferred.makeUnsafe()), { startImmediately: true }),
          E.Fiber.interrupt,
        ),
        n,
      ),
  ],
  withPermit: [(n) => lock.withPermit(IO.of(n)), (n) => effectLock.withPermit(succeed(n))],
  Deferred: [(n) => {
    const deferred = new Deferred<number>();
    return deferred.succeed(n).and(deferred.wait());
  }, (n) => {
    const deferred = E.Deferred.makeUnsafe<number>();
    return Effect.andThen(E.Deferred.succeed(deferred, n), E.Deferred.await(deferred));
  }],
  Channel: [
    (n) => {
      const channel = new Channel<number>(1);
      return channel.send(n).and(channel.receive());
    },
    (n) =>
      Effect.flatMap(
        E.Queue.bounded<number>(1),
        (queue) => Effect.andThen(E.Queue.offer(queue, n), E.Queue.take(queue)),
      ),
  ],
};

const weftLoop = IO.fn(function* (step: Ours, size: number, callbacks: Callbacks) {
  let total = 0;
  for (let n = 0; n < size; n++) total = callbacks.add(total, yield* step(n, callbacks));
  return total;
});

const effectLoop = Effect.fnUntraced(function* (step: Theirs, size: number, callbacks: Callbacks) {
  let total = 0;
  for (let n = 0; n < size; n++) total = callbacks.add(total, yield* step(n, callbacks));
  return total;
});

const targets = { Effect: 1 };

const againstEffect = Object.entries(OPERATORS).flatMap(([name, [ours, theirs]]): Work[] => [{
  name: `IO ${name}, long`,
  size: 5000,
  targets,
  contenders: {
    Weft: (size, callbacks) => weftLoop(ours, size, callbacks).runOrThrow(),
    Effect: (size, callbacks) => Effect.runPromise(effectLoop(theirs, size, callbacks)),
  },
}, {
  name: `IO ${name}, short`,
  size: 3000,
  targets,
  contenders: {
    Weft: runs((callbacks) => (n) => ours(n, callbacks).runOrThrow()),
    Effect: runs((callbacks) => (n) => Effect.runPromise(theirs(n, callbacks))),
  },
}]);

const last = (values: number[]) => values[values.length - 1];

const againstPromises = Object.entries({ long: 5000, short: 8 }).flatMap((
  [length, count],
): Work[] => [{
  name: `IO traverse with concurrency, ${length}`,
  size: 20_000 / count,
  targets: { "p-map": 1 },
  contenders: {
    Weft: runs(() => () =>
      IO.traverse(numbers(count), waiting, { concurrency: 4 }).map(last).runOrThrow()
    ),
    "p-map": runs(() => () => pMap(numbers(count), load, { concurrency: 4 }).then(last)),
  },
}, {
  name: `IO withPermit from many runs, ${length}`,
  size: 20_000 / count,
  targets: { "p-limit": 1 },
  contenders: {
    Weft: runs(() => () => {
      const limit = new Semaphore(4);
      return Promise.all(numbers(count).map((n) => limit.withPermit(waiting(n)).runOrThrow())).then(
        last,
      );
    }),
    "p-limit": runs(() => () => {
      const limit = pLimit(4);
      return Promise.all(numbers(count).map((n) => limit(() => load(n)))).then(last);
    }),
  },
}]);

export const IO_SWEEP: readonly Work[] = [...againstEffect, ...againstPromises];

// Programs with a planted bug. Each takes `fixed`, and is then its own correct twin.

import { Channel, Deferred, Event, IO, Semaphore, Stream } from "@weft/fp";
import { Cache } from "@weft/fp/service";

const check = (holds, what) =>
  IO.suspend(() => holds() ? IO.of(undefined) : IO.fail(new Error(what)));
const step = IO.sync(() => undefined);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const steps = (count) =>
  IO.gen(function* () {
    for (let left = count; left > 0; left--) yield* step;
  });
const lockIf = (fixed) => {
  const lock = new Semaphore(1);
  return (io) => fixed ? lock.withPermit(io) : io;
};
const fresh = (make) => (fixed) => IO.suspend(() => make(fixed));

export const CORPUS = {
  "lost update": fresh((fixed) => {
    let count = 0;
    const increment = lockIf(fixed)(IO.gen(function* () {
      const seen = yield* IO.sync(() => count);
      yield* IO.sync(() => count = seen + 1);
    }));
    return IO.parallel([increment, increment]).flatMap(() => check(() => count === 2, "lost"));
  }),

  "lost update after equal sleeps": fresh((fixed) => {
    let count = 0;
    const locked = lockIf(fixed);
    const increment = IO.gen(function* () {
      yield* IO.sleep(10);
      yield* steps(3);
      yield* locked(IO.sync(() => count).flatMap((seen) => IO.sync(() => count = seen + 1)));
    });
    return IO.parallel([increment, increment]).flatMap(() => check(() => count === 2, "lost"));
  }),

  "lock order": fresh((fixed) => {
    const [a, b] = [new Semaphore(1), new Semaphore(1)];
    const both = (outer, inner) => outer.withPermit(step.flatMap(() => inner.withPermit(step)));
    return IO.parallel([both(a, b), fixed ? both(a, b) : both(b, a)]);
  }),

  "five philosophers": fresh((fixed) => {
    const forks = range(5).map(() => new Semaphore(1));
    return IO.parallel(
      range(5).map((seat) => {
        const pair = [seat, (seat + 1) % 5];
        const [first, second] = fixed ? pair.sort() : pair;
        return forks[first].withPermit(step.flatMap(() => forks[second].withPermit(step)));
      }),
    );
  }),

  "lost wake-up": fresh((fixed) => {
    let isReady = false;
    let waiter = fixed ? new Deferred() : undefined;
    const wait = IO.gen(function* () {
      if (yield* IO.sync(() => isReady)) return;
      const mine = yield* IO.sync(() => waiter ??= new Deferred());
      yield* mine.wait();
    });
    const signal = IO.gen(function* () {
      yield* IO.sync(() => isReady = true);
      if (waiter) yield* waiter.succeed(undefined);
    });
    return IO.parallel([wait, signal]);
  }),

  "two stages among 30 workers": fresh((fixed) => {
    const lock = new Semaphore(1);
    let [first, second] = [0, 0];
    const [setFirst, setSecond] = [
      step.flatMap(() => IO.sync(() => first = 1)),
      step.flatMap(() => IO.sync(() => second = 1)),
    ];
    const write = fixed
      ? lock.withPermit(setFirst.flatMap(() => setSecond))
      : lock.withPermit(setFirst).flatMap(() => lock.withPermit(setSecond));
    const read = lock.withPermit(check(() => first === second, "half written"));
    return IO.parallel([...range(29).map(() => write), read]);
  }),

  "one fiber held back 50 steps": fresh((fixed) => {
    let isSet = false;
    const set = new Deferred();
    const setUp = steps(2).flatMap(() => IO.sync(() => isSet = true))
      .flatMap(() => set.succeed(undefined));
    const use = steps(50).flatMap(() => fixed ? set.wait() : step)
      .flatMap(() => check(() => isSet, "used before it was set up"));
    return IO.parallel([setUp, use]);
  }),

  "two pauses in the right places": fresh((fixed) => {
    let stage = 0;
    const locked = lockIf(fixed);
    const write = locked(IO.gen(function* () {
      for (const next of [1, 2, 3, 0]) yield* IO.sync(() => stage = next);
    }));
    const read = locked(IO.gen(function* () {
      const before = yield* IO.sync(() => stage);
      yield* steps(2);
      yield* check(() => before !== 1 || stage !== 3, "a torn read");
    }));
    return IO.parallel([write, read]);
  }),

  "a stale reply": fresh((fixed) => {
    let [shown, latest] = ["", ""];
    const search = (query) =>
      IO.gen(function* () {
        latest = query;
        const reply = yield* IO.of(query).delay(20);
        if (!fixed || latest === query) shown = reply;
      });
    return IO.parallel([search("a"), search("ab").delay(300)])
      .flatMap(() => check(() => shown === latest, "stale"));
  }),

  "a stale reply from a promise": fresh((fixed) => {
    let [shown, latest] = ["", ""];
    const search = (query) =>
      IO.gen(function* () {
        latest = query;
        const reply = yield* IO.fromPromise(() => Promise.resolve(query));
        if (!fixed || latest === query) shown = reply;
      });
    return IO.parallel([search("a"), search("ab").delay(300)])
      .flatMap(() => check(() => shown === latest, "stale"));
  }),

  "a token that expires during a call": fresh((fixed) =>
    IO.gen(function* () {
      // A thenable, as the queries of some database clients are.
      const call = IO.fromPromise(() => ({ then: (resolve) => queueMicrotask(resolve) }));
      let expires = (yield* IO.now()) + 3_600_000;
      yield* call;
      const now = yield* IO.now();
      if (fixed && now >= expires) expires = now + 3_600_000;
      yield* check(() => now < expires, "expired");
    })
  ),

  "a stale reply in an Event": (fixed) => {
    const queries = Event.interval(100).take(3).scan((count) => count + 1, 0);
    const reply = (query) => Event.fromIO(IO.of(query).delay(30));
    return (fixed ? queries.switchMap(reply) : queries.flatMap(reply, { concurrency: Infinity }))
      .toArray()
      .flatMap((shown) => check(() => shown.at(-1) === 3, "stale"));
  },

  "check then act, across a promise": fresh((fixed) => {
    let balance = 100;
    const withdraw = lockIf(fixed)(IO.gen(function* () {
      const seen = yield* IO.fromPromise(() => Promise.resolve(balance));
      if (seen >= 80) yield* IO.fromPromise(() => Promise.resolve(balance -= 80));
    }));
    return IO.parallel([withdraw, withdraw.delay(50)])
      .flatMap(() => check(() => balance >= 0, "overdrawn"));
  }),

  "a cache stampede": (fixed) =>
    IO.suspend(() => {
      let loads = 0;
      let cached;
      const load = IO.sync(() => ++loads).delay(10);
      const byHand = IO.suspend(() => cached ? IO.of(cached) : load.map((value) => cached = value));
      const twice = (get) =>
        IO.parallel([get, get.delay(100)]).flatMap(() => check(() => loads === 1, "loaded twice"));
      return fixed ? twice(new Cache(() => load, { capacity: 1 }).get("key")) : twice(byHand);
    }),

  "a leak when cancelled at one step": fresh((fixed) => {
    let open = 0;
    const [acquire, release] = [IO.sync(() => open++), IO.sync(() => open--)];
    const work = fixed
      ? IO.bracket(acquire, () => steps(10), () => release)
      : acquire.flatMap(() => step).flatMap(() => steps(10).ensuring(release));
    return steps(30).flatMap(() => work).ensuring(check(() => open === 0, "leaked"));
  }),

  "a payment made twice after a timeout": fresh((fixed) => {
    const charges = [];
    const charge = IO.sync(() => fixed && charges.includes("order") || charges.push("order"));
    return charge.flatMap(() => IO.sleep(5)).timeout(30_000).retry({ times: 2 })
      .flatMap(() => check(() => charges.length === 1, "charged twice"));
  }),

  "a flag left set by a timeout": fresh((fixed) => {
    let isBusy = false;
    const clear = IO.sync(() => isBusy = false);
    const save = IO.sync(() => isBusy = true).flatMap(() =>
      IO.fromPromise(() => Promise.resolve())
    );
    return (fixed ? save.ensuring(clear) : save.flatMap(() => clear)).timeout(1000)
      .recover(() => step).flatMap(() => check(() => !isBusy, "still busy"));
  }),

  "writes out of order in a Stream": fresh((fixed) => {
    const written = [];
    const fetch = (page) => IO.of(page).delay(10);
    const write = (page) => IO.sync(() => written.push(page));
    const pages = Stream.of(1, 2, 3, 4);
    const saved = fixed
      ? pages.mapIO(fetch, { concurrency: 2 }).mapIO(write)
      : pages.mapIO((page) => fetch(page).flatMap(write), { concurrency: 2 });
    return saved.toArray().flatMap(() => check(() => written.join() === "1,2,3,4", "out of order"));
  }),

  "a channel closed by the first producer to end": fresh((fixed) => {
    const channel = new Channel(4);
    const quick = channel.send(1).delay(5);
    const slow = channel.send(2).delay(50);
    const produce = fixed
      ? IO.parallel([quick, slow]).flatMap(() => channel.close())
      : IO.parallel([quick, slow.flatMap(() => channel.close())]);
    return IO.parallel([produce, Stream.fromChannel(channel).toArray()]);
  }),
};

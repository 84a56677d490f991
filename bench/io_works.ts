import { Channel, IO, Result } from "@weft/fp";
import { Effect, Queue } from "effect";
import { err, ok } from "neverthrow";
import { type Contender, numbers, type Work } from "./work.ts";

const handLoop: Contender = (size, { add }) => {
  let total = 0;
  for (let n = 0; n < size; n++) total = add(total, n);
  return total;
};

const awaitLoop: Contender = async (size, { add }) => {
  let total = 0;
  for (let n = 0; n < size; n++) total = add(total, await n);
  return total;
};

export const flatMapLoop: Work = {
  name: "IO: a recursive flatMap loop",
  size: 1_000_000,
  targets: { Effect: 4, "await loop": 1 },
  contenders: {
    Weft(size, { add }) {
      let total = 0;
      const loop = (n: number): IO<number> => {
        if (n === size) return IO.of(total);
        total = add(total, n);
        return IO.of(n + 1).flatMap(loop);
      };
      return IO.of(0).flatMap(loop).runOrThrow();
    },
    Effect(size, { add }) {
      let total = 0;
      const loop = (n: number): Effect.Effect<number> => {
        if (n === size) return Effect.succeed(total);
        total = add(total, n);
        return Effect.flatMap(Effect.succeed(n + 1), loop);
      };
      return Effect.runPromise(Effect.flatMap(Effect.succeed(0), loop));
    },
    "await loop": awaitLoop,
    "by hand": handLoop,
  },
};

export const closureLoop: Work = {
  name: "IO: the same, with a new closure each step",
  size: 1_000_000,
  targets: { Effect: 4, "await loop": 1 },
  contenders: {
    Weft(size, { add }) {
      const loop = (n: number, total: number): IO<number> =>
        n === size ? IO.of(total) : IO.of(n).flatMap((value) => loop(n + 1, add(total, value)));
      return loop(0, 0).runOrThrow();
    },
    Effect(size, { add }) {
      const loop = (n: number, total: number): Effect.Effect<number> =>
        n === size
          ? Effect.succeed(total)
          : Effect.flatMap(Effect.succeed(n), (value) => loop(n + 1, add(total, value)));
      return Effect.runPromise(loop(0, 0));
    },
    "await loop": awaitLoop,
    // A bare trampoline: the closures, and nothing else.
    "by hand"(size, { add }) {
      type Step = number | (() => Step);
      const loop = (n: number, total: number): Step =>
        n === size ? total : () => loop(n + 1, add(total, n));
      let step = loop(0, 0);
      while (typeof step === "function") step = step();
      return step;
    },
  },
};

export const generator: Work = {
  name: "IO.gen: yield* of sync",
  size: 1_000_000,
  targets: { Effect: 1.5 },
  contenders: {
    Weft: (size, { add }) =>
      IO.gen(function* () {
        let total = 0;
        for (let n = 0; n < size; n++) total = add(total, yield* IO.sync(() => n));
        return total;
      }).runOrThrow(),
    Effect: (size, { add }) =>
      Effect.runPromise(Effect.gen(function* () {
        let total = 0;
        for (let n = 0; n < size; n++) total = add(total, yield* Effect.sync(() => n));
        return total;
      })),
    "by hand": handLoop,
  },
};

export const parallel: Work = {
  name: "IO.parallel of callbacks",
  size: 50_000,
  targets: { Effect: 2.5 },
  contenders: {
    async Weft(size, { add }) {
      const jobs = numbers(size).map((n) =>
        IO.async<number>((resume) => queueMicrotask(() => resume(Result.ok(n))))
      );
      return (await IO.parallel(jobs).runOrThrow()).reduce(add, 0);
    },
    async Effect(size, { add }) {
      const jobs = numbers(size).map((n) =>
        Effect.callback<number>((resume) => queueMicrotask(() => resume(Effect.succeed(n))))
      );
      return (await Effect.runPromise(Effect.all(jobs, { concurrency: "unbounded" }))).reduce(
        add,
        0,
      );
    },
    async "by hand"(size, { add }) {
      const jobs = numbers(size).map((n) =>
        new Promise<number>((resolve) => queueMicrotask(() => resolve(n)))
      );
      return (await Promise.all(jobs)).reduce(add, 0);
    },
  },
};

export const channel: Work = {
  name: "Items through a channel of 16",
  size: 50_000,
  targets: { Effect: 2 },
  contenders: {
    Weft: (size, { add }) =>
      IO.gen(function* () {
        const channel = new Channel<number>(16);
        yield* IO.gen(function* () {
          for (let n = 0; n < size; n++) yield* channel.send(n);
        }).fork();
        let total = 0;
        for (let n = 0; n < size; n++) total = add(total, yield* channel.receive());
        return total;
      }).runOrThrow(),
    Effect: (size, { add }) =>
      Effect.runPromise(Effect.gen(function* () {
        const queue = yield* Queue.bounded<number>(16);
        yield* Effect.forkChild(Effect.gen(function* () {
          for (let n = 0; n < size; n++) yield* Queue.offer(queue, n);
        }));
        let total = 0;
        for (let n = 0; n < size; n++) total = add(total, yield* Queue.take(queue));
        return total;
      })),
    async "by hand"(size, { add }) {
      let total = 0;
      for (let sent = 0; sent < size;) {
        const buffer = [];
        while (buffer.length < 16 && sent < size) buffer.push(sent++);
        for (const n of await buffer) total = add(total, n);
      }
      return total;
    },
  },
};

export const result: Work = {
  name: "Result: map, flatMap, map, unwrapOr",
  size: 1_000_000,
  targets: { neverthrow: 1 },
  contenders: {
    Weft(size, { keep, change, add }) {
      const check = (n: number) => keep(n) ? Result.ok(n) : Result.err("no");
      let total = 0;
      for (let n = 0; n < size; n++) {
        total = add(total, Result.ok(n).map(change).flatMap(check).map(change).unwrapOr(0));
      }
      return total;
    },
    neverthrow(size, { keep, change, add }) {
      const check = (n: number) => keep(n) ? ok(n) : err("no");
      let total = 0;
      for (let n = 0; n < size; n++) {
        total = add(total, ok(n).map(change).andThen(check).map(change).unwrapOr(0));
      }
      return total;
    },
    "by hand"(size, { keep, change, add }) {
      let total = 0;
      for (let n = 0; n < size; n++) {
        const changed = change(n);
        total = add(total, keep(changed) ? change(changed) : 0);
      }
      return total;
    },
  },
};

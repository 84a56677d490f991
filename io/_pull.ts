// How streams, events, channels and the platform's async iterables read one another.

import { isWeftValue, reject } from "../fn/_check.ts";
import { Queue } from "../fn/_queue.ts";
import { typed } from "../fn/_typed.ts";
import type { Callback } from "../fn/_value.ts";
import type { Runner } from "./_fiber.ts";
import {
  type AnyExit,
  catchFailure,
  fail,
  flatMap,
  type Instruction,
  isProblem,
  map,
  of,
  payloadOf,
  unit,
} from "./_instruction.ts";
import { Line } from "./_line.ts";
import { schedulerFor, start } from "./_run.ts";
import { type Scope, scoped } from "./_scope.ts";
import { timeout } from "./_together.ts";
import { awaitPromise } from "./_wait.ts";
import type { RunOptions } from "./run_options.ts";

export const END: unique symbol = Symbol.for("weft.end");

/** Opens a source into a scope, and returns the instruction that gives its next item, or `END`. */
export type Pull = (scope: Scope) => Instruction;

/**
 * The key under which Weft's own async iterators show their `Pull`, so that one type reads another
 * inside the same run and on the same clock.
 */
const PULL: unique symbol = Symbol.for("weft.pull");

/** How long closing waits for an async iterator that is stuck in `next()`. */
const CLOSING_GRACE_MS = 1000;

export function pullFrom(operator: string, source: unknown, mapError: Callback): Pull {
  const object = Object(source);
  // Weft's iterators start nothing until they are read, so it is harmless to make one and look.
  const own: Pull | undefined = (isWeftValue(source) ? object[Symbol.asyncIterator]?.() : object)
    ?.[PULL];
  if (own) return (scope) => catchFailure(own(scope), (error) => fail(mapError(error)));
  if (!object.getReader && !object[Symbol.asyncIterator]) {
    reject(operator, "the argument", "an async iterable", source);
  }
  return (scope) => {
    let iterator: AsyncIterator<unknown> | undefined;
    let state: "idle" | "reading" | "over" = "idle";
    const close = awaitPromise(() => Promise.resolve(iterator?.return?.()), mapError);
    scope.add(() => {
      if (state !== "reading") return state === "idle" ? close : unit;
      // A generator queues `return` behind `next`, and so do Node's streams unless destroyed.
      object.destroy?.();
      return catchFailure(
        timeout(close, CLOSING_GRACE_MS),
        (error: Error) => error?.name === "TimeoutError" ? unit : fail(error),
      );
    });
    const read = awaitPromise(() => {
      iterator ??= object.getReader ? readerOf(object) : object[Symbol.asyncIterator]();
      state = "reading";
      return Promise.resolve(iterator!.next());
    }, (thrown) => {
      state = "over";
      return mapError(thrown);
    });
    return map(read, (step: IteratorResult<unknown>) => {
      state = step.done ? "over" : "idle";
      return step.done ? END : step.value;
    });
  };
}

/** Unlike a ReadableStream's own iterator, this exists in every browser and can stop mid-read. */
function readerOf(stream: ReadableStream<unknown>): AsyncIterator<unknown> {
  const reader = stream.getReader();
  const unlock = (): void => reader.releaseLock();
  return {
    next(): Promise<IteratorResult<unknown>> {
      const read = reader.read();
      read.then(({ done }) => done && unlock(), unlock);
      return typed(read);
    },
    return: () => typed(reader.cancel().finally(unlock)),
  };
}

/** Opens a source, runs `each` on every item, and closes it. */
export function forEachPulled(pull: Pull, each: (item: never) => Instruction): Instruction {
  return scoped((scope) => {
    const loop: Instruction = flatMap(
      pull(scope),
      (item) => item === END ? unit : flatMap(each(item), () => loop),
    );
    return loop;
  });
}

interface Request {
  resolve(step: IteratorResult<never>): void;
  reject(error: unknown): void;
}

/** Serves `for await`: one run, which starts at the first `next()` and reads only on request. */
export function iterate<A>(
  operator: string,
  pull: Pull,
  options: RunOptions = {},
): AsyncIterableIterator<A> {
  const scheduler = schedulerFor(operator, options);
  const requests = new Queue<Request>();
  const line = new Line();
  let root: Runner | undefined;
  let state: "new" | "open" | "closing" | "over" = "new";
  let unseen: AnyExit | undefined;

  const answerAll = (): void => {
    while (requests.size) {
      const { resolve, reject } = requests.shift();
      if (unseen) reject(payloadOf(unseen));
      else resolve({ done: true, value: undefined });
      unseen = undefined;
    }
  };
  const onEnd = (exit: AnyExit): void => {
    state = "over";
    if (isProblem(exit) || options.signal?.aborted) unseen = exit;
    answerAll();
  };
  const onRequest: Pull = (scope) => {
    const next = pull(scope);
    return line.wait(
      "next()",
      () => state === "closing" ? of(END) : requests.size ? next : undefined,
    );
  };
  const serve = forEachPulled(onRequest, (value) => {
    requests.shift().resolve({ done: false, value });
    return unit;
  });
  const request = (): Promise<IteratorResult<A>> =>
    new Promise((resolve, reject) => {
      requests.push({ resolve, reject });
      line.wake();
      if (state === "over") answerAll();
      if (state !== "new") return;
      state = "open";
      root = start(serve, scheduler, options.signal, onEnd);
    });

  const iterator = {
    // One that has started, or has options of its own, must be read as any other iterator is.
    get [PULL](): Pull | undefined {
      return state === "new" && !options.signal && !options.clock ? pull : undefined;
    },
    next: request,
    return(): Promise<IteratorResult<A>> {
      // An idle run ends by itself, so that a failed release is its outcome.
      if (requests.size && state === "open") root?.cancel();
      state = root && state !== "over" ? "closing" : "over";
      return request();
    },
    [Symbol.asyncIterator](): AsyncIterableIterator<A> {
      return iterator;
    },
  };
  return iterator;
}

// Waiting for the clock and for the outside world.

import { checkKind, reject } from "../fn/_check.ts";
import type { Callback, Value } from "../fn/_value.ts";
import { RESULT } from "../result/_result.ts";
import { type Runner, withFiber } from "./_fiber.ts";
import { fail, type Instruction, of, suspend, unit } from "./_instruction.ts";

export const A_PROMISE = "a promise";
export const A_CALLBACK = "a callback";

export function fromResult(result: unknown): Instruction {
  const { succeeded, payload } = result as Value; // Callers check the kind.
  return succeeded ? of(payload) : fail(payload);
}

export const now: Instruction = /* @__PURE__ */ withFiber((fiber) =>
  of(fiber.scheduler.clock.now())
);

export function sleep(ms: number): Instruction {
  return withFiber((fiber) => {
    const { scheduler } = fiber;
    const timer = scheduler.clock.schedule(ms, () => scheduler.enter(() => fiber.offer(unit)));
    return fiber.park("ever (IO.never)", () => timer.cancel());
  });
}

type Register = (resume: (result: unknown) => void) => unknown;

export function awaitCallback(fiber: Runner, register: Register): Instruction | undefined {
  const { activity } = fiber.scheduler;
  let parked = false;
  let early: Instruction | undefined;
  const cleanup = register((result) => {
    checkKind(RESULT, "resume", result);
    if (!parked) return void (early ??= fromResult(result));
    parked = false;
    fiber.offer(fromResult(result));
    activity?.delete(fiber);
  });
  if (early) return early;
  parked = true;
  activity?.add(fiber);
  return fiber.park(A_CALLBACK, () => {
    parked = false;
    activity?.delete(fiber);
    if (typeof cleanup === "function") cleanup();
  });
}

type Start = (signal: AbortSignal) => PromiseLike<unknown>;

/** Without `mapError`, a rejection is a defect. */
export function awaitPromise(start: Start, mapError: Callback = rethrow): Instruction {
  return withFiber((fiber) => {
    // A controller costs many times what the rest does, so it is made only for a declared parameter.
    const controller = start.length ? new AbortController() : undefined;
    let promise;
    try {
      promise = start(controller?.signal!);
    } catch (thrown) {
      return fail(mapError(thrown));
    }
    if (typeof promise?.then !== "function") {
      reject("fromPromise", "the callback's result", "a promise", promise, "see IO.try");
    }
    const { activity } = fiber.scheduler;
    let parked = true;
    const settle = (next: Instruction): void => {
      if (!parked) return;
      fiber.offer(next);
      activity?.delete(fiber);
    };
    // `Promise.resolve` costs nothing for a real promise, and tames any other thenable.
    Promise.resolve(promise).then(
      (value) => settle(of(value)),
      (thrown) => settle(suspend(() => fail(mapError(thrown)))),
    );
    activity?.add(fiber);
    return fiber.park(A_PROMISE, () => {
      parked = false;
      activity?.delete(fiber);
      controller?.abort(Object(fiber.cancellation).reason);
    });
  });
}

function rethrow(thrown: unknown): never {
  throw thrown;
}

// Waiting for the clock and for the outside world.

import { checkKind, reject } from "../fn/_check.ts";
import type { Callback, Value } from "../fn/_value.ts";
import { RESULT } from "../result/_result.ts";
import { type Runner, withFiber } from "./_fiber.ts";
import { apply, fail, type Instruction, of, payloadOf, unit } from "./_instruction.ts";

export const THE_OUTSIDE = "a promise or callback";

export function fromResult(result: unknown): Instruction {
  const { succeeded, payload } = result as Value; // Callers check the kind.
  return succeeded ? of(payload) : fail(payload);
}

export const now: Instruction = /* @__PURE__ */ withFiber((fiber) =>
  of(fiber.scheduler.clock.now())
);

export function sleep(ms: number): Instruction {
  return withFiber((fiber) => {
    const timer = fiber.scheduler.after(ms, () => fiber.offer(unit));
    // Only an endless sleep can be part of a deadlock.
    return fiber.park("IO.never", () => timer.cancel());
  });
}

/**
 * Parks the fiber until `register`'s first call of `resume`, and tells a virtual clock meanwhile.
 */
function awaitOutside(
  fiber: Runner,
  register: (resume: (next: Instruction) => void) => unknown,
): Instruction | undefined {
  const { busy } = fiber.scheduler.clock;
  let parked = false;
  let early: Instruction | undefined;
  const leave = (): void => {
    parked = false;
    busy?.delete(fiber);
  };
  const cleanup = register((next) => {
    early ??= next;
    if (!parked) return;
    fiber.offer(next);
    leave();
  });
  if (early) return early;
  parked = true;
  busy?.add(fiber);
  return fiber.park(THE_OUTSIDE, () => {
    leave();
    if (typeof cleanup === "function") cleanup();
  });
}

export function awaitCallback(
  fiber: Runner,
  register: (resume: (result: unknown) => void) => unknown,
): Instruction | undefined {
  return awaitOutside(
    fiber,
    (resume) => register((result) => resume(fromResult(checkKind(RESULT, "resume", result)))),
  );
}

export function awaitPromise(
  start: (signal: AbortSignal) => PromiseLike<unknown>,
  mapError: Callback,
): Instruction {
  return withFiber((fiber) =>
    awaitOutside(fiber, (resume) => {
      // A controller costs many times what the rest does, so only a declared parameter gets one.
      const controller = start.length ? new AbortController() : undefined;
      const rejected = (thrown: unknown): void =>
        resume(apply(thrown, () => fail(mapError(thrown))));
      let promise;
      try {
        promise = start(controller?.signal!);
      } catch (thrown) {
        return rejected(thrown);
      }
      if (!promise?.then) reject("fromPromise", "the callback's result", "a promise", promise);
      promise.then((value) => resume(of(value)), rejected);
      return controller && (() => controller.abort(payloadOf(fiber.cancellation!)));
    })
  );
}

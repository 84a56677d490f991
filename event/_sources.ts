// Sources that can wait for their consumer, and timers.

import { Span } from "../fn/_fuse.ts";
import type { Node } from "../fn/_pipeline.ts";
import { typed } from "../fn/_typed.ts";
import { withFiber } from "../io/_fiber.ts";
import { flatMap, type Instruction, map, unit } from "../io/_instruction.ts";
import { forEachPulled, type Pull } from "../io/_pull.ts";

import { type Context, producing } from "./_context.ts";

/** An iterator gives this many items before it may yield to the host, so a short one never does. */
const SYNCHRONOUS_ITEMS = 64;

/**
 * Shorter arrays, as inner events mostly are, would not repay the fused loop's set-up.
 */
const LONG_ARRAY = 16;
/** The largest budget that is still a small integer to the engine. */
const UNTIL_DISTURBED = 2 ** 30 - 1;

export function fromArray(values: readonly unknown[]): Node {
  return producing((next, end, context) => {
    const { run } = context;
    const span = new Span(typed(next), values, 0, values.length);
    const resume = (): void => {
      while (span.index < span.end) {
        if (context.holder()) return context.whenFree(resume);
        if (span.end < LONG_ARRAY) next(values[span.index++]);
        else {
          run.budget = UNTIL_DISTURBED;
          span.run(run);
          // An array further out must look at its own context again.
          run.budget = 0;
        }
      }
      end();
    };
    resume();
  });
}

export function fromIterable(values: Iterable<unknown>): Node {
  return Array.isArray(values) ? fromArray(values) : producing((next, end, context) => {
    const { scheduler } = context.run;
    const iterator = values[Symbol.iterator]();
    let given = 0;
    let reading = false;
    context.onStop(() => reading || iterator.return?.());
    const resume = (): void => {
      while (!context.holder()) {
        reading = true;
        const step = iterator.next();
        if (step.done) return end();
        reading = false;
        // The iterator's own code stopped the subscription, when it could not be asked to return.
        if (!context.open) return void iterator.return?.();
        next(step.value);
        if (++given > SYNCHRONOUS_ITEMS && --scheduler.budget < 0 && scheduler.turnIsOver()) {
          return scheduler.enqueue({ run: () => context.guard(resume) });
        }
      }
      context.whenFree(resume);
    };
    resume();
  });
}

/** Runs `program` once nothing holds the context up. */
function whenFree(context: Context, program: Instruction): Instruction {
  const wait = withFiber((fiber) => {
    if (!context.holder()) return unit;
    context.whenFree(() => fiber.resume(unit));
    return fiber.park("an event's consumer");
  });
  return flatMap(wait, () => program);
}

export function fromPull(pull: Pull): Node {
  return producing((next, end, context) => {
    const deliver = (value: unknown): Instruction => {
      context.guard(() => next(value));
      return unit;
    };
    context.fork(forEachPulled((scope) => whenFree(context, pull(scope)), deliver), end);
  });
}

export function fromInstruction(program: Instruction): Node {
  return producing((next, end, context) => {
    context.fork(map(whenFree(context, program), (value) => context.guard(() => next(value))), end);
  });
}

export function after(ms: number, value: unknown): Node {
  return producing((next, end, context) =>
    context.after(ms, () => {
      next(value);
      end();
    })
  );
}

export function interval(ms: number): Node {
  return producing((next, _end, context) =>
    context.after(ms, () => next(context.run.scheduler.clock.now()), true)
  );
}

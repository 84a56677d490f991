// Running IOs side by side. Whatever ends the contest, the rest are cancelled and awaited.

import { Group, type Runner, withFiber } from "./_fiber.ts";
import { type AnyExit, fromExit, type Instruction } from "./_instruction.ts";
import type { Timer } from "./clock.ts";
import { AllFailedError, TimeoutError } from "./errors.ts";

interface Rules {
  /** The kind of Exit to gather. Any other kind ends the contest. */
  readonly gather?: "ok" | "failed";
  /** The outcome once all have been gathered. */
  readonly finish?: (gathered: unknown[]) => AnyExit;
  readonly concurrency?: number;
  readonly timeLimit?: number;
}

function contest(
  parent: Runner,
  name: string,
  programs: readonly Instruction[],
  rules: Rules,
): undefined {
  const { gather, finish, concurrency = Infinity, timeLimit } = rules;
  const { scheduler } = parent;
  const group = new Group(scheduler);
  const gathered = new Array(gather ? programs.length : 0);
  let started = 0;
  let missing = programs.length;
  let timer: Timer | undefined;
  // A verdict outranks a timeout or a cancellation: work that got done keeps its result.
  let verdict: AnyExit | undefined;
  let stoppedBy: AnyExit | undefined;

  const stop = (exit: AnyExit, cancellation?: AnyExit): true => {
    const stopping = stoppedBy;
    stoppedBy = exit;
    timer?.cancel();
    if (!stopping) group.cancel(() => parent.resume(fromExit(verdict ?? stoppedBy!)), cancellation);
    return true;
  };
  const startNext = (): void => {
    if (started < programs.length) group.spawn(programs[started], onEnd, started++);
  };
  const onEnd = (exit: AnyExit, index: number): void => {
    if (exit.kind === "cancelled") return;
    if (verdict) return scheduler.reportExit(exit);
    if (exit.kind !== gather) verdict = exit;
    else {
      gathered[index] = exit.kind === "ok" ? exit.value : exit.error;
      if (!--missing) verdict = finish!(gathered);
    }
    if (verdict) stop(verdict);
    else if (!stoppedBy) startNext();
  };

  if (timeLimit !== undefined && timeLimit < Infinity) {
    // Expiry is a task, so that under a seed it races the fibers that wake at the same instant.
    const expiry = {
      run: () => stoppedBy || stop({ kind: "failed", error: new TimeoutError(timeLimit) }),
    };
    timer = scheduler.clock.schedule(
      timeLimit,
      () => scheduler.enter(() => scheduler.enqueue(expiry)),
    );
  }
  while (started < Math.min(concurrency, programs.length)) startNext();
  // They take the parent's turn, so that nested work starts in the order in which it is written.
  scheduler.tasks.hoist(started);
  return parent.park(name, () => stop(parent.cancellation!, parent.cancellation));
}

export function parallel(
  programs: readonly Instruction[],
  concurrency: number,
  rebuild: (values: unknown[]) => unknown,
): Instruction {
  const finish = (values: unknown[]): AnyExit => ({ kind: "ok", value: rebuild(values) });
  return withFiber((fiber) =>
    programs.length
      ? contest(fiber, "IO.parallel", programs, { gather: "ok", finish, concurrency })
      : fromExit(finish([]))
  );
}

export function race(programs: readonly Instruction[]): Instruction {
  return withFiber((fiber) => contest(fiber, "IO.race", programs, {}));
}

export function any(programs: readonly Instruction[]): Instruction {
  const finish = (errors: unknown[]): AnyExit => ({
    kind: "failed",
    error: new AllFailedError(errors),
  });
  return withFiber((fiber) => contest(fiber, "IO.any", programs, { gather: "failed", finish }));
}

export function timeout(source: Instruction, timeLimit: number): Instruction {
  return withFiber((fiber) => contest(fiber, "a timeout's work", [source], { timeLimit }));
}

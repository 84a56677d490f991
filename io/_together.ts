// Running IOs side by side. Whatever ends the contest, the rest are cancelled and awaited.

import { Group, withFiber } from "./_fiber.ts";
import { type AnyExit, fail, fromExit, type Instruction, of } from "./_instruction.ts";
import { AllFailedError, TimeoutError } from "./errors.ts";

/**
 * Runs `programs`, gathering the Exits of one kind. Any other kind ends the contest, and so does
 * `finish`, once all have been gathered.
 */
function contest(
  name: string,
  programs: readonly Instruction[],
  timeLimit = Infinity,
  gather?: "ok" | "failed",
  finish?: (gathered: unknown[]) => Instruction,
  concurrency = Infinity,
): Instruction {
  return withFiber((parent) => {
    const { scheduler } = parent;
    const group = new Group(scheduler);
    const gathered = new Array(programs.length);
    let started = 0;
    let missing = programs.length;
    // A verdict outranks a timeout or a cancellation: work that got done keeps its result.
    let verdict: Instruction | undefined;
    let stoppedBy: Instruction | undefined;
    if (!missing) return finish!(gathered);

    const stop = (outcome: Instruction): true => {
      const stopping = stoppedBy;
      stoppedBy = outcome;
      timer?.cancel();
      if (!stopping) group.cancel(() => parent.resume(verdict ?? stoppedBy!), parent.cancellation);
      return true;
    };
    const startNext = (): unknown =>
      started < programs.length && group.spawn(programs[started], onEnd, started++);
    const onEnd = (exit: AnyExit, index: number): void => {
      if (verdict || exit.kind === "cancelled") return scheduler.report(exit);
      if (exit.kind !== gather) verdict = fromExit(exit);
      else {
        gathered[index] = exit.kind === "ok" ? exit.value : exit.error;
        if (!--missing) verdict = finish!(gathered);
      }
      if (verdict) stop(verdict);
      else if (!stoppedBy) startNext();
    };
    // Expiry is a task, so that under a seed it races the fibers that wake at the same instant.
    const expiry = { run: () => stoppedBy || stop(fail(new TimeoutError(timeLimit))) };
    const timer = timeLimit < Infinity
      ? scheduler.after(timeLimit, () => scheduler.enqueue(expiry))
      : undefined;

    // They take the parent's turn, so that nested work starts in the order in which it is written.
    scheduler.hurry(() => {
      while (started < concurrency && startNext());
    });
    return parent.park(name, () => stop(fromExit(parent.cancellation!)));
  });
}

export function parallel(
  programs: readonly Instruction[],
  concurrency: number,
  rebuild: (values: unknown[]) => unknown,
): Instruction {
  return contest(
    "IO.parallel",
    programs,
    Infinity,
    "ok",
    (values) => of(rebuild(values)),
    concurrency,
  );
}

export function race(programs: readonly Instruction[]): Instruction {
  return contest("IO.race", programs);
}

export function any(programs: readonly Instruction[]): Instruction {
  return contest(
    "IO.any",
    programs,
    Infinity,
    "failed",
    (errors) => fail(new AllFailedError(errors)),
  );
}

export function timeout(source: Instruction, timeLimit: number): Instruction {
  return contest("timeout", [source], timeLimit);
}

// What makes a run bad, and what is only the due effect of a fault.

import { describe } from "../internal/describe.ts";
import { isError } from "../internal/errors.ts";

export interface Problem {
  readonly kind: "failed" | "crashed" | "deadlocked" | "did not end" | "left an error unhandled";
  readonly cause: unknown;
}

export function headlineOf({ kind, cause }: Problem): string {
  if (kind === "deadlocked") return "The program deadlocked: every fiber is waiting";
  return `The program ${kind}: ${describe(cause).split("\n")[0]}`;
}

/** Whether two runs went wrong in the same way, as far as can be told without the details. */
export function isSameProblem(a: Problem, b: Problem | undefined): boolean {
  return a.kind === b?.kind && Object(a.cause).name === Object(b.cause).name;
}

/** Whether an error is a `TimeoutError`, or has one among its causes. */
export function comesOfTimeout(error: unknown): boolean {
  const reasons = new Set([error]);
  for (const reason of reasons) {
    if (!isError(reason)) continue;
    if (reason.name === "TimeoutError") return true;
    const errors = Reflect.get(reason, "errors");
    for (const inner of [reason.cause, ...Array.isArray(errors) ? errors : []]) reasons.add(inner);
  }
  return false;
}

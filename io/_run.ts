import { checkFunction, checkOptions, reject } from "../fn/_check.ts";
import type { Value } from "../fn/_value.ts";
import { err, ok } from "../result/_result.ts";
import { Runner } from "./_fiber.ts";
import { type AnyExit, type Instruction, payloadOf } from "./_instruction.ts";
import { Scheduler } from "./_scheduler.ts";
import type { RunOptions } from "./run_options.ts";

export function checkRunOptions(operator: string, options: RunOptions): void {
  checkOptions(operator, options);
  const { signal, clock, onUnhandled } = options;
  if (signal && !signal.addEventListener) reject(operator, "signal", "an AbortSignal", signal);
  if (clock && !clock.schedule) reject(operator, "clock", "a Clock", clock);
  if (onUnhandled) checkFunction(operator, onUnhandled, "onUnhandled");
}

export function schedulerFor(operator: string, options: RunOptions): Scheduler {
  checkRunOptions(operator, options);
  return new Scheduler(options);
}

/** Runs `source` as far as it goes without waiting. Gives no fiber if the signal was aborted. */
export function start(
  source: Instruction,
  scheduler: Scheduler,
  signal: AbortSignal | undefined,
  onEnd: (exit: AnyExit) => void,
): Runner | undefined {
  const aborted = (): AnyExit => ({ kind: "cancelled", reason: signal!.reason });
  if (signal?.aborted) return void onEnd(aborted());
  let root: Runner | undefined;
  const abort = (): void => root!.cancel(aborted());
  signal?.addEventListener("abort", abort);

  scheduler.enter(() => {
    root = new Runner(scheduler, source, (exit) => {
      signal?.removeEventListener("abort", abort);
      if (signal?.aborted) scheduler.report(exit);
      onEnd(signal?.aborted ? aborted() : exit);
    });
  });
  return root;
}

export function runExit(
  operator: string,
  source: Instruction,
  options: RunOptions,
): Promise<AnyExit> {
  const scheduler = schedulerFor(operator, options);
  return new Promise((resolve) => start(source, scheduler, options.signal, resolve));
}

export function runSync(source: Instruction, options: RunOptions): Value {
  const scheduler = schedulerFor("runSync", options);
  let outcome: AnyExit | undefined;
  let abandoned = false;
  scheduler.blocking = true;
  const root = start(source, scheduler, options.signal, (exit) => {
    if (abandoned) scheduler.report(exit);
    else outcome = exit;
  });
  abandoned = true;
  if (!outcome) scheduler.enter(() => root!.cancel());
  scheduler.blocking = false;
  if (!outcome) throw new Error("Cannot call runSync(): the IO has to wait; use run()");
  return resultOf(outcome);
}

export function valueOf(exit: AnyExit): unknown {
  if (exit.kind === "ok") return exit.value;
  throw payloadOf(exit);
}

export function resultOf(exit: AnyExit): Value {
  return exit.kind === "failed" ? err(exit.error) : ok(valueOf(exit));
}

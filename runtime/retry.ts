// Trying again, by a policy.

import {
  checkCount,
  checkDelay,
  checkNumber,
  checkOptions,
  checkSyncFunction,
  returnedNow,
} from "../internal/check.ts";
import { withFiber } from "./fiber.ts";
import { catchFailure, fail, flatMap, type Instruction, unit } from "./instruction.ts";
import type { RetryPolicy } from "./retry_policy.ts";
import { sleep } from "./wait.ts";

export function retry(source: Instruction, policy: RetryPolicy<never>): Instruction {
  checkOptions("retry", policy);
  const {
    times,
    delay = 0,
    factor = 1,
    maxDelay = Infinity,
    jitter = 0,
    while: worthIt = () => true,
  } = policy;
  const spread = typeof jitter === "boolean" ? +jitter : jitter;
  checkCount("retry", "times", times, 0);
  checkDelay("retry", delay, "delay");
  checkDelay("retry", maxDelay, "maxDelay");
  checkNumber("retry", "factor", factor, "a number above 0", (n) => n > 0);
  checkNumber("retry", "jitter", spread, "a number from 0 to 1", (n) => n >= 0 && n <= 1);
  checkSyncFunction("retry", worthIt, "while");

  const pause = (ms: number): Instruction =>
    ms > 0 ? withFiber((fiber) => sleep(ms * (1 - spread * fiber.scheduler.random()))) : unit;
  const attempt = (count: number, ms: number): Instruction =>
    catchFailure(
      source,
      (error) =>
        count > times || !returnedNow("retry", worthIt(error, count))
          ? fail(error)
          : flatMap(pause(Math.min(ms, maxDelay)), () => attempt(count + 1, ms * factor)),
    );
  return attempt(1, delay);
}

// Callbacks that are called for their effect alone.

import { checkSyncFunction, reject } from "../internal/check.ts";
import { IO_KIND, tagOf } from "../internal/kinds.ts";

/**
 * Makes a callback that calls `f` for its effect and keeps the value. Nothing would wait for an
 * async `f`, or run an IO that it returns, so both are refused.
 */
export function effect<A>(
  operator: string,
  instead: string,
  f: (value: A) => unknown,
): (value: A) => A {
  checkSyncFunction(operator, f);
  return (value) => {
    const result = f(value);
    if (typeof result === "object" && result !== value && tagOf(result) === IO_KIND.tag) {
      reject(
        operator,
        "the callback's result",
        `a value (use ${instead} for an IO)`,
        result,
      );
    }
    return value;
  };
}

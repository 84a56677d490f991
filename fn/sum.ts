import { checkIterable, reject } from "../internal/check.ts";

/**
 * Adds numbers from left to right.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { sum } from "@weft/fp";
 *
 * assertEquals(sum([1, 2, 3]), 6);
 * assertEquals(sum([1n, 2n]), 3n);
 * ```
 */
export function sum(values: Iterable<number>): number;
/** Adds one or more bigints. */
export function sum(values: readonly [bigint, ...bigint[]]): bigint;
/** Adds bigints. An empty list cannot show its type, so its sum is the number `0`. */
export function sum(values: Iterable<bigint>): bigint | 0;
export function sum(values: Iterable<number | bigint>): number | bigint {
  checkIterable("sum", values);
  let total: number | bigint | undefined;
  for (const value of values) {
    total ??= typeof value === "bigint" ? 0n : 0;
    if (typeof value !== typeof total) reject("sum", "each value", `a ${typeof total}`, value);
    // Both sides have one type, as just checked, and `+` serves either.
    total = (total as number) + (value as number);
  }
  return total ?? 0;
}

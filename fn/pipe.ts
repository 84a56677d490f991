import { checkFunction } from "../internal/check.ts";

/**
 * Passes a value through up to nine functions, from left to right.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { pipe } from "@weft/fp";
 *
 * assertEquals(pipe(" 21 ", (text) => text.trim(), Number, (n) => n * 2), 42);
 * ```
 */
export function pipe<A>(value: A): A;
/** Passes a value through one function. */
export function pipe<A, B>(value: A, f1: (value: A) => B): B;
/** Passes a value through two functions. */
export function pipe<A, B, C>(value: A, f1: (value: A) => B, f2: (value: B) => C): C;
/** Passes a value through three functions. */
export function pipe<A, B, C, D>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
): D;
/** Passes a value through four functions. */
export function pipe<A, B, C, D, E>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
  f4: (value: D) => E,
): E;
/** Passes a value through five functions. */
export function pipe<A, B, C, D, E, F>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
  f4: (value: D) => E,
  f5: (value: E) => F,
): F;
/** Passes a value through six functions. */
export function pipe<A, B, C, D, E, F, G>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
  f4: (value: D) => E,
  f5: (value: E) => F,
  f6: (value: F) => G,
): G;
/** Passes a value through seven functions. */
export function pipe<A, B, C, D, E, F, G, H>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
  f4: (value: D) => E,
  f5: (value: E) => F,
  f6: (value: F) => G,
  f7: (value: G) => H,
): H;
/** Passes a value through eight functions. */
export function pipe<A, B, C, D, E, F, G, H, I>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
  f4: (value: D) => E,
  f5: (value: E) => F,
  f6: (value: F) => G,
  f7: (value: G) => H,
  f8: (value: H) => I,
): I;
/** Passes a value through nine functions. */
export function pipe<A, B, C, D, E, F, G, H, I, J>(
  value: A,
  f1: (value: A) => B,
  f2: (value: B) => C,
  f3: (value: C) => D,
  f4: (value: D) => E,
  f5: (value: E) => F,
  f6: (value: F) => G,
  f7: (value: G) => H,
  f8: (value: H) => I,
  f9: (value: I) => J,
): J;
export function pipe(value: unknown, ...steps: ((value: unknown) => unknown)[]): unknown {
  for (const step of steps) checkFunction("pipe", step);
  return steps.reduce((current, step) => step(current), value);
}

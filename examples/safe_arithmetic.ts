// A chain of steps that may each fail in their own way. Prints 1.665109.

import { Result } from "@weft/fp";

type Problem =
  | "division by zero"
  | "logarithm of a non-positive number"
  | "root of a negative number";

const divide = (a: number, b: number): Result<number, Problem> =>
  b === 0 ? Result.err("division by zero") : Result.ok(a / b);
const log = (n: number): Result<number, Problem> =>
  n <= 0 ? Result.err("logarithm of a non-positive number") : Result.ok(Math.log(n));
const sqrt = (n: number): Result<number, Problem> =>
  n < 0 ? Result.err("root of a negative number") : Result.ok(Math.sqrt(n));

export function calculate(a: number, b: number): Result<number, Problem> {
  return divide(a, b).flatMap(log).flatMap(sqrt).map((n) => n * 2);
}

if (import.meta.main) {
  console.log(calculate(20, 10).match({ ok: (n) => n.toFixed(6), err: (problem) => problem }));
}

// Stands in for @std/testing/types where JSR is out of reach.

/** The compiler's own test of identity, which tells `any`, `unknown` and `never` apart. */
export type IsExact<T, U> = (<G>() => G extends T ? 1 : 2) extends (<G>() => G extends U ? 1 : 2)
  ? true
  : false;

export function assertType<T extends boolean>(_expected: T): void {}

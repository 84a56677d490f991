/**
 * Small helpers for plain functions, and the types that the rest of Weft shares.
 *
 * @module
 */

export { constant, curry, flip, identity, not } from "./functions.ts";
export { Monoid } from "./monoid.ts";
export { pipe } from "./pipe.ts";
export { show } from "./show.ts";
export { sum } from "./sum.ts";
export type { Eq, Pair, Unit } from "./types.ts";

// Argument checks. Every message has one form: the operator, what was wanted, what was found.

import { show } from "./show.ts";

const MAX_SHOWN = 100;

/** One of Weft's types, as checks know it. Tags, unlike classes, match across package copies. */
export interface Kind {
  /** Its `Symbol.toStringTag`. */
  readonly tag: string;
  /** How a message asks for one, such as "a Result". */
  readonly name: string;
}

export function tagOf(value: unknown): string | undefined {
  // Reading a missing property is harmless on any value but the two that `?.` skips.
  return (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
}

export function isWeftValue(value: unknown): boolean {
  return /weft/.test(tagOf(value)!);
}

function isAsync(value: unknown): boolean {
  return /Promise|Async/.test(tagOf(value)!);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return Symbol.iterator in Object(value);
}

export function reject(
  operator: string,
  role: string,
  wanted: string,
  value: unknown,
  Problem: new (message: string) => Error = TypeError,
): never {
  const advice = isAsync(value) ? "; use IO.fromPromise or Result.tryAsync" : "";
  throw new Problem(
    `Cannot call ${operator}(): ${role} must be ${wanted}, got ${
      show(value).slice(0, MAX_SHOWN)
    }${advice}`,
  );
}

export function checkFunction(operator: string, value: unknown, role = "the callback"): void {
  if (typeof value !== "function") reject(operator, role, "a function", value);
}

/** Refuses an `async` function, whose throw would escape as a rejection that nobody handles. */
export function checkSyncFunction(operator: string, value: unknown): void {
  checkFunction(operator, value);
  if (isAsync(value)) reject(operator, "the callback", "synchronous", value);
}

export function checkString(operator: string, value: unknown): void {
  if (typeof value !== "string") reject(operator, "the argument", "a string", value);
}

export function checkIterable(operator: string, value: unknown): void {
  if (!isIterable(value)) reject(operator, "the argument", "iterable", value);
}

export function checkChunk(operator: string, chunk: unknown): void {
  if (!(chunk instanceof Uint8Array)) reject(operator, "each chunk", "a Uint8Array", chunk);
}

/** Passes on a value, if it is of the right kind. */
export function checkKind<A>(kind: Kind, operator: string, value: A, role = "the argument"): A {
  return tagOf(value) === kind.tag ? value : reject(operator, role, kind.name, value);
}

/** Passes on what a callback returned, if that is of the right kind. */
export function returned<A>(kind: Kind, operator: string, value: A): A {
  return checkKind(kind, operator, value, "the callback's result");
}

export function returnedPair<P>(operator: string, pair: P): P {
  return Array.isArray(pair) ? pair : reject(operator, "the callback's result", "a pair", pair);
}

export function checkNumber(
  operator: string,
  role: string,
  value: unknown,
  wanted: string,
  passes: (value: number) => boolean,
): void {
  if (typeof value !== "number") reject(operator, role, wanted, value);
  if (!passes(value)) reject(operator, role, wanted, value, RangeError);
}

/** Accepts whole numbers from `least`, and `Infinity`. */
export function checkCount(operator: string, role: string, value: unknown, least: number): void {
  checkNumber(
    operator,
    role,
    value,
    `a whole number from ${least}`,
    (n) => n >= least && Math.floor(n) === n,
  );
}

export function checkDelay(operator: string, value: unknown, role = "the delay"): void {
  checkNumber(operator, role, value, "a number", (n) => !isNaN(n));
}

export function checkOptions(operator: string, options: unknown): void {
  if (typeof options !== "object" || !options) reject(operator, "options", "an object", options);
}

export function checkMonoid(operator: string, monoid: unknown): void {
  const { empty, append } = Object(monoid);
  if (typeof empty !== "function" || typeof append !== "function") {
    reject(operator, "the last argument", "a Monoid", monoid);
  }
}

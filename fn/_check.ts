// Argument checks. Every message has one form: the operator, what was wanted, what was found.

import { show } from "./show.ts";

/** One of Weft's types, as checks know it. Tags, unlike classes, match across package copies. */
export interface Kind {
  /** Its `Symbol.toStringTag`. */
  readonly tag: string;
  /** Its name with an article, such as "an IO". */
  readonly name: string;
  /** What to do about a callback that returned something else. */
  readonly advice: string;
}

export function tagOf(value: unknown): unknown {
  // Reading a missing property is harmless on any value but the two that `?.` skips.
  return (value as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag];
}

export function isWeftValue(value: unknown): boolean {
  return String(tagOf(value)).startsWith("weft.");
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return Symbol.iterator in Object(value);
}

export function reject(
  operator: string,
  role: string,
  wanted: string,
  value: unknown,
  advice?: string,
  Problem: new (message: string) => Error = TypeError,
): never {
  throw new Problem(
    `Cannot call ${operator}(): ${role} must be ${wanted}, got ${show(value)}` +
      (advice ? `; ${advice}` : ""),
  );
}

export function checkFunction(operator: string, value: unknown, role = "the callback"): void {
  if (typeof value !== "function") reject(operator, role, "a function", value);
}

export function checkOptionalFunction(operator: string, value: unknown, role?: string): void {
  if (value !== undefined) checkFunction(operator, value, role);
}

/** Refuses an `async` function, whose throw would escape as a rejection that nobody handles. */
export function checkSyncFunction(operator: string, value: unknown, advice: string): void {
  checkFunction(operator, value);
  if (tagOf(value) === "AsyncFunction") {
    reject(operator, "the callback", "synchronous", value, advice);
  }
}

export function checkCases(operator: string, cases: object, ...names: string[]): void {
  for (const name of names) checkFunction(operator, Object(cases)[name], name);
}

export function checkString(operator: string, value: unknown, role: string): void {
  if (typeof value !== "string") reject(operator, role, "a string", value);
}

export function checkIterable(operator: string, value: unknown): void {
  if (!isIterable(value)) reject(operator, "the argument", "iterable", value);
}

export function checkKind(
  kind: Kind,
  operator: string,
  value: unknown,
  role = "the argument",
): void {
  if (tagOf(value) !== kind.tag) reject(operator, role, kind.name, value, kind.advice);
}

/** Passes on what a callback returned, if that is of the right kind. */
export function returned<A>(kind: Kind, operator: string, value: A): A {
  checkKind(kind, operator, value, "the callback's result");
  return value;
}

export function checkNumber(
  operator: string,
  role: string,
  value: unknown,
  wanted: string,
  passes: (value: number) => boolean,
): void {
  if (typeof value !== "number") reject(operator, role, wanted, value);
  if (!passes(value)) reject(operator, role, wanted, value, "", RangeError);
}

/** Accepts whole numbers from `least`, and `Infinity`. */
export function checkCount(operator: string, role: string, value: unknown, least: number): void {
  const wanted = `a whole number from ${least}`;
  checkNumber(operator, role, value, wanted, (n) => n >= least && Math.floor(n) === n);
}

export function checkDelay(operator: string, value: unknown, role = "the delay"): void {
  checkNumber(operator, role, value, "a number of milliseconds", (n) => !Number.isNaN(n));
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

export function returnedPair<P>(operator: string, pair: P): P {
  if (!Array.isArray(pair)) reject(operator, "the callback's result", "[state, value]", pair);
  return pair;
}

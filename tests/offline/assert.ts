// Stands in for @std/assert where JSR is out of reach. Never more lenient than the real one.

import { AssertionError, deepStrictEqual, ok, strictEqual } from "node:assert";

// deno-lint-ignore no-explicit-any -- the real signature, which admits any constructor
type Class<T> = abstract new (...args: any[]) => T;

export function assert(condition: unknown, message = ""): asserts condition {
  ok(condition, message);
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  deepStrictEqual(actual, expected, ...(message ? [message] : []) as []);
  assertSameErrors(actual, expected, new Set());
}

/** The real `assertEquals` compares stacks and node:assert does not, so demand the same object. */
function assertSameErrors(actual: unknown, expected: unknown, seen: Set<unknown>): void {
  if (actual === expected || typeof actual !== "object" || !actual || seen.has(actual)) return;
  ok(!(actual instanceof Error), "Two errors differ in their stacks: compare class or message");
  seen.add(actual);
  const parts = (value: unknown) =>
    value instanceof Map || value instanceof Set ? [...value] : Object(value);
  const expectedParts = parts(expected);
  for (const [key, part] of Object.entries(parts(actual))) {
    assertSameErrors(part, expectedParts[key], seen);
  }
}

export function assertStrictEquals<T>(actual: unknown, expected: T): asserts actual is T {
  strictEqual(actual, expected);
}

export function assertStringIncludes(actual: string, expected: string): void {
  ok(actual.includes(expected), `Expected "${actual}" to contain "${expected}"`);
}

export function assertInstanceOf<T>(actual: unknown, type: Class<T>): asserts actual is T {
  ok(actual instanceof type, `Expected an instance of ${type.name}, got ${String(actual)}`);
}

function checkThrown(thrown: unknown, type?: Class<Error>, includes = ""): unknown {
  if (!type) return thrown;
  assertInstanceOf(thrown, type);
  assertStringIncludes(thrown.message, includes);
  return thrown;
}

export function assertThrows(fn: () => unknown): unknown;
export function assertThrows<E extends Error>(
  fn: () => unknown,
  type: Class<E>,
  includes?: string,
): E;
export function assertThrows(fn: () => unknown, type?: Class<Error>, includes?: string): unknown {
  try {
    fn();
  } catch (thrown) {
    return checkThrown(thrown, type, includes);
  }
  throw new AssertionError({ message: "Expected the function to throw" });
}

export function assertRejects(fn: () => PromiseLike<unknown>): Promise<unknown>;
export function assertRejects<E extends Error>(
  fn: () => PromiseLike<unknown>,
  type: Class<E>,
  includes?: string,
): Promise<E>;
export async function assertRejects(
  fn: () => PromiseLike<unknown>,
  type?: Class<Error>,
  includes?: string,
): Promise<unknown> {
  // A synchronous throw is no rejection, so it escapes from here and fails the test.
  return await fn().then(
    () => {
      throw new AssertionError({ message: "Expected the promise to reject" });
    },
    (thrown) => checkThrown(thrown, type, includes),
  );
}

// What a pool and its threads say to each other.

import { describe } from "../internal/describe.ts";
import { causeChain } from "../internal/errors.ts";

export interface Request {
  readonly name: string;
  readonly args: readonly unknown[];
}

/**
 * A link in an error's chain of causes. Cloning an Error would lose its name and its own fields.
 */
type Link = { readonly fields: Record<string, unknown> } | { readonly value: unknown };

export type Reply =
  | { readonly weft: "ready" }
  | { readonly weft: "value"; readonly value: unknown }
  | { readonly weft: "thrown" | "refused"; readonly chain: readonly Link[] };

const BUILT_IN = [TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];

function cloneable(value: unknown): unknown {
  try {
    structuredClone(value);
    return value;
  } catch {
    return describe(value);
  }
}

export function packError(error: unknown): Link[] {
  return causeChain(error).map((link) => {
    if (!(link instanceof Error)) return { value: cloneable(link) };
    const { name, message, stack } = link;
    const own = Object.entries({ ...link, name, message, stack }).filter(([key]) =>
      key !== "cause"
    );
    return { fields: Object.fromEntries(own.map(([key, value]) => [key, cloneable(value)])) };
  });
}

export function unpackError(chain: readonly Link[]): unknown {
  return chain.reduceRight<unknown>((cause, link) => {
    if ("value" in link) return link.value;
    const Class = BUILT_IN.find(({ name }) => name === link.fields.name) ?? Error;
    return Object.assign(new Class("", cause === undefined ? {} : { cause }), link.fields);
  }, undefined);
}

/** Shared by every copy of the package, since one may mark what another sends. */
const MARKS = Symbol.for("weft.transfers");

function marks(): WeakMap<object, readonly ArrayBuffer[]> {
  return Object(globalThis)[MARKS] ??= new WeakMap();
}

export function markForTransfer(value: object, buffers: readonly ArrayBuffer[]): void {
  marks().set(value, buffers);
}

/** The buffers that were marked to move with these values. */
export function transfersOf(values: readonly unknown[]): ArrayBuffer[] {
  return [...new Set(values.flatMap((value) => marks().get(Object(value)) ?? []))];
}

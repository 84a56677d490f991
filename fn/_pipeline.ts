// What Stream and Event share: a tree of nodes, in which runs of simple stages can fuse.

import { type Kind, returned } from "./_check.ts";
import { typed } from "./_typed.ts";

/** The kind fixes the types of the other fields, which are `never` so as to read as any type. */
export interface Node {
  readonly kind: number;
  readonly source: never;
  readonly payload: never;
  readonly seed: unknown;
}

/** A stage after `source`. The payload makes its callback, afresh for each run. */
export const MAP = 0;
export const FILTER = 1;
export const SCAN = 2;
/** A node that runs itself, by the function in its payload. Higher kinds are an engine's own. */
export const CUSTOM = 3;

/** How many stages may stack. Each costs a few native frames, and this many fit every runtime. */
const MAX_DEPTH = 1024;

export type Reducer = (state: never, item: never) => unknown;

export function node(kind: number, source: unknown, payload?: unknown, seed?: unknown): Node {
  return typed({ kind, source, payload, seed });
}

/** The node inside a Stream or an Event. The public types hide it. */
export function nodeOf(value: unknown): Node {
  return typed<{ node: Node }>(value).node;
}

export function returnedNode(kind: Kind, operator: string, value: unknown): Node {
  return nodeOf(returned(kind, operator, value));
}

export function mapped(source: Node, make: () => (item: never) => unknown): Node {
  return node(MAP, source, make);
}

export function filtered(source: Node, make: () => (item: never) => unknown): Node {
  return node(FILTER, source, make);
}

export function scanned(source: Node, f: Reducer, seed: unknown): Node {
  return node(SCAN, source, () => f, seed);
}

export function dropped(source: Node, count: number): Node {
  return filtered(source, () => {
    let left = count;
    return () => left-- <= 0;
  });
}

export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) {
    throw new RangeError(`Cannot run the pipeline: more than ${MAX_DEPTH} stages are stacked`);
  }
}

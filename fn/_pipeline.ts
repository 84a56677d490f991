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

/** How many stages may stack: the 2,000 that are promised, and the relays among them. */
const MAX_DEPTH = 2048;
/**
 * Each stage costs native frames, so every so many are joined by a relay, which starts a fresh
 * stack.
 */
const RELAY_EVERY = 128;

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

/** Whether the stage at `depth` must be reached through a relay. Throws past the limit. */
export function needsRelay(depth: number): boolean {
  if (depth > MAX_DEPTH) throw new RangeError("Cannot run more than 2000 stacked stages");
  return depth % RELAY_EVERY === RELAY_EVERY - 1;
}

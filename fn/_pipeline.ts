// What Stream and Event share: a tree of nodes, in which runs of `map` and `filter` fuse.

import { type Kind, returned } from "./_check.ts";
import { typed } from "./_typed.ts";
import type { Callback } from "./_value.ts";

/** Takes an item, and says whether it wants the next one now. */
export type Push = (item: unknown) => boolean;

/** The kind fixes the types of the other fields, which are `never` so as to read as any type. */
export interface Node {
  readonly kind: number;
  readonly source: never;
  readonly payload: never;
}

/** A map or a filter of `source`. The payload makes its callback, afresh for each run. */
const MAP = 0;
const FILTER = 1;
/** A node that runs itself, by the function in its payload. Higher kinds are an engine's own. */
export const CUSTOM = 2;

/** How many stages may stack. Each costs a few native frames, and this many fit every runtime. */
const MAX_DEPTH = 1024;
/**
 * Up to this many stages call one another directly; more go through a loop, which needs no stack.
 */
const MAX_CHAINED = 4;

export function node(kind: number, source: unknown, payload?: unknown): Node {
  return typed({ kind, source, payload });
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

export function scanned(
  source: Node,
  f: (state: never, item: never) => unknown,
  seed: unknown,
): Node {
  return mapped(source, () => {
    let state = seed;
    return (item) => state = f(typed<never>(state), item);
  });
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

/** Folds the maps and filters at the end of `last` into `push`. Gives the node before them. */
export function fuse(last: Node, push: Push): [Node, Push] {
  const filters: boolean[] = [];
  const callbacks: Callback[] = [];
  let source = last;
  for (; source.kind < CUSTOM; source = source.source) {
    const make: () => Callback = source.payload;
    filters.push(source.kind === FILTER);
    callbacks.push(make());
  }
  return [source, (filters.length > MAX_CHAINED ? looped : chained)(filters, callbacks, push)];
}

// In both forms the stages are listed last first.

function looped(filters: boolean[], callbacks: Callback[], push: Push): Push {
  return (item) => {
    for (let index = callbacks.length; index--;) {
      const callback = callbacks[index];
      if (!filters[index]) item = callback(item);
      else if (!callback(item)) return true;
    }
    return push(item);
  };
}

// Closures, not objects with methods: once a program has many kinds of stage, finding a method costs more than calling it.
function chained(filters: boolean[], callbacks: Callback[], last: Push): Push {
  let first = last;
  for (let index = 0; index < callbacks.length; index++) {
    const push = first;
    const callback = callbacks[index];
    if (filters[index]) first = (item) => !callback(item) || push(item);
    else if (!filters[index + 1]) first = (item) => push(callback(item));
    else {
      // A filter and the map after it share one call.
      const keep = callbacks[++index];
      first = (item) => !keep(item) || push(callback(item));
    }
  }
  return first;
}

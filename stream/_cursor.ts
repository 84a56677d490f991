// The stream engine. Opening a node gives a cursor; each call of the cursor runs the source's own
// loop, pushing items through the fused stages, until it must stop and say why.

import { checkKind, type Kind } from "../fn/_check.ts";
import { fuse, type Push, Span } from "../fn/_fuse.ts";
import { CUSTOM, needsRelay, type Node, node, nodeOf } from "../fn/_pipeline.ts";
import {
  flatMap,
  type Instruction,
  map,
  of,
  SUCCEEDED,
  suspend,
  unit,
} from "../io/_instruction.ts";
import { END, type Pull } from "../io/_pull.ts";
import { type Scope, scoped } from "../io/_scope.ts";

export const STREAM: Kind = {
  tag: "weft.Stream",
  name: "a Stream (see Stream.from and Stream.fromIO)",
};

/** The node of an operator's argument, if that is a Stream. */
export function operand(operator: string, stream: unknown): Node {
  return nodeOf(checkKind(STREAM, operator, stream));
}

/** There are no more items, and all that the cursor held is released. */
export const ENDED = true;
/** The push returned `false`. A cursor says this at once, and only then. */
export const PAUSED = false;

/**
 * Gives `ENDED`, `PAUSED`, or an instruction to run before it is called again. Instructions never
 * push, so a failure is always that of the part of the stream which returned it.
 */
export type Cursor = () => boolean | Instruction;
type Opener = (push: Push, scope: Scope, depth: number) => Cursor;

const ARRAY = CUSTOM + 1;
const CONCAT = CUSTOM + 2;
const SUSPEND = CUSTOM + 3;
const FLAT_MAP = CUSTOM + 4;
/** Only on the list of a sequence: a `FLAT_MAP` whose source is open, as the cursor in `source`. */
const EXPANDING = CUSTOM + 5;

export const custom = (opener: Opener): Node => node(CUSTOM, undefined, opener);
export const fromArray = (items: readonly unknown[]): Node => node(ARRAY, undefined, items);
export const concat = (first: Node, second: Node): Node => node(CONCAT, first, second);
export const suspended = (make: () => Node): Node => node(SUSPEND, undefined, make);
export const expanded = (source: Node, f: (item: never) => Node): Node => node(FLAT_MAP, source, f);
export const EMPTY: Node = /* @__PURE__ */ fromArray([]);

export function open(last: Node, lastPush: Push, scope: Scope, depth: number): Cursor {
  if (needsRelay(depth)) return pulling(pullOf(last, depth + 1))(lastPush, scope, depth);
  let source = last;
  let push = lastPush;
  if (source.kind < CUSTOM) [source, push] = fuse(source, push);
  const items: unknown[] = source.payload;
  if (source.kind === ARRAY) return spanCursor(new Span(push, items, 0, items.length), scope);
  const opener: Opener = source.payload;
  return source.kind === CUSTOM
    ? opener(push, scope, depth + 1)
    : sequence(source, push, scope, depth + 1);
}

export function spanCursor(span: Span, { scheduler }: Scope): Cursor {
  // Any instruction returns to the fiber, which sees to cancellation and the host's turn.
  return () => span.run(scheduler) ? span.index < span.end ? unit : ENDED : PAUSED;
}

/** Runs `concat`, `suspend` and `flatMap` from a list of what is left, so that they nest freely. */
function sequence(root: Node, push: Push, scope: Scope, depth: number): Cursor {
  const { scheduler } = scope;
  const left = [root];
  let current: Cursor | undefined;
  let caught: unknown;
  const catchItem: Push = (item) => {
    caught = item;
    return false;
  };
  return () => {
    do {
      if (current) {
        const step = current();
        if (step !== ENDED) return step;
        current = undefined;
      }
      const next = left.pop();
      if (!next) return ENDED;
      const make: (item?: unknown) => Node = next.payload;
      switch (next.kind) {
        case CONCAT:
          left.push(next.payload, next.source);
          break;
        case SUSPEND:
          left.push(make());
          break;
        case FLAT_MAP:
          left.push(node(EXPANDING, open(next.source, catchItem, scope, depth), make));
          break;
        case EXPANDING: {
          const outer: Cursor = next.source;
          const step = outer();
          if (step === ENDED) break;
          left.push(next);
          if (step !== PAUSED) return step;
          const inner = make(caught);
          // Most inner streams need no place on the list, and opening them here saves a round.
          if (inner.kind > ARRAY) left.push(inner);
          else current = open(inner, push, scope, depth);
          break;
        }
        default:
          current = open(next, push, scope, depth);
      }
    } while (--scheduler.budget >= 0);
    return unit;
  };
}

/** A node with a scope of its own, which is closed as soon as its cursor ends. */
export function closing(opener: Opener): Node {
  return custom((push, outer, depth) => {
    const scope = outer.inner();
    let cursor: Cursor | undefined = opener(push, scope, depth);
    return () => {
      const step = cursor ? cursor() : ENDED;
      if (step !== ENDED) return step;
      cursor = undefined;
      return scope.isEmpty ? ENDED : scope.close(SUCCEEDED);
    };
  });
}

/**
 * The instruction that runs a stream on until it gives `ENDED` or `PAUSED`. The first run opens it.
 */
export function advance(source: Node, push: Push, scope: Scope, depth = 0): Instruction {
  let cursor: Cursor | undefined;
  const run = (): Instruction => {
    const step = (cursor ??= open(source, push, scope, depth))();
    return typeof step === "boolean" ? of(step) : flatMap(step, run);
  };
  return suspend(run);
}

/** Pushes items until the end, or until the push returns `false`, and then closes the stream. */
export function consume(source: Node, push: Push): Instruction {
  return scoped((scope) => advance(source, push, scope));
}

export function pullOf(source: Node, depth?: number): Pull {
  return (scope) => {
    let caught: unknown;
    const catchItem: Push = (item) => {
      caught = item;
      return false;
    };
    return map(advance(source, catchItem, scope, depth), (step) => step === ENDED ? END : caught);
  };
}

/** The way back from a Pull to a cursor. With `once`, it gives one item and ends. */
export function pulling(pull: Pull, once?: boolean): Opener {
  return (push, scope) => {
    let item: unknown;
    let state: "empty" | "full" | "over" = "empty";
    const fetch = map(pull(scope), (fetched) => {
      item = fetched;
      state = fetched === END ? "over" : "full";
    });
    return () => {
      if (state === "full") {
        state = once ? "over" : "empty";
        if (!push(item)) return PAUSED;
      }
      return state === "over" ? ENDED : fetch;
    };
  };
}

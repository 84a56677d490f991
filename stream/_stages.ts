// The sequential operators that are more than a map or a filter.

import type { Push } from "../fn/_fuse.ts";
import { filtered, mapped, type Node } from "../fn/_pipeline.ts";
import { same } from "../fn/_value.ts";
import {
  type AnyExit,
  catchExit,
  crashed,
  fromExit,
  type Instruction,
  SUCCEEDED,
  sync,
  unit,
} from "../io/_instruction.ts";
import {
  closing,
  concat,
  type Cursor,
  custom,
  EMPTY,
  ENDED,
  expanded,
  fromArray,
  open,
  PAUSED,
  suspended,
} from "./_cursor.ts";
import { fromInstruction } from "./_sources.ts";

/** Ends after `count` items, or before the first that fails `keep`. */
export function cut(source: Node, count: number, keep?: (item: never) => unknown): Node {
  return !count ? EMPTY : closing((push, scope, depth) => {
    let left = count;
    let wanted = true;
    const upstream = open(
      source,
      (item) => {
        // The public signature ties `keep` to the item type.
        if (keep && !keep(item as never)) {
          left = 0;
          wanted = true;
        } else {
          left--;
          wanted = push(item);
        }
        return wanted && left > 0;
      },
      scope,
      depth,
    );
    return () => {
      const step = left ? upstream() : ENDED;
      return !left && wanted ? ENDED : step;
    };
  });
}

export function zipped(first: Node, second: Node, combine: (a: never, b: never) => unknown): Node {
  return closing((push, scope, depth) => {
    const caught: never[] = [];
    const cursors: Cursor[] = [];
    let side = 0;
    const catchItem: Push = (item) => {
      caught[side] = item as never; // The public signature ties `combine` to the item types.
      return false;
    };
    return () => {
      do {
        const step = (cursors[side] ??= open(side ? second : first, catchItem, scope, depth))();
        if (step !== PAUSED) return step;
        side = 1 - side;
        if (!side && !push(combine(caught[0], caught[1]))) return PAUSED;
      } while (--scope.scheduler.budget >= 0);
      return unit;
    };
  });
}

/** Runs `source`, closes it however it ends, and goes on with what `next` makes of its Exit. */
export function afterwards(source: Node, next: (exit: AnyExit) => Node): Node {
  return suspended(() => {
    let outcome = SUCCEEDED;
    const guarded = custom((push, outer, depth) => {
      const scope = outer.inner();
      let cursor: Cursor | undefined;
      let pushing = false;
      const watchedPush: Push = (item) => {
        pushing = true;
        const wanted = push(item);
        pushing = false;
        return wanted;
      };
      const end = (exit: AnyExit): Instruction =>
        catchExit(scope.close(exit), () => sync(() => outcome = exit));
      return () => {
        if (outcome !== SUCCEEDED) return ENDED;
        try {
          // The sequence around this node has counted the stage already.
          const step = (cursor ??= open(source, watchedPush, scope, depth - 1))();
          return typeof step === "boolean" ? step : catchExit(step, end);
        } catch (defect) {
          // What a later stage throws passes through here too, and is not the source's.
          if (pushing) throw defect;
          return end(crashed(defect));
        }
      };
    });
    return concat(guarded, suspended(() => next(outcome)));
  });
}

export const endAs = (exit: AnyExit): Node =>
  exit.kind === "ok" ? EMPTY : fromInstruction(fromExit(exit));

export function recovering(source: Node, f: (error: never) => Node): Node {
  // The public signature ties `f` to the error type.
  return afterwards(
    source,
    (exit) => exit.kind === "failed" ? f(exit.error as never) : endAs(exit),
  );
}

interface Gatherer {
  /** Takes an item, and gives a group if that completes one. */
  add(item: never): unknown;
  /** The unfinished group, if there is one. */
  rest(): unknown;
}

/** Groups items. The unfinished group is given even before a failure. */
function gathered(source: Node, start: () => Gatherer): Node {
  return suspended(() => {
    const { add, rest } = start();
    const groups = filtered(mapped(source, () => add), () => (group) => group);
    return afterwards(groups, (exit) => {
      const last = rest();
      return !last ? endAs(exit) : closing((push, scope, depth) => {
        // The consumer may stop at this group, and never meet the failure behind it.
        let met = false;
        scope.add(() => sync(() => met || scope.scheduler.report(exit)));
        const ending = suspended(() => {
          met = true;
          return endAs(exit);
        });
        return open(concat(fromArray([last]), ending), push, scope, depth);
      });
    });
  });
}

export function batched(source: Node, size: number): Node {
  return gathered(source, () => {
    const batch: unknown[] = [];
    return {
      add: (item) => batch.push(item) === size && batch.splice(0),
      rest: () => batch.length && batch,
    };
  });
}

export function grouped(source: Node, keyOf: (item: never) => unknown): Node {
  return gathered(source, () => {
    let group: [unknown, unknown[]] | undefined;
    return {
      add(item): unknown {
        const key = keyOf(item);
        const previous = group;
        if (group && same(group[0], key)) return void group[1].push(item);
        group = [key, [item]];
        return previous;
      },
      rest: () => group,
    };
  });
}

export function windows(source: Node, size: number): Node {
  const slid = mapped(source, () => {
    const window: unknown[] = [];
    return (item) => {
      if (window.push(item) > size) window.shift();
      return window.length === size && [...window];
    };
  });
  return filtered(slid, () => (window) => window);
}

export function repeated(source: Node, times: number): Node {
  return !times ? EMPTY : suspended(() => {
    let emitted = false;
    const watched = filtered(source, () => () => emitted = true);
    return concat(watched, suspended(() => emitted ? repeated(source, times - 1) : EMPTY));
  });
}

export function stateful<S>(
  source: Node,
  seed: S,
  step: (state: S, item: never) => [S, Node],
  finish: (state: S) => Node,
): Node {
  return suspended(() => {
    let state = seed;
    const each = expanded(source, (item) => {
      let inner;
      [state, inner] = step(state, item);
      return inner;
    });
    return concat(each, suspended(() => finish(state)));
  });
}

export function interspersed(source: Node, separator: unknown, trailing: boolean): Node {
  return stateful(source, true, (first, item) => [
    false,
    fromArray(trailing ? [item, separator] : first ? [item] : [separator, item]),
  ], () => EMPTY);
}

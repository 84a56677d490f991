// The operators on one event that are more than a map or a filter.

import type { Node } from "../fn/_pipeline.ts";
import { DEFAULT_CAPACITY } from "./_backlog.ts";
import { connect } from "./_connect.ts";
import { producing } from "./_context.ts";

/** Ends after `count` values, or before the first that fails `keep`. */
export function cut(source: Node, count: number, keep?: (value: never) => unknown): Node {
  return producing((next, end, context) => {
    let left = count;
    if (!left) return end();
    connect(source, context.inner(), (value) => {
      // The handler of the last value may cause one more.
      if (!left) return;
      // The public signature ties `keep` to the value type.
      if (keep && !keep(value as never)) return end();
      const isLast = !--left;
      next(value);
      if (isLast) end();
    }, end);
  });
}

export function timed(source: Node): Node {
  return producing((next, end, context) => {
    const { clock } = context.run.scheduler;
    connect(source, context.inner(), (value) => next({ value, time: clock.now() }), end);
  });
}

export function delayed(source: Node, ms: number): Node {
  return producing((next, end, context) => {
    // The source itself counts as one, until it ends.
    let outstanding = 1;
    const upstream = context.inner();
    const settle = (): void =>
      --outstanding ? upstream.hold(outstanding > DEFAULT_CAPACITY) : end();
    connect(source, upstream, (value) => {
      upstream.hold(++outstanding > DEFAULT_CAPACITY);
      context.after(ms, () => {
        next(value);
        settle();
      });
    }, settle);
  });
}

export function debounced(source: Node, ms: number): Node {
  return producing((next, end, context) => {
    let pending: { value: unknown; cancel(): void } | undefined;
    const flush = (): void => {
      const due = pending;
      pending = undefined;
      if (due) next(due.value);
    };
    connect(source, context.inner(), (value) => {
      pending?.cancel();
      pending = { value, cancel: context.after(ms, flush) };
    }, () => {
      flush();
      end();
    });
  });
}

export function throttled(source: Node, ms: number): Node {
  return producing((next, end, context) => {
    const { clock } = context.run.scheduler;
    let quietUntil = -Infinity;
    connect(source, context.inner(), (value) => {
      const now = clock.now();
      if (now < quietUntil) return;
      quietUntil = now + ms;
      next(value);
    }, end);
  });
}

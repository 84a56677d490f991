// Fusing the maps, filters and scans of a pipeline, so that an item costs only their callbacks.

import { CUSTOM, FILTER, MAP, type Node, type Reducer, SCAN } from "./_pipeline.ts";
import { typed } from "./_typed.ts";

/** Takes an item, and says whether it wants the next one now. */
export type Push = ((item: unknown) => boolean) & {
  /** What it does, if that is only to `feed` these. A source's loop can then skip the call. */
  stages?: Stage;
};

/** A link in a run of fused stages. `CUSTOM` is the last one, a Push. */
interface Stage {
  readonly kind: number;
  readonly callback: (first: unknown, second?: unknown) => unknown;
  readonly next: Stage | undefined;
  state: unknown;
}

function stage(kind: number, callback: unknown, next?: Stage, state?: unknown): Stage {
  return typed({ kind, callback, next, state });
}

function stagesOf(push: Push): Stage {
  return push.stages ?? stage(CUSTOM, push);
}

/** Takes an item through the stages: in a loop, so that a million of them need no stack. */
function feed(first: Stage, item: unknown): boolean {
  for (let at: Stage | undefined = first; at !== undefined; at = at.next) {
    const { kind, callback } = at;
    if (kind === FILTER) {
      if (!callback(item)) break;
    } else if (kind === MAP) item = callback(item);
    else if (kind === SCAN) item = at.state = callback(at.state, item);
    else return callback(item) === true;
  }
  return true;
}

/** A position in an array or, without one, in the integers themselves. */
export class Span {
  readonly #stages: Stage;

  constructor(
    push: Push,
    readonly items: readonly unknown[] | undefined,
    public index: number,
    readonly end: number,
  ) {
    this.#stages = stagesOf(push);
  }

  /**
   * Pushes until the end, or until the budget is spent. Gives `false` if the push asked to stop.
   *
   * A leading filter, a map after it and a fold are taken out of the list into variables, which
   * brings most pipelines to the cost of a loop written by hand.
   */
  run(pace: { budget: number }): boolean {
    const { items, index, end } = this;
    const first = this.#stages;
    const keep = first.kind === FILTER ? first.callback : undefined;
    const second = keep ? first.next! : first;
    const change = second.kind === MAP ? second.callback : undefined;
    const rest = change ? second.next! : second;
    const fold = rest.kind === SCAN && !rest.next ? rest.callback : undefined;

    let wanted = true;
    // A count that is a small integer, even where the end is `Infinity`.
    const count = Math.min(Math.ceil(end - index), Math.max(pace.budget, 0) + 1) | 0;
    let done = 0;
    while (done < count) {
      let item = items === undefined ? index + done : items[index + done];
      done++;
      if (keep === undefined || keep(item)) {
        if (change !== undefined) item = change(item);
        // The state stays in its stage: a callback may emit into this same fold through a merge.
        if (fold !== undefined) rest.state = fold(rest.state, item);
        else if (!(wanted = feed(rest, item))) break;
      }
      // A callback that cancels or pauses the run zeroes the budget.
      if (pace.budget <= 0) break;
    }
    pace.budget -= done;
    this.index = index + done;
    return wanted;
  }
}

function pushInto(stages: Stage): Push {
  const push: Push = (item) => feed(stages, item);
  push.stages = stages;
  return push;
}

/** A Push that wants every item, and folds them into the `state` of its stage. */
export function folder(f: Reducer, seed: unknown): Push {
  return pushInto(stage(SCAN, f, undefined, seed));
}

/** Folds the stages at the end of `last` into `push`. Gives the node before them. */
export function fuse(last: Node, push: Push): [Node, Push] {
  let stages = stagesOf(push);
  let source = last;
  for (; source.kind < CUSTOM; source = source.source) {
    const make: () => unknown = source.payload;
    stages = stage(source.kind, make(), stages, source.seed);
  }
  return [source, pushInto(stages)];
}

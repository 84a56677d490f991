import type { Timer } from "./clock.ts";

interface Entry extends Timer {
  deadline: number;
  /** The place in the heap, or -1 when out of it. */
  index: number;
  readonly order: number;
  readonly period: number;
  readonly task: () => void;
}

function precedes(a: Entry, b: Entry): boolean {
  // Two endless deadlines differ by `NaN`, which falls through as a tie does.
  return (a.deadline - b.deadline || a.order - b.order) < 0;
}

/** The timers of a clock, real or virtual: a binary heap from which any entry can be removed. */
export class TimerQueue {
  readonly heap: Entry[] = [];
  /** How many timers were ever added. */
  added = 0;
  readonly #onEmpty: (() => void) | undefined;

  constructor(onEmpty?: () => void) {
    this.#onEmpty = onEmpty;
  }

  add(now: number, ms: number, task: () => void, repeat?: boolean): Timer {
    const entry: Entry = {
      deadline: now + Math.max(ms, 0),
      index: -1,
      order: this.added++,
      period: repeat ? ms : 0,
      task,
      cancel: () => {
        if (entry.index < 0) return;
        const last = this.heap.pop()!;
        if (last !== entry) this.#place(last, entry.index);
        entry.index = -1;
        if (!this.heap.length) this.#onEmpty?.();
      },
    };
    this.#place(entry, this.heap.length);
    return entry;
  }

  /** Fires the earliest timer. */
  fire(now: number): void {
    const entry = this.heap[0];
    if (entry.period > 0) {
      // Counting from the deadline avoids drift; skipping missed ticks avoids a burst.
      entry.deadline += entry.period * Math.floor((now - entry.deadline) / entry.period + 1);
      this.#place(entry, 0);
    } else entry.cancel();
    entry.task();
  }

  /** Puts `entry` into the hole at `index`, moving the hole up or down until the order holds. */
  #place(entry: Entry, index: number): void {
    const { heap } = this;
    const moveHole = (to: number): void => {
      (heap[index] = heap[to]).index = index;
      index = to;
    };
    while (index && precedes(entry, heap[(index - 1) >> 1])) moveHole((index - 1) >> 1);
    for (let child; (child = 2 * index + 1) < heap.length; moveHole(child)) {
      if (heap[child + 1] && precedes(heap[child + 1], heap[child])) child++;
      if (precedes(entry, heap[child])) break;
    }
    (heap[index] = entry).index = index;
  }
}

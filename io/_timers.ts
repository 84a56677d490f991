import type { Timer } from "./clock.ts";

class Entry implements Timer {
  /** The place in the heap, or -1 when out of it. */
  index = -1;

  constructor(
    readonly queue: TimerQueue,
    public deadline: number,
    readonly order: number,
    readonly period: number,
    readonly task: () => void,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }

  precedes(other: Entry): boolean {
    return this.deadline === other.deadline
      ? this.order < other.order
      : this.deadline < other.deadline;
  }
}

/** The timers of a clock, real or virtual: a binary heap from which any entry can be removed. */
export class TimerQueue {
  readonly heap: Entry[] = [];
  /** How many timers were ever added. */
  added = 0;

  constructor(readonly onEmpty?: () => void) {}

  add(now: number, ms: number, task: () => void, repeat?: boolean): Timer {
    const entry = new Entry(this, now + Math.max(ms, 0), this.added++, repeat ? ms : 0, task);
    this.#place(entry, this.heap.length);
    return entry;
  }

  remove(entry: Entry): void {
    if (entry.index < 0) return;
    const last = this.heap.pop()!;
    if (last !== entry) this.#place(last, entry.index);
    entry.index = -1;
    if (!this.heap.length) this.onEmpty?.();
  }

  /** Fires the earliest timer. */
  fire(now: number): void {
    const entry = this.heap[0];
    const { period, deadline } = entry;
    if (period > 0) {
      // Counting from the deadline avoids drift; skipping missed ticks avoids a burst.
      entry.deadline += period * (Math.floor((now - deadline) / period) + 1);
      this.#place(entry, 0);
    } else this.remove(entry);
    entry.task();
  }

  /** Puts `entry` into the hole at `index`, moving the hole up or down until the order holds. */
  #place(entry: Entry, index: number): void {
    const { heap } = this;
    const moveHole = (to: number): void => {
      (heap[index] = heap[to]).index = index;
      index = to;
    };
    while (index && entry.precedes(heap[(index - 1) >> 1])) moveHole((index - 1) >> 1);
    for (let child; (child = 2 * index + 1) < heap.length; moveHole(child)) {
      if (heap[child + 1]?.precedes(heap[child])) child++;
      if (!heap[child].precedes(entry)) break;
    }
    (heap[index] = entry).index = index;
  }
}

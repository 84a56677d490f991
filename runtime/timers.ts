// The timers of a clock, real or virtual: a binary heap from which any entry can be removed.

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

  // Users may take it from its timer, as in `return timer.cancel`.
  readonly cancel = (): void => this.queue.remove(this);

  precedes(other: Entry): boolean {
    return this.deadline === other.deadline
      ? this.order < other.order
      : this.deadline < other.deadline;
  }
}

export class TimerQueue {
  /** How many timers were ever added. */
  added = 0;
  readonly #heap: Entry[] = [];
  readonly #onEmpty: (() => void) | undefined;

  constructor(onEmpty?: () => void) {
    this.#onEmpty = onEmpty;
  }

  get size(): number {
    return this.#heap.length;
  }

  get earliest(): Entry | undefined {
    return this.#heap.length > 0 ? this.#heap[0] : undefined;
  }

  add(now: number, ms: number, task: () => void, repeat?: boolean): Timer {
    const entry = new Entry(this, now + Math.max(ms, 0), this.added++, repeat ? ms : 0, task);
    this.#place(entry, this.#heap.length);
    return entry;
  }

  remove(entry: Entry): void {
    if (entry.index < 0) return;
    const last = this.#heap.pop()!;
    if (last !== entry) this.#place(last, entry.index);
    entry.index = -1;
    if (this.#heap.length === 0) this.#onEmpty?.();
  }

  /** Fires the earliest timer. */
  fire(now: number): void {
    const entry = this.#heap[0];
    if (entry.period > 0) {
      // Counting from the deadline avoids drift; skipping missed ticks avoids a burst.
      entry.deadline += entry.period * Math.floor((now - entry.deadline) / entry.period + 1);
      this.#place(entry, 0);
    } else this.remove(entry);
    entry.task();
  }

  /** Puts `entry` into the hole at `start`, moving the hole up or down until the order holds. */
  #place(entry: Entry, start: number): void {
    const heap = this.#heap;
    let hole = start;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!entry.precedes(heap[parent])) break;
      this.#put(heap[parent], hole);
      hole = parent;
    }
    for (let child = 2 * hole + 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && heap[child + 1].precedes(heap[child])) child++;
      if (entry.precedes(heap[child])) break;
      this.#put(heap[child], hole);
      hole = child;
    }
    this.#put(entry, hole);
  }

  #put(entry: Entry, index: number): void {
    this.#heap[index] = entry;
    entry.index = index;
  }
}

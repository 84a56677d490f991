import { TimerQueue } from "./_timers.ts";
import type { Clock, Timer } from "./clock.ts";

/** Past this, `setTimeout` overflows and fires at once. */
export const LONGEST_TIMEOUT = 2 ** 31 - 1;

/**
 * Real time, through one host timer. Each run has its own, so that the host calls it back in that
 * run's async context.
 */
export class RealClock implements Clock {
  readonly #timers = new TimerQueue(() => this.#disarm());
  #handle: ReturnType<typeof setTimeout> | undefined;
  /** When the host timer is due. */
  #armedFor = Infinity;
  /**
   * The time that the host timer last vouched for. Timers may fire a fraction early, or be faked.
   */
  #reached = 0;

  now(): number {
    return Math.max(performance.timeOrigin + performance.now(), this.#reached);
  }

  schedule(ms: number, task: () => void, repeat?: boolean): Timer {
    const now = this.now();
    const timer = this.#timers.add(now, ms, task, repeat);
    this.#arm(now);
    return timer;
  }

  #arm(now: number): void {
    const next = this.#timers.heap[0];
    if (!next || (this.#handle !== undefined && this.#armedFor <= next.deadline)) return;
    this.#disarm();
    this.#armedFor = Math.min(next.deadline, now + LONGEST_TIMEOUT);
    this.#handle = setTimeout(() => this.#fire(), Math.max(Math.ceil(this.#armedFor - now), 0));
  }

  #disarm(): void {
    clearTimeout(this.#handle);
    this.#handle = undefined;
  }

  #fire(): void {
    this.#handle = undefined;
    const now = this.#reached = Math.max(this.now(), this.#armedFor);
    const { heap, added } = this.#timers;
    // Timers set in this round wait for the next, or a loop of `sleep(0)` would starve the host.
    while (heap[0]?.deadline <= now && heap[0].order < added) this.#timers.fire(now);
    this.#arm(this.now());
  }
}

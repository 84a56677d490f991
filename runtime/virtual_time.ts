// The inside of a virtual clock.

import { hostTurn } from "./host.ts";
import { TimerQueue } from "./timers.ts";

/** How long, in real milliseconds, unfinished work may hold virtual time still. */
export const PATIENCE_MS = 1000;

/**
 * As a set it holds what could move while time stands still: schedulers with tasks, and fibers that
 * wait for the outside world.
 */
export class VirtualTime extends Set<unknown> {
  readonly timers = new TimerQueue();
  /** Set by a simulation while it waits for the work on this clock. */
  onLeave: (() => void) | undefined;

  constructor(public now: number) {
    super();
  }

  override delete(member: unknown): boolean {
    const wasMember = super.delete(member);
    if (wasMember) this.onLeave?.();
    return wasMember;
  }

  /** When the next timer is due: `Infinity` if none ever is. */
  get nextDeadline(): number {
    return this.timers.earliest?.deadline ?? Infinity;
  }

  fireNext(): void {
    this.timers.fire(this.now = Math.max(this.now, this.nextDeadline));
  }

  /** Fires the timers up to `target`. It awaits only when something is at work between them. */
  async advanceTo(target: number): Promise<void> {
    for (;;) {
      if (this.size) await this.#letWorkSettle();
      if (this.nextDeadline > target) break;
      this.fireNext();
    }
    this.now = Math.max(this.now, target);
  }

  async #letWorkSettle(): Promise<void> {
    const giveUp = performance.now() + PATIENCE_MS;
    do await hostTurn(); while (
      [...this].some((member) => !isFiber(member)) && performance.now() < giveUp
    );
  }
}

export function isFiber(member: unknown): boolean {
  return "stack" in Object(member);
}

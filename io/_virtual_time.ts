import { LONGEST_TIMEOUT } from "./_real_clock.ts";
import { hostTurn } from "./_scheduler.ts";
import { TimerQueue } from "./_timers.ts";

/** How long, in real milliseconds, unfinished work may hold virtual time still. */
export const PATIENCE_MS = 1000;

/**
 * The inside of a virtual clock. As a set it holds what could move while time stands still:
 * schedulers with tasks, and fibers that wait for the outside world.
 */
export class VirtualTime extends Set<unknown> {
  readonly timers = new TimerQueue();
  #onChange: (() => void) | undefined;

  constructor(public now: number) {
    super();
  }

  override delete(member: unknown): boolean {
    this.#onChange?.();
    return super.delete(member);
  }

  /** When the next timer is due: `Infinity` if none ever is. */
  get nextDeadline(): number {
    return this.timers.heap[0]?.deadline ?? Infinity;
  }

  fireNext(): void {
    this.timers.fire(this.now = Math.max(this.now, this.nextDeadline));
  }

  /** Resolves when a member leaves, or with `false` after `ms` of real time. */
  changed(ms: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = ms <= LONGEST_TIMEOUT ? setTimeout(resolve, ms, false) : undefined;
      this.#onChange = () => {
        this.#onChange = undefined;
        clearTimeout(timer);
        resolve(true);
      };
    });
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
  return "waitingFor" in Object(member);
}

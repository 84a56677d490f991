// The one way that fibers wait for each other: channels, permits, joins and buffers all use it.

import { type Linked, List } from "../fn/_list.ts";
import { type Runner, withFiber } from "./_fiber.ts";
import type { Instruction } from "./_instruction.ts";

/** Takes what is waited for and returns what to run next, or returns nothing to go on waiting. */
export type Attempt = (fiber: Runner) => Instruction | undefined;

export interface Place extends Linked<Place> {
  readonly fiber: Runner;
}

/**
 * Fibers waiting their turn, first come first served.
 *
 * Nothing is handed to a waiter. It is woken and helps itself, on its own turn, so one that is
 * cancelled in between has taken nothing.
 */
export class Line extends List<Place> {
  /** Lets the first waiter try again. */
  wake(): void {
    this.first?.fiber.wake();
  }

  override remove(place: Place): void {
    super.remove(place);
    // There may be enough for the next one too, or this one was woken in vain.
    this.wake();
  }

  /** Waits for the front of the line, and then until `attempt` succeeds. */
  wait(waitingFor: string, attempt: Attempt): Instruction {
    const retry = (fiber: Runner, place?: Place): Instruction | undefined => {
      const next = this.first === place ? attempt(fiber) : undefined;
      if (next) {
        if (place) this.remove(place);
        return next;
      }
      if (!place) this.add(place = { fiber });
      return fiber.park(waitingFor, () => this.remove(place), withFiber(retry, place));
    };
    return withFiber(retry);
  }
}

// The one way that fibers wait for each other: channels, permits, joins and buffers all use it.

import { type Linked, List } from "../fn/_list.ts";
import { type Runner, withFiber } from "./_fiber.ts";
import type { Instruction } from "./_instruction.ts";

/** Takes what is waited for and returns what to run next, or returns nothing to go on waiting. */
export type Attempt = (fiber: Runner) => Instruction | undefined;

interface Place extends Linked<Place> {
  readonly fiber: Runner;
}

/**
 * Fibers waiting their turn, first come first served.
 *
 * Nothing is handed to a waiter. It is woken and helps itself, on its own turn, so one that is
 * cancelled in between has taken nothing.
 */
export class Line {
  readonly places = new List<Place>();

  /** Lets the first waiter try again. */
  wake(): void {
    this.places.first?.fiber.wake();
  }

  /** Waits for the front of the line, and then until `attempt` succeeds. */
  wait(waitingFor: string, attempt: Attempt): Instruction {
    return withFiber((fiber) =>
      (this.places.first ? undefined : attempt(fiber)) ??
        joinLines(fiber, waitingFor, [this], [attempt])
    );
  }
}

/** Parks a fiber in several lines, until the attempt for one of them succeeds. */
export function joinLines(
  fiber: Runner,
  waitingFor: string,
  lines: readonly Line[],
  attempts: readonly Attempt[],
): undefined {
  const places = lines.map((line) => {
    const place: Place = { fiber, before: undefined, after: undefined };
    line.places.add(place);
    return place;
  });
  const leave = (): void =>
    lines.forEach((line, index) => {
      const wasFirst = line.places.first === places[index];
      line.places.remove(places[index]);
      // There may be enough for the next one too, or this one was woken in vain.
      if (wasFirst) line.wake();
    });
  const retry: Instruction = withFiber(() => {
    for (let index = 0; index < lines.length; index++) {
      const next = lines[index].places.first === places[index] && attempts[index](fiber);
      if (next) {
        leave();
        return next;
      }
    }
    return fiber.park(waitingFor, leave, retry);
  });
  return fiber.park(waitingFor, leave, retry);
}

// Simulations that vary who runs. What is queued ahead of the rest keeps its order, as it does in
// production: the starts of `parallel`, `race` and `fork`, a fork's head start, and cancellations.

import type { Task } from "./scheduler.ts";
import { Simulation } from "./simulation.ts";
import { MAX_STRIDE } from "./slice.ts";

/** Leaves to a subclass the choice among the tasks that no promise puts in order. */
export abstract class Shuffle extends Simulation {
  /** The tasks that may run in any order. */
  protected readonly ready: Task[] = [];
  /** While this is set, tasks join the ordered queue. */
  protected inOrder = false;

  override enqueue(task: Task): void {
    if (this.inOrder) return super.enqueue(task);
    this.ready.push(task);
    if (!this.draining) this.drainSoon();
  }

  override hurry(action: () => void): void {
    const before = this.inOrder;
    this.inOrder = true;
    super.hurry(action);
    this.inOrder = before;
  }
}

/** Takes each choice from a seed. */
export class SeededShuffle extends Shuffle {
  protected override choose(): Task | undefined {
    const { ready } = this;
    if (ready.length === 0) return undefined;
    const index = Math.floor(this.random() * ready.length);
    const task = ready[index];
    ready[index] = ready[ready.length - 1];
    ready.pop();
    return task;
  }

  protected override budgetFor(): number {
    // Mostly single steps, with some long runs: a race may need one fiber to get far ahead.
    return Math.min(Math.floor(1 / (1 - this.random())) - 1, MAX_STRIDE);
  }

  /** All the timers of one instant fire before any fiber runs, so that what they wake may race. */
  protected override fireTimer(): void {
    do super.fireTimer(); while (this.time.nextDeadline === this.time.now);
  }
}

// The contract between the runtime and a source of time.

/**
 * The source of all time in a run or a subscription. The default follows the host's monotonic
 * clock; tests pass a `VirtualClock`.
 */
export interface Clock {
  /** The time in milliseconds. It never goes back. */
  now(): number;
  /**
   * Calls `task` after `ms`, and again every `ms` if `repeat` is set. Timers fire in deadline
   * order, and ties in the order first scheduled.
   */
  schedule(ms: number, task: () => void, repeat?: boolean): Timer;
}

/** A task that a `Clock` will call. */
export interface Timer {
  /** Stops the task from being called again. */
  cancel(): void;
}

/**
 * What is still at work on a virtual clock: schedulers that have tasks, and fibers that wait for
 * the outside world. Any other clock has no such set.
 */
export function busyOn(clock: Clock): Set<unknown> | undefined {
  return Reflect.get(clock, "busy");
}

import { type AnyExit, isProblem, payloadOf } from "./_instruction.ts";
import { RealClock } from "./_real_clock.ts";
import type { Clock, Timer } from "./clock.ts";
import type { RunOptions } from "./run_options.ts";

/** How long a run may keep the thread before the host gets a turn. */
const SLICE_MS = 5;
/** The most steps between two readings of the time, which costs as much as several steps. */
export const MAX_STRIDE = 1024;

/**
 * Steps that a run takes before it looks at the time, so that a short start is always synchronous.
 */
const FIRST_STEPS = 16;

export interface Task {
  run(): void;
  /** The task behind it in the queue. */
  next?: Task | undefined;
}

/** Resolves after the host's timers and I/O have had a turn. Browsers clamp `setTimeout(0)`. */
export function hostTurn(): Promise<void> {
  return new Promise((resolve) => {
    // A fresh channel each time: Node drains a reused port without letting timers run.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      // Deno frees neither port until it is closed.
      port1.close();
      port2.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** Runs the tasks of one run or subscription, one at a time, in slices of real time. */
export class Scheduler {
  /**
   * Steps left before `turnIsOver` must be asked. Every loop that may be endless counts it down.
   */
  budget = FIRST_STEPS;
  /** Set by `runSync`, which cannot give the host a turn. */
  blocking = false;
  /** Whether the code that runs now was called by this scheduler. */
  draining = false;
  /** Every live fiber, kept only under simulation. */
  declare fibers?: Set<unknown>;
  /**
   * A virtual clock keeps the set of what is still at work on it: a scheduler while it has tasks,
   * and a fiber that waits for the outside world.
   */
  readonly clock: Clock & { readonly busy?: Set<unknown> };

  readonly #onUnhandled: (error: unknown) => void;
  #first: Task | undefined;
  #last: Task | undefined;
  #stride = 1;
  #checkedAt = 0;
  #sliceEnd = 0;
  /** Set while the host is having its turn. */
  #resting = false;
  #wake: (() => void) | undefined;

  constructor({ clock = new RealClock(), onUnhandled = console.error }: RunOptions) {
    this.clock = clock;
    this.#onUnhandled = onUnhandled;
    this.#listen();
  }

  /** A number from 0 up to 1. A simulation draws it from its seed. */
  random(): number {
    return Math.random();
  }

  /** Hands over the failure or defect, if any, of an Exit that nobody will see. */
  report(exit: AnyExit): void {
    try {
      if (isProblem(exit)) this.#onUnhandled(payloadOf(exit));
    } catch (thrown) {
      console.error(payloadOf(exit), thrown);
    }
  }

  /** Queues a task. It never runs inside this call. */
  enqueue(task: Task): void {
    if (this.#first) this.#last!.next = task;
    else this.#first = task;
    this.#last = task;
    if (this.draining) return;
    this.clock.busy?.add(this);
    this.#wake?.();
    this.#wake = undefined;
  }

  /** Calls `action`, and puts the tasks that it queues in front of the others. */
  hurry(action: () => void): void {
    const first = this.#first;
    const last = this.#last;
    this.#first = undefined;
    action();
    if (!first) return;
    if (this.#first) this.#last!.next = first;
    else this.#first = first;
    this.#last = last;
  }

  /**
   * Prepares the next wake-up. A promise's callback runs in the async context in which it was
   * attached, so this run keeps its own `AsyncLocalStorage` even when another run wakes it.
   */
  #listen(): void {
    new Promise<void>((resolve) => this.#wake = resolve).then(() => {
      this.#listen();
      this.#drain();
    });
  }

  /**
   * Begins a slice: calls `action`, then runs what is queued. For the start of a run, and for
   * timers.
   */
  enter(action?: () => void): void {
    if (this.draining) return action?.();
    this.#sliceEnd = (this.#checkedAt = performance.now()) + SLICE_MS;
    this.#drain(action);
  }

  /** Sets a timer on the run's clock, after which the tasks that `action` queues run at once. */
  after(ms: number, action: () => void, repeat?: boolean): Timer {
    return this.clock.schedule(ms, () => this.enter(action), repeat);
  }

  /** Renews the budget, and tells the running task whether to queue itself and return. */
  turnIsOver(): boolean {
    const now = performance.now();
    // The stride shrinks when steps are slow, so that a slice does not overrun by much.
    this.budget = this.#stride = now - this.#checkedAt < SLICE_MS / 8
      ? Math.min(this.#stride * 2, MAX_STRIDE)
      : 1;
    this.#checkedAt = now;
    if (now < this.#sliceEnd) return false;
    this.#sliceEnd = now + SLICE_MS;
    if (!this.blocking && !this.#resting) {
      this.#resting = true;
      hostTurn().then(() => {
        this.#resting = false;
        this.enter();
      });
    }
    return true;
  }

  #drain(action?: () => void): void {
    this.draining = true;
    this.clock.busy?.add(this);
    action?.();
    for (let task; !this.#resting && (task = this.#first);) {
      this.#first = task.next;
      task.next = undefined;
      task.run();
    }
    this.draining = false;
    if (this.#first) return;
    this.#last = undefined;
    this.clock.busy?.delete(this);
  }
}

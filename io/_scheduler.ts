import { Queue } from "../fn/_queue.ts";
import { type AnyExit, isProblem, problemOf } from "./_instruction.ts";
import { RealClock } from "./_real_clock.ts";
import type { Clock } from "./clock.ts";

/** How long a run may keep the thread before the host gets a turn. */
const SLICE_MS = 5;
/** The most steps between two readings of the time, which costs as much as several steps. */
export const MAX_STRIDE = 1024;

export interface Task {
  run(): void;
}

/** Resolves after the host's timers and I/O have had a turn. Browsers clamp `setTimeout(0)`. */
export function hostTurn(): Promise<void> {
  return new Promise((resolve) => {
    // A fresh channel each time: Node drains a reused port without letting timers run.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** The key under which a virtual clock keeps the set of what is still at work on it. */
export const ACTIVITY: unique symbol = Symbol.for("weft.activity");

/** Runs the tasks of one run or subscription, one at a time, in slices of real time. */
export class Scheduler {
  /**
   * Steps left before `turnIsOver` must be asked. Every loop that may be endless counts it down.
   */
  budget = 1;
  /** Set by `runSync`, which cannot give the host a turn. */
  blocking = false;
  /** Every live fiber, kept only under simulation. */
  fibers: Set<{ waitingFor: string }> | undefined;
  /** For a virtual clock: this scheduler while it has tasks, and each wait on the outside world. */
  readonly activity: Set<unknown> | undefined;

  readonly tasks = new Queue<Task>();
  protected stride = 1;
  #clock: Clock | undefined;
  #checkedAt = 0;
  #sliceEnd = 0;
  #overdue = false;
  #turnAsked = false;
  #draining = false;
  /** Whether a drain is under way or on its way. */
  #active = false;
  #wake: (() => void) | undefined;

  constructor(
    clock?: Clock & { [ACTIVITY]?: Set<unknown> },
    readonly onUnhandled: (error: unknown) => void = (error) => console.error(error),
  ) {
    this.#clock = clock;
    this.activity = clock?.[ACTIVITY];
  }

  get clock(): Clock {
    return this.#clock ??= new RealClock();
  }

  /** A number from 0 up to 1. A simulation draws it from its seed. */
  random(): number {
    return Math.random();
  }

  /** Hands over an error that has nowhere else to go. */
  report(error: unknown): void {
    try {
      this.onUnhandled(error);
    } catch (thrown) {
      console.error(error, thrown);
    }
  }

  /** Reports an Exit that nobody will see, if it holds a failure or a defect. */
  reportExit(exit: AnyExit): void {
    if (isProblem(exit)) this.report(problemOf(exit));
  }

  /** Queues a task. It never runs inside this call. */
  enqueue(task: Task): void {
    this.tasks.push(task);
    if (this.#active) return;
    this.#active = true;
    this.activity?.add(this);
    this.listen();
    this.#wake!();
  }

  /**
   * Prepares the next wake-up. A promise's callback runs in the async context in which it was
   * attached, so this run keeps its own `AsyncLocalStorage` even when another run wakes it.
   */
  listen(): void {
    if (this.#wake) return;
    new Promise<void>((resolve) => this.#wake = resolve).then(() => {
      this.#wake = undefined;
      this.listen();
      this.#drain();
    });
  }

  /** Calls `action`, then runs what it queued. For the start of a run, and for timers. */
  enter(action: () => void): void {
    if (this.#draining) return action();
    this.#sliceEnd = (this.#checkedAt = performance.now()) + SLICE_MS;
    this.#active = true;
    this.#drain(action);
  }

  /** Renews the budget, and tells the running task whether to queue itself and return. */
  turnIsOver(): boolean {
    const now = performance.now();
    // The stride shrinks when steps are slow, so that a slice does not overrun by much.
    const quick = now - this.#checkedAt < SLICE_MS / 8;
    this.budget = this.stride = quick ? Math.min(this.stride * 2, MAX_STRIDE) : 1;
    this.#checkedAt = now;
    if (now < this.#sliceEnd) return false;
    this.#sliceEnd = now + SLICE_MS;
    this.#overdue = !this.blocking;
    return true;
  }

  protected nextTask(): Task {
    return this.tasks.shift();
  }

  #drain(action?: () => void): void {
    this.#draining = true;
    this.activity?.add(this);
    try {
      action?.();
      while (this.tasks.size && !this.#overdue) this.nextTask().run();
    } finally {
      this.#draining = false;
    }
    if (this.tasks.size) return this.#giveWay();
    this.#active = false;
    this.activity?.delete(this);
  }

  #giveWay(): void {
    if (this.#turnAsked) return;
    this.#turnAsked = true;
    hostTurn().then(() => {
      this.#turnAsked = this.#overdue = false;
      this.#sliceEnd = (this.#checkedAt = performance.now()) + SLICE_MS;
      this.#drain();
    });
  }
}

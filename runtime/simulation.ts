// The production scheduler in virtual time. Real time decides nothing in it: turns end by the count
// of steps, and what the outside world sends is taken in only between rounds.

import type { Clock } from "./clock.ts";
import { describeAll } from "./dump.ts";
import { DeadlockError } from "./errors.ts";
import type { AnyExit } from "./exit.ts";
import type { Runner } from "./fiber.ts";
import { afterRealTime, hostTurn } from "./host.ts";
import type { Instruction } from "./instruction.ts";
import { seededRandom } from "./random.ts";
import { LONGEST_TIMEOUT } from "./real_clock.ts";
import { rootFiber } from "./run.ts";
import type { RunOptions } from "./run_options.ts";
import { Scheduler, type Task } from "./scheduler.ts";
import { MAX_STRIDE } from "./slice.ts";
import { isFiber, type VirtualTime } from "./virtual_time.ts";
import { THE_OUTSIDE } from "./wait.ts";

/** How many steps and timers pass between two turns for the host. */
const WORK_PER_ROUND = 2 ** 16;
/** What a task or a timer counts as, in steps. */
const TASK_COST = 16;
/** How many quiet microtasks in a row show that no settled promise is still on its way. */
const QUIET_MICROTASKS = 32;

export interface Outcome {
  readonly exit: AnyExit;
  readonly elapsed: number;
}

/** Runs tasks in the order that production would, if no slice ever ended early. */
export class Simulation extends Scheduler {
  override readonly fibers = new Set<Runner>();
  protected readonly time: VirtualTime;
  declare root: Runner | undefined;
  protected outcome: Outcome | undefined;
  readonly #random: () => number;
  /** What is left of this round. */
  #work = WORK_PER_ROUND;
  /** Counts the tasks that were queued from outside. */
  #arrivals = 0;
  #onArrival: (() => void) | undefined;
  #isOver = false;

  constructor(options: RunOptions & { readonly clock: Clock }, seed = 0) {
    super(options);
    this.time = this.busy as VirtualTime; // Callers pass a VirtualClock.
    this.#random = seededRandom(seed);
  }

  override random(): number {
    return this.#random();
  }

  override branch(): Scheduler {
    return this;
  }

  /** Only `play` runs tasks. */
  override open(): boolean {
    return false;
  }

  protected override drainSoon(): void {
    // A value that comes to a cancelled acquisition after the end must still be released.
    if (this.#isOver) return super.drainSoon();
    this.#arrivals++;
    this.#onArrival?.();
  }

  override turnIsOver(): boolean {
    return true;
  }

  /** Picks a task when none is due by the order that Weft promises. */
  protected choose(): Task | undefined {
    return undefined;
  }

  /** How many steps beyond the first `task` may take before its turn is over. */
  protected budgetFor(_task: Task): number {
    return MAX_STRIDE;
  }

  protected override nextTask(): Task | undefined {
    if (this.#work <= 0) return undefined;
    const task = super.nextTask() ?? this.choose();
    if (!task) return undefined;
    this.grant(this.budgetFor(task));
    this.#work -= TASK_COST + (this.budget >> 4);
    return task;
  }

  /** Runs `source` to its end, and then stops the fibers that it let go. */
  async play(source: Instruction, patience: number): Promise<Outcome> {
    const { time } = this;
    const began = time.now;
    let deadlock: DeadlockError | undefined;
    rootFiber(source, this, this.options.signal, (exit) => {
      this.outcome = { exit, elapsed: time.now - began };
      // Nobody is left to move the clock for fibers that were let go.
      this.cancelAll();
    })?.wake();

    for (this.drain(); this.fibers.size > 0; this.drain()) {
      if (this.#work <= 0) {
        await hostTurn();
        this.#work = WORK_PER_ROUND;
      } else if (this.stopsForPromises()) await this.#letPromisesSettle();
      else if (time.size > 0) await this.#awaitOutside(patience);
      else if (time.nextDeadline < Infinity) this.fireTimer();
      else if (await this.isStuck()) {
        // A second deadlock is one in the cleanup of the first, and nothing more can be done.
        if (deadlock) break;
        deadlock = this.deadlockError();
        this.root!.cancel();
      }
      if (this.outcome) this.cancelAll();
    }
    this.#isOver = true;
    this.#work = Infinity;
    if (!deadlock) return this.outcome!;
    if (this.outcome) this.report(this.outcome.exit);
    throw deadlock;
  }

  /** Whether to let in what needs only microtasks, and then to look for tasks again. */
  protected stopsForPromises(): boolean {
    return false;
  }

  protected deadlockError(): DeadlockError {
    const fibers = [...this.fibers];
    const waiting = fibers.map((fiber) => fiber.wait?.what ?? "its fibers");
    return new DeadlockError(waiting, describeAll(fibers));
  }

  protected cancelAll(): void {
    for (const fiber of this.fibers) fiber.cancel();
  }

  protected fireTimer(): void {
    this.#work -= TASK_COST;
    this.draining = true;
    this.time.fireNext();
  }

  /** Holds time still for the outside world, until something arrives or patience runs out. */
  async #awaitOutside(patience: number): Promise<void> {
    const { time } = this;
    if (await this.#letPromisesSettle() || time.size === 0) return;
    if (await this.awaitArrival(patience)) return;
    for (const member of time) if (isFiber(member)) time.delete(member);
  }

  /** Lets in all that needs only microtasks, and tells whether there was any. */
  async #letPromisesSettle(): Promise<boolean> {
    const before = this.#arrivals;
    for (let quiet = 0, seen = before; quiet < QUIET_MICROTASKS; quiet++) {
      await undefined;
      if (this.#arrivals === seen) continue;
      if (this.time.size === 0) break;
      seen = this.#arrivals;
      quiet = 0;
    }
    return this.#arrivals > before;
  }

  /** Resolves when a task is queued or other work on the clock ends, or with `false` after `ms`. */
  protected awaitArrival(ms: number): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (arrived: boolean): void => {
        this.#onArrival = this.time.onLeave = undefined;
        cancelTimer?.();
        resolve(arrived);
      };
      const cancelTimer = ms <= LONGEST_TIMEOUT
        ? afterRealTime(ms, () => finish(false))
        : undefined;
      this.#onArrival = this.time.onLeave = () => finish(true);
    });
  }

  protected get waitsForOutside(): boolean {
    return [...this.fibers].some((fiber) => fiber.wait?.what === THE_OUTSIDE);
  }

  protected async isStuck(): Promise<boolean> {
    if (this.waitsForOutside) return !await this.awaitArrival(Infinity);
    // Plain code may be about to wake a fiber, from a promise that is already settled.
    const before = this.#arrivals;
    await hostTurn();
    return this.#arrivals === before && this.time.size === 0 && this.time.nextDeadline === Infinity;
  }
}

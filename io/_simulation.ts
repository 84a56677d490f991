import { typed } from "../fn/_typed.ts";
import type { Runner } from "./_fiber.ts";
import type { AnyExit, Instruction } from "./_instruction.ts";
import { start } from "./_run.ts";
import { hostTurn, MAX_STRIDE, Scheduler, type Task } from "./_scheduler.ts";
import { isFiber, type VirtualTime } from "./_virtual_time.ts";
import { THE_OUTSIDE } from "./_wait.ts";
import { DeadlockError } from "./errors.ts";
import type { RunOptions } from "./run_options.ts";

/** How many timers fire between two turns for the host. */
const TIMERS_PER_TURN = 1024;

/** Numbers from 0 up to 1: a Weyl sequence through the 32-bit finalizer of MurmurHash3. */
function seededRandom(seed: number): () => number {
  let state = seed ^ Math.floor(seed / 2 ** 32);
  return () => {
    let mixed = state = (state + 0x9e3779b9) | 0;
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

/**
 * The production scheduler with its two choices, who runs and for how long, taken from a seed and
 * not from real time.
 */
export class Simulation extends Scheduler {
  override readonly fibers = new Set<Runner>();
  readonly #random: () => number;
  readonly #shuffles: boolean;

  /** Under a seed, the tasks that are ready. The queue then holds one draw for each. */
  readonly #ready: Task[] = [];

  constructor(options: RunOptions, seed: number | undefined) {
    super(options);
    this.#random = seededRandom(seed ?? 0);
    this.#shuffles = seed !== undefined;
  }

  override random(): number {
    return this.#random();
  }

  override turnIsOver(): boolean {
    return true;
  }

  override enqueue(task: Task): void {
    if (this.#shuffles) this.#ready.push(task);
    super.enqueue({
      run: () => {
        // The host still gets its turns, between tasks, where they cannot change the order.
        super.turnIsOver();
        this.budget = MAX_STRIDE;
        (this.#shuffles ? this.#draw() : task).run();
      },
    });
  }

  #draw(): Task {
    const ready = this.#ready;
    const index = Math.floor(this.random() * ready.length);
    const task = ready[index];
    ready[index] = ready.at(-1)!;
    ready.pop();
    // Mostly single steps, with some long runs: a race may need one fiber to get far ahead.
    this.budget = Math.min(Math.floor(1 / (1 - this.random())) - 1, MAX_STRIDE);
    return task;
  }

  async play(
    source: Instruction,
    signal: AbortSignal | undefined,
    patience: number,
  ): Promise<{ exit: AnyExit; elapsed: number }> {
    const time = typed<VirtualTime>(this.clock.busy); // `simulate` passes a VirtualClock.
    const began = time.now;
    let outcome: { exit: AnyExit; elapsed: number } | undefined;
    let deadlock: DeadlockError | undefined;
    const cancelAll = (): void => this.fibers.forEach((fiber) => fiber.cancel());

    const root = start(source, this, signal, (exit) => {
      outcome = { exit, elapsed: time.now - began };
      // Nobody is left to move the clock for fibers that were let go.
      cancelAll();
    });
    for (let fired = 1; this.fibers.size; fired++) {
      if (time.size) {
        if (!await time.changed(patience)) time.forEach((who) => isFiber(who) && time.delete(who));
      } else if (time.nextDeadline < Infinity) {
        this.#fireTimers(time);
        if (fired % TIMERS_PER_TURN === 0) await hostTurn();
        if (outcome) cancelAll();
      } else if (await this.#isStuck(time)) {
        // A second deadlock is one in the cleanup of the first, and nothing more can be done.
        if (deadlock) break;
        deadlock = new DeadlockError([...this.fibers].map((fiber) => fiber.waitingFor));
        root?.cancel();
      }
    }
    // The last task may have asked for a turn, whose ports a test runner would see as a leak.
    await hostTurn();
    if (!deadlock) return outcome!;
    if (outcome) this.report(outcome.exit);
    throw deadlock;
  }

  /**
   * With a seed, all the timers of one instant fire before any fiber runs, so that those may race.
   */
  #fireTimers(time: VirtualTime): void {
    this.enter(() => {
      do time.fireNext(); while (this.#shuffles && time.nextDeadline === time.now);
    });
  }

  async #isStuck(time: VirtualTime): Promise<boolean> {
    const waitsOutside = ({ waitingFor }: Runner): boolean => waitingFor === THE_OUTSIDE;
    if ([...this.fibers].some(waitsOutside)) return !await time.changed(Infinity);
    // Plain code may be about to wake a fiber, from a promise that is already settled.
    const woken = time.changed(Infinity);
    return await Promise.race([woken.then(() => false), hostTurn().then(() => !time.size)]);
  }
}

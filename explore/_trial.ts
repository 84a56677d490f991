// One run of a search: a schedule, with the faults that its director asks for, and a verdict.

import type { Timer } from "../runtime/clock.ts";
import type { DeadlockError } from "../runtime/errors.ts";
import { type AnyExit, isProblem, payloadOf } from "../runtime/exit.ts";
import { hostTurn } from "../runtime/host.ts";
import type { Instruction } from "../runtime/instruction.ts";
import type { Probe, Purpose } from "../runtime/scheduler.ts";
import { type Actor, momentOf } from "./_actors.ts";
import type { Director, Fault, Plan } from "./_decisions.ts";
import type { Journal } from "./_journal.ts";
import type { Patience } from "./_patience.ts";
import { comesOfTimeout, type Problem } from "./_problems.ts";
import { Schedule } from "./_schedule.ts";

/** What all the runs of a search share. */
export interface Setting {
  readonly source: Instruction;
  readonly maxSteps: number;
  readonly patience: Patience;
}

interface Timeout {
  readonly owner: Actor;
  readonly ms: number;
  readonly expire: () => void;
}

/** Past half of its steps, a run that is never at rest gets a timer after each so many. */
const STEPS_PER_TIMER = 100;

export class Trial extends Schedule implements Probe {
  override readonly probe: Probe = this;
  /** The first thing that went wrong. */
  problem: Problem | undefined;
  /** Whether it gave up on a promise or callback. */
  ranOutOfPatience = false;

  readonly #setting: Setting;
  readonly #timeouts = new Map<Timer | undefined, Timeout>();
  /** What ends the holding back of each late promise. */
  readonly #held: (() => void)[] = [];
  /** A fault that was decided during a turn, and strikes when that has ended. */
  #strike: (() => void) | undefined;
  /**
   * Whether a fault has upset the program's timing, and whether one has stopped some of its work.
   */
  #upsetTiming = false;
  #stoppedWork = false;
  #timerAt: number;
  #delayedUntil = 0;
  #wasStopped = false;
  #isDone = false;

  constructor(setting: Setting, director: Director, journal?: Journal) {
    super(director, journal);
    this.#setting = setting;
    this.#timerAt = setting.maxSteps / 2;
  }

  get plan(): Plan {
    return { seed: this.director.seed, decisions: this.decisions };
  }

  async run(): Promise<this> {
    try {
      await this.play(this.#setting.source, Infinity);
    } catch (thrown) {
      if (!this.problem) throw thrown;
    }
    this.#judgeOutcome();
    this.#isDone = true;
    for (const release of this.#held) release();
    return this;
  }

  // Faults

  /** Faults stop once the run's verdict is in, so that its cleanup is left in peace. */
  get #isOpen(): boolean {
    return !this.problem && !this.outcome;
  }

  #inject(kind: Fault, at: number, value?: number): void {
    this.decide(kind, at, value);
    this.#upsetTiming ||= kind !== "cancel";
    this.#stoppedWork ||= kind === "cancel" || kind === "timeouts";
  }

  protected override onMoment(at: number): boolean {
    if (this.steps > this.#setting.maxSteps || this.steps > this.#timerAt) return true;
    if (!this.#isOpen || this.#strike) return false;
    this.#strike = this.#cancellationAt(at) ?? this.#earlyTimeoutAt(at);
    return this.#strike !== undefined;
  }

  #cancellationAt(at: number): (() => void) | undefined {
    if (this.root!.cancellation || !this.director.cancels(at)) return undefined;
    this.#inject("cancel", at);
    return () => {
      this.journal?.note(undefined, "the program is cancelled");
      this.hurry(() => this.root!.cancel());
    };
  }

  #earlyTimeoutAt(at: number): (() => void) | undefined {
    const pending = this.#timeouts.size;
    const index = pending > 0 ? this.director.firesTimeout(at, pending) : undefined;
    if (index === undefined || index >= pending) return undefined;
    this.#inject("timeouts", at, index);
    const { owner, ms, expire } = [...this.#timeouts.values()][index];
    return () => {
      this.journal?.note(owner, `its timeout of ${ms} ms fires early`);
      this.hurry(expire);
    };
  }

  /** The milliseconds to add to the wait that the running actor begins. */
  #delay(kind: "slow" | "late", ms: number): number {
    const actor = this.current!;
    const at = momentOf(actor, actor.waits++);
    const extra = this.#isOpen && this.director.delays(kind, at, ms);
    if (!extra) return 0;
    this.#inject(kind, at, extra);
    this.#delayedUntil = Math.max(this.#delayedUntil, this.time.now + ms + extra);
    const what = kind === "slow" ? `its sleep of ${ms} ms` : "its promise";
    this.journal?.remark(`${what} is ${extra} ms late`);
    return extra;
  }

  override wait(purpose: Purpose, ms: number, action: () => void): Timer {
    if (ms === Infinity) return this.after(ms, action);
    if (purpose === "sleep") {
      const wanted = Math.max(ms, 0);
      return this.after(wanted + this.#delay("slow", wanted), action);
    }
    const cancel = (): void => {
      this.#timeouts.delete(timer);
      timer.cancel();
    };
    const expire = (): void => {
      cancel();
      action();
    };
    const timer = this.after(ms, expire);
    this.#timeouts.set(timer, { owner: this.current!, ms, expire });
    return { cancel };
  }

  /** A timeout comes after the work that earlier timers have woken. */
  protected override get nextTimerIsLast(): boolean {
    return this.#timeouts.has(this.time.timers.earliest);
  }

  awaits(promise: PromiseLike<unknown>, wait: object): PromiseLike<unknown> {
    this.offerPromises();
    const extra = this.#delay("late", 0);
    if (!extra) return promise;
    const fiber = this.current!.fiber!;
    return Promise.resolve(promise).finally(() =>
      new Promise<void>((release) => {
        if (this.#isDone) return release();
        // From here on the fiber waits for the clock, and must not hold it still.
        if (fiber.wait === wait) this.time.delete(fiber);
        this.#held.push(release);
        this.after(extra, release);
      })
    );
  }

  protected override async awaitArrival(): Promise<boolean> {
    const { patience } = this.#setting;
    const began = performance.now();
    const arrived = patience.ms > 0
      ? await super.awaitArrival(patience.ms)
      : await hostTurn().then(() => this.ready.length > 0);
    patience.note(performance.now() - began, arrived);
    this.ranOutOfPatience ||= !arrived;
    return arrived;
  }

  // The verdict

  protected override betweenTurns(): boolean {
    const strike = this.#strike;
    this.#strike = undefined;
    strike?.();
    this.#judgeOutcome();

    const { maxSteps } = this.#setting;
    if (this.#isDone) return true;
    if (this.steps > maxSteps) {
      this.#stop();
    } else if (this.steps > this.#timerAt) {
      // Steps take time in production, so a loop that waits for a timer by spinning does end.
      this.#timerAt = this.steps + STEPS_PER_TIMER;
      if (this.time.nextDeadline < Infinity) {
        this.#upsetTiming = true;
        this.fireTimer();
      }
    }
    if (this.steps <= 2 * maxSteps) return true;
    // Not even its cleanup ends.
    this.fibers.clear();
    return false;
  }

  #stop(): void {
    // A heartbeat can use up the steps during a long delay, and that is not the program's doing.
    if (this.time.now >= this.#delayedUntil && !this.#wasStopped) {
      const { maxSteps } = this.#setting;
      this.#find("did not end", new RangeError(`It took more than ${maxSteps} steps`));
    }
    this.#wasStopped = this.#stoppedWork = true;
    this.cancelAll();
  }

  protected override deadlockError(): DeadlockError {
    const error = super.deadlockError();
    this.#find("deadlocked", error);
    return error;
  }

  override report(exit: AnyExit, hadNoTaker?: boolean): void {
    if (this.#isDone) return super.report(exit);
    // A pause or a stop can come between any failure and the handler that is about to take it, and
    // no program could guard against that.
    const wasOvertaken = exit.kind === "failed" && !hadNoTaker &&
      (this.#stoppedWork || this.decisions.some(({ kind }) => kind === "pause"));
    if (!wasOvertaken) this.#judge(exit, "left an error unhandled");
  }

  #judgeOutcome(): void {
    const exit = this.outcome?.exit;
    if (exit?.kind === "failed" || exit?.kind === "crashed") this.#judge(exit, exit.kind);
  }

  #judge(exit: AnyExit, kind: Problem["kind"]): void {
    const cause = payloadOf(exit);
    if (!isProblem(exit) || this.#upsetTiming && comesOfTimeout(cause)) return;
    this.#find(kind, cause);
  }

  #find(kind: Problem["kind"], cause: unknown): void {
    if (this.problem) return;
    this.problem = { kind, cause };
    this.journal?.close();
  }
}

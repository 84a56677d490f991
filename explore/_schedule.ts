// A simulation in which a director says who runs, within the orders that Weft promises.

import { doNothing } from "../internal/callbacks.ts";
import { VirtualClock } from "../io/virtual_clock.ts";
import type { Task } from "../runtime/scheduler.ts";
import { Shuffle } from "../runtime/shuffle.ts";
import { type Actor, Cast, momentOf } from "./_actors.ts";
import type { Decision, Director } from "./_decisions.ts";
import type { Journal } from "./_journal.ts";

/**
 * After this many steps, whoever has waited longest is next, as when a slice ends in production.
 */
const FAIR_SHARE = 1000;
/** A fiber that a timer wakes takes this many steps at once, which keeps timers in their order. */
const STEPS_ON_WAKING = 3;

export abstract class Schedule extends Shuffle {
  readonly decisions: Decision[] = [];
  steps = 0;
  protected readonly director: Director;
  protected readonly journal: Journal | undefined;
  declare protected readonly ready: Actor[];
  /** Who runs, or ran last. */
  protected current: Actor | undefined;

  readonly #cast = new Cast();
  #isInTurn = false;
  #fairAt = FAIR_SHARE;
  #isFiringTimer = false;
  /** Whether code has run since promises were last let in, and whether they are next. */
  #mayHaveSettled = false;
  #promisesAreNext = false;
  /** The timers that were added before this count, and are due now, are tied. */
  #tiedBefore = 0;

  // In production a timer or a promise can come between any two steps. So these two stand among
  // the ready actors, and the plain run takes them last.
  readonly #tiedTimer = this.#cast.of({ run: () => this.#fireTied() }, undefined);
  readonly #promises = this.#cast.of({ run: doNothing }, undefined);

  constructor(director: Director, journal: Journal | undefined) {
    super({ clock: new VirtualClock() }, director.seed);
    this.director = director;
    this.journal = journal;
  }

  /** Called at each moment of an actor. If it gives `true`, the actor's turn ends there. */
  protected abstract onMoment(at: number): boolean;
  /** Called when no task is running. If it gives `false`, none runs again. */
  protected abstract betweenTurns(): boolean;
  /** Whether the earliest timer must wait until all else is at rest. */
  protected abstract get nextTimerIsLast(): boolean;

  protected decide(kind: Decision["kind"], at: number, value = 0): void {
    this.decisions.push({ kind, at, value });
  }

  get #moment(): number {
    return this.current ? momentOf(this.current, this.current.steps) : 0;
  }

  #step(actor: Actor): boolean {
    this.steps++;
    actor.steps++;
    return !this.inHeadStart && this.onMoment(this.#moment);
  }

  override enqueue(task: Task): void {
    const actor = this.#cast.of(task, this.current);
    if (this.#isFiringTimer) actor.safeUntil = actor.steps + STEPS_ON_WAKING + 1;
    super.enqueue(this.inOrder ? task : actor);
  }

  override enqueueFirst(task: Task): void {
    const actor = this.#cast.of(task, this.current);
    actor.isSpare = actor.steps === 0 && actor !== this.current;
    super.enqueueFirst(task);
  }

  beginsEntrant(index: number): void {
    this.current = this.#cast.entrant(this.current!, index);
    this.journal?.beginEntrant(this.current);
  }

  protected override budgetFor(): number {
    return 0;
  }

  override turnIsOver(): boolean {
    this.grant(0);
    const { current, ready, firstTask } = this;
    if (!current || !this.#isInTurn) return true;
    this.journal?.step();
    if (!this.#step(current) && this.steps < this.#fairAt) {
      if (this.inHeadStart || current.steps < current.safeUntil) return false;
      if (ready.length === 0 && !firstTask) return false;
      const starter = firstTask && this.#cast.of(firstTask, current);
      if (!this.director.pauses(this.#moment, current, ready, starter)) return false;
      this.decide("pause", this.#moment);
    }
    this.#isInTurn = false;
    this.journal?.endTurn(true);
    return true;
  }

  protected override nextTask(): Task | undefined {
    if (this.#isInTurn) {
      this.#isInTurn = false;
      this.journal?.endTurn(false);
      this.#step(this.current!);
    }
    const task = this.betweenTurns() ? super.nextTask() : undefined;
    if (!task) return undefined;
    const actor = this.current = this.#cast.of(task, this.current);
    // A fault may come between a wait's end and what follows it.
    this.#step(actor);
    this.betweenTurns();
    this.#isInTurn = this.#mayHaveSettled = true;
    this.journal?.beginTurn(actor);
    return task;
  }

  protected override choose(): Task | undefined {
    const { ready } = this;
    let next = ready.find((actor) => actor !== this.#tiedTimer && actor !== this.#promises);
    if (!next) {
      ready.length = 0;
      return undefined;
    }
    if (this.steps >= this.#fairAt) {
      this.#fairAt = this.steps + FAIR_SHARE;
      next = ready[0];
      next.priority = this.steps;
    } else if (ready.length > 1) {
      const chosen = this.director.next(this.#moment, ready) ?? next;
      if (chosen !== next) this.decide("next", this.#moment, chosen.id);
      next = chosen;
    }
    ready.splice(ready.indexOf(next), 1);
    if (next !== this.#promises) return next.task;
    this.current = next;
    next.steps++;
    this.#promisesAreNext = true;
    return undefined;
  }

  /** Lets promises in before the ready actors have all had their turn, if the director likes. */
  protected offerPromises(): void {
    if (!this.ready.includes(this.#promises)) this.ready.push(this.#promises);
  }

  /**
   * Always before time moves: even a promise that nobody waits for may have something to release.
   */
  protected override stopsForPromises(): boolean {
    const stops = this.#mayHaveSettled || this.#promisesAreNext;
    this.#mayHaveSettled = this.#promisesAreNext = false;
    return stops;
  }

  protected override fireTimer(): void {
    this.#tiedBefore = this.time.timers.added;
    this.#fire();
  }

  #fire(): void {
    this.#isFiringTimer = this.#mayHaveSettled = true;
    this.hurry(() => super.fireTimer());
    this.#isFiringTimer = false;
    if (this.#hasTie && !this.ready.includes(this.#tiedTimer)) this.ready.push(this.#tiedTimer);
  }

  #fireTied(): void {
    if (this.#hasTie) this.#fire();
  }

  get #hasTie(): boolean {
    const timer = this.time.timers.earliest;
    return timer?.deadline === this.time.now && timer.order < this.#tiedBefore &&
      !this.nextTimerIsLast;
  }
}

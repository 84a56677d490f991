// The event engine. A producer calls `next` and `end` directly; all else that it needs, the clock,
// pausing, and teardown, comes from its context. Contexts form a tree, one for each stage.

import { checkKind, type Kind } from "../fn/_check.ts";
import { type Linked, List } from "../fn/_list.ts";
import { CUSTOM, type Node, node, nodeOf } from "../fn/_pipeline.ts";
import { Group } from "../io/_fiber.ts";
import {
  type AnyExit,
  crashed,
  type Instruction,
  isProblem,
  payloadOf,
  SUCCEEDED,
} from "../io/_instruction.ts";
import type { Scheduler } from "../io/_scheduler.ts";
import type { Timer } from "../io/clock.ts";

export const EVENT: Kind = { tag: "weft.Event", name: "an Event (see Event.of and Event.fromIO)" };

export type Next = (value: unknown) => unknown;
export type Producer = (next: Next, end: () => void, context: Context) => void;

export const producing = (producer: Producer): Node => node(CUSTOM, undefined, producer);

/** The node of an operator's argument, if that is an Event. */
export function operand(operator: string, event: unknown): Node {
  return nodeOf(checkKind(EVENT, operator, event));
}

interface Waiter extends Linked<Waiter> {
  wake(): void;
}

export class Context {
  open = true;
  /** Whether the stage that owns this context wants nothing for now. */
  held = false;
  #teardowns: Set<() => void> | undefined;
  /** Sources, here or further in, that wait for the hold to end. */
  #waiters: List<Waiter> | undefined;
  #waking = false;
  readonly #forget: (() => void) | undefined;

  constructor(readonly run: Run, readonly depth: number, readonly outer?: Context) {
    this.#forget = outer?.onStop(() => this.stop());
  }

  inner(): Context {
    return new Context(this.run, this.depth + 1, this);
  }

  /** Calls `teardown` when the context stops, or now if it has. Returns a way to call that off. */
  onStop(teardown: () => void): () => void {
    if (this.open) (this.#teardowns ??= new Set()).add(teardown);
    else this.#tearDown(teardown);
    return () => this.#teardowns?.delete(teardown);
  }

  stop(): void {
    if (!this.open) return;
    const teardowns = this.#teardowns;
    this.open = false;
    this.held = true;
    this.run.budget = 0;
    this.#teardowns = undefined;
    this.#forget?.();
    if (teardowns) { for (const teardown of [...teardowns].reverse()) this.#tearDown(teardown); }
  }

  #tearDown(teardown: () => void): void {
    try {
      teardown();
    } catch (defect) {
      this.run.scheduler.report(crashed(defect));
    }
  }

  /** The way in from outside: a throw ends this subscription, and does not reach the caller. */
  guard(action: () => void): void {
    try {
      if (this.open) action();
    } catch (defect) {
      this.run.finish(crashed(defect));
    }
  }

  /** The nearest context that holds this one up. While there is none, sources may go on. */
  holder(): Context | undefined {
    let context = this.held ? this : this.outer;
    while (context !== undefined && !context.held) context = context.outer;
    return context;
  }

  hold(held: boolean): void {
    if (!this.open) return;
    this.held = held;
    this.run.budget = 0;
    if (this.#waking) return;
    this.#waking = true;
    for (let waiter; !this.held && (waiter = this.#waiters?.first);) waiter.wake();
    this.#waking = false;
  }

  /** Calls `action` as soon as nothing holds this context up, unless it stops first. */
  whenFree(action: () => void): void {
    const holder = this.holder();
    if (!holder) return action();
    const waiters = holder.#waiters ??= new List();
    const waiter: Waiter = {
      wake: () => {
        forget();
        waiters.remove(waiter);
        this.guard(() => this.whenFree(action));
      },
    };
    waiters.add(waiter);
    const forget = this.onStop(() => waiters.remove(waiter));
  }

  /** Sets a timer that stops with the context. Returns a way to cancel it. */
  after(ms: number, action: () => void, repeat?: boolean): () => void {
    const { scheduler, isPartOfIO } = this.run;
    let timer: Timer | undefined;
    let cancelled = !this.open;
    const cancel = (): void => {
      cancelled = true;
      forget?.();
      timer?.cancel();
    };
    const fire = (): void => {
      if (!repeat) cancel();
      this.guard(action);
    };
    const set = (): unknown => cancelled || (timer = scheduler.after(ms, fire, repeat));
    const forget = this.open ? this.onStop(cancel) : undefined;
    // The host calls a timer back in the async context that set it. If that were an emitter's, the
    // fibers that share this clock would go on in it.
    if (isPartOfIO && !scheduler.draining) scheduler.enqueue({ run: set });
    else set();
    return cancel;
  }

  /** Runs an IO in a fiber that is cancelled with the context, and calls `end` if it succeeds. */
  fork(program: Instruction, end: () => void): void {
    const fiber = this.run.fibers.spawn(program, (exit) => {
      forget();
      if (!isProblem(exit)) this.guard(end);
      else if (this.open) this.run.finish(crashed(payloadOf(exit)));
      else this.run.scheduler.report(exit);
    });
    const forget = this.onStop(() => fiber.cancel());
  }
}

/** One subscription: the root of a tree of contexts. */
export class Run {
  readonly context: Context;
  readonly fibers: Group;
  /** Whether it shares its scheduler with the run of an IO. */
  isPartOfIO = false;
  /**
   * An array is emitted while this lasts. Each hold and stop zeroes it, so the loop checks one
   * number and not a chain of contexts.
   */
  budget = 0;
  #exit = SUCCEEDED;
  /** Cleanups that must end before `onDone`. The first is that of the run's own fibers. */
  #owed = 1;

  constructor(readonly scheduler: Scheduler, readonly onDone: (exit: AnyExit) => void, depth = 0) {
    this.context = new Context(this, depth);
    this.fibers = new Group(scheduler);
  }

  finish(exit: AnyExit): void {
    if (!this.context.open) return this.scheduler.report(exit);
    this.#exit = exit;
    this.context.stop();
    this.fibers.cancel(() => this.#settle());
  }

  /** Makes `onDone` wait until the returned function is called. */
  owe(): () => void {
    this.#owed++;
    return () => this.#settle();
  }

  #settle(): void {
    if (!--this.#owed) this.onDone(this.#exit);
  }
}

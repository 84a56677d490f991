// Sources that push when they please, and sharing one source among many listeners.

import type { Node } from "../fn/_pipeline.ts";
import { Queue } from "../fn/_queue.ts";
import { type AnyExit, CANCELLED, isProblem, SUCCEEDED } from "../io/_instruction.ts";
import { END } from "../io/_pull.ts";
import { type Context, type Next, type Producer, producing, Run } from "./_context.ts";

interface Listener {
  readonly next: Next;
  readonly end: () => void;
  readonly context: Context;
  /** How many values had been emitted when it joined. It gets only later ones. */
  readonly joinedAt: number;
}

/** Gives each value to every listener before it gives the next, even if a listener emits. */
export class Hub {
  readonly listeners = new Set<Listener>();
  readonly #waiting = new Queue<unknown>();
  #emitted = 0;
  #exit: AnyExit | undefined;

  readonly join: Producer = (next, end, context) => {
    if (this.#exit) return end();
    const listener = { next, end, context, joinedAt: this.#emitted };
    this.listeners.add(listener);
    context.onStop(() => this.listeners.delete(listener));
  };

  readonly emit = (value: unknown): void => {
    if (!this.#exit) this.#deliver(value);
  };

  close(exit: AnyExit): void {
    if (this.#exit) return;
    this.#exit = exit;
    this.#deliver(END);
  }

  #deliver(latest: unknown): void {
    const waiting = this.#waiting;
    this.#emitted++;
    waiting.push(latest);
    // A value stays queued while it is delivered, so a second one means this call is nested.
    if (waiting.size > 1) return;
    for (; waiting.size; waiting.shift()) {
      const value = waiting.peek();
      const position = this.#emitted - waiting.size;
      for (const { next, end, context, joinedAt } of this.listeners) {
        if (joinedAt > position) break;
        if (value !== END) context.guard(() => next(value));
        else if (isProblem(this.#exit!)) context.run.finish(this.#exit!);
        else context.guard(end);
      }
    }
  }
}

export interface Controls {
  emit(value: unknown): void;
  end(): void;
}

export function created(start: (controls: Controls, context: Context) => unknown): Node {
  return producing((next, end, context) => {
    const hub = new Hub();
    hub.join(next, end, context);
    const teardown = start({ emit: hub.emit, end: () => hub.close(SUCCEEDED) }, context);
    if (typeof teardown === "function") context.onStop(() => teardown());
  });
}

/** One run of a shared source. It uses the clock of the listener that started it. */
class Sharing {
  readonly hub = new Hub();
  readonly run: Run;
  /** The listeners that are not ready for more. */
  readonly #slow = new Set<Context>();
  #onDone: (() => void) | undefined;

  constructor(first: Context) {
    const { scheduler } = first.run;
    this.run = new Run(scheduler, (exit) => {
      if (!this.hub.listeners.size) scheduler.reportExit(exit);
      this.hub.close(exit);
      this.#onDone?.();
    });
  }

  readonly emit = (value: unknown): void => {
    this.hub.emit(value);
    for (const { context } of this.hub.listeners) {
      if (!context.holder() || this.#slow.has(context)) continue;
      this.#slow.add(context);
      this.run.context.hold(true);
      context.whenFree(() => this.#catchUp(context));
    }
  };

  #catchUp(context: Context): void {
    if (this.#slow.delete(context)) this.run.context.hold(this.#slow.size > 0);
  }

  leave(context: Context): void {
    if (this.hub.listeners.size) return this.#catchUp(context);
    if (!this.run.context.open) return;
    this.#onDone = context.run.owe();
    this.run.finish(CANCELLED);
  }
}

export function shared(source: Node): Node {
  let current: Sharing | undefined;
  return producing((next, end, context) => {
    const running = current?.run.context.open;
    const sharing = current = running ? current! : new Sharing(context);
    // Teardowns run newest first, so the hub has dropped the listener by the time this one runs.
    context.onStop(() => sharing.leave(context));
    sharing.hub.join(next, end, context);
    if (!running) sharing.run.start(source, sharing.emit);
  });
}

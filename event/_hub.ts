// Sources that push when they please.

import type { Node } from "../fn/_pipeline.ts";
import { Queue } from "../fn/_queue.ts";
import { type AnyExit, isProblem, SUCCEEDED } from "../io/_instruction.ts";
import { END } from "../io/_pull.ts";
import { type Context, type Next, type Producer, producing } from "./_context.ts";
import type { Controls } from "./controls.ts";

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

export function created(start: (controls: Controls<unknown>) => unknown): Node {
  return producing((next, end, context) => {
    const hub = new Hub();
    let controller: AbortController | undefined;
    hub.join(next, end, context);
    const teardown = start({
      emit: hub.emit,
      end: () => hub.close(SUCCEEDED),
      clock: context.run.scheduler.clock,
      // Made on demand, since a controller is dear and most producers need none.
      get signal(): AbortSignal {
        if (!controller) {
          controller = new AbortController();
          context.onStop(() => controller!.abort());
        }
        return controller.signal;
      },
    });
    if (typeof teardown === "function") context.onStop(() => teardown());
  });
}

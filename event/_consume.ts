// The ways out of an event: a handler, an IO, and a Pull.

import type { Node } from "../fn/_pipeline.ts";
import { withFiber } from "../io/_fiber.ts";
import {
  type AnyExit,
  CANCELLED,
  crashed,
  fromExit,
  type Instruction,
  isProblem,
  of,
  payloadOf,
  sync,
  unit,
} from "../io/_instruction.ts";
import { Line } from "../io/_line.ts";
import { END, type Pull } from "../io/_pull.ts";
import { schedulerFor } from "../io/_run.ts";
import { type Scope, scoped } from "../io/_scope.ts";
import type { RunOptions } from "../io/run_options.ts";
import { Backlog } from "./_backlog.ts";
import { type Next, Run } from "./_context.ts";
import type { BufferOptions } from "./buffer_options.ts";
import type { Subscription } from "./subscription.ts";

export function subscribe(event: Node, handler: Next, options: RunOptions): Subscription {
  const scheduler = schedulerFor("subscribe", options);
  const { signal } = options;
  let watched = false;
  let run: Run;
  const unsubscribe = (): void => run.finish(CANCELLED);
  const done = new Promise<void>((resolve, reject) => {
    run = new Run(scheduler, (exit) => {
      signal?.removeEventListener("abort", unsubscribe);
      if (isProblem(exit)) reject(payloadOf(exit));
      else resolve();
    });
  });
  done.catch((defect) => watched || scheduler.report(crashed(defect)));

  signal?.addEventListener("abort", unsubscribe);
  if (signal?.aborted) unsubscribe();

  scheduler.enter(() => run.start(event, (value) => run.context.open && handler(value)));
  return {
    unsubscribe,
    [Symbol.dispose]: unsubscribe,
    get done(): Promise<void> {
      watched = true;
      return done;
    },
  };
}

/** A subscription that belongs to a scope, and whose end a fiber can wait for. */
class Attached {
  readonly line = new Line();
  readonly run: Run;
  #exit: AnyExit | undefined;
  #seen = false;

  constructor(scope: Scope) {
    const { scheduler } = scope;
    this.run = new Run(scheduler, (exit) => {
      this.#exit = exit;
      this.line.wake();
    });
    scope.add(() => {
      this.run.finish(CANCELLED);
      return this.line.wait("an event's cleanup", () => {
        if (this.#exit && !this.#seen) scheduler.report(this.#exit);
        return this.#exit && unit;
      });
    });
  }

  /** Once the subscription is over, gives `END` or raises its defect. */
  ending(): Instruction | undefined {
    if (!this.#exit) return undefined;
    this.#seen = true;
    return isProblem(this.#exit) ? fromExit(this.#exit) : of(END);
  }
}

export function consume(event: Node, push: Next): Instruction {
  return scoped((scope) =>
    withFiber((fiber) => {
      const attached = new Attached(scope);
      const { run } = attached;
      // The fiber acts on a cancellation only on its turn, and nothing may be delivered till then.
      fiber.onInterrupt = () => run.finish(CANCELLED);
      fiber.defer(() => sync(() => fiber.onInterrupt = undefined));
      run.start(event, push);
      return attached.line.wait("an event", () => attached.ending());
    })
  );
}

export function pullOf(event: Node, options: BufferOptions): Pull {
  return (scope) => {
    const attached = new Attached(scope);
    const { run, line } = attached;
    const backlog = new Backlog(options);
    run.start(event, (value) => {
      backlog.push(value);
      run.context.hold(true);
      line.wake();
    });
    return line.wait("an event", () => {
      if (!backlog.size) run.context.hold(false);
      return backlog.size ? of(backlog.shift()) : attached.ending();
    });
  };
}

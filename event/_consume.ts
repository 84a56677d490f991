// The ways out of an event: a handler, and an IO.

import type { Node } from "../fn/_pipeline.ts";
import { withFiber } from "../io/_fiber.ts";
import {
  CANCELLED,
  crashed,
  type Instruction,
  isProblem,
  payloadOf,
  sync,
} from "../io/_instruction.ts";
import { schedulerFor } from "../io/_run.ts";
import { scoped } from "../io/_scope.ts";
import type { RunOptions } from "../io/run_options.ts";
import { Attached } from "./_attached.ts";
import { start } from "./_connect.ts";
import { type Next, Run } from "./_context.ts";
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

  scheduler.enter(() => start(run, event, (value) => run.context.open && handler(value)));
  return {
    unsubscribe,
    [Symbol.dispose]: unsubscribe,
    get done(): Promise<void> {
      watched = true;
      return done;
    },
  };
}

export function consume(event: Node, push: Next): Instruction {
  return scoped((scope) =>
    withFiber((fiber) => {
      const attached = new Attached(scope);
      const { run } = attached;
      // The fiber acts on a cancellation only on its turn, and nothing may be delivered till then.
      fiber.onInterrupt = () => run.finish(CANCELLED);
      fiber.defer(() => sync(() => fiber.onInterrupt = undefined));
      start(run, event, push);
      return attached.line.wait("an event", () => attached.ending());
    })
  );
}

// Joining an event to what listens: directly, or through a Pull for a consumer that may be slow.

import { fuse } from "../fn/_fuse.ts";
import { CUSTOM, needsRelay, type Node } from "../fn/_pipeline.ts";
import { typed } from "../fn/_typed.ts";
import { of, SUCCEEDED } from "../io/_instruction.ts";
import type { Pull } from "../io/_pull.ts";
import { Attached } from "./_attached.ts";
import { Backlog } from "./_backlog.ts";
import type { Context, Next, Producer, Run } from "./_context.ts";
import { fromPull } from "./_sources.ts";
import type { BufferOptions } from "./buffer_options.ts";

/** Starts an event in a context of its own, which is stopped before `end` is called. */
export function connect(event: Node, context: Context, next: Next, end: () => void): void {
  if (!context.open) return;
  if (needsRelay(context.depth)) event = fromPull(pullOf(event, {}, context.depth));
  // Events never look at what a push returns.
  const [source, push] = event.kind < CUSTOM ? fuse(event, typed(next)) : [event, next];
  const producer: Producer = source.payload;
  producer(push, () => {
    if (!context.open) return;
    context.stop();
    end();
  }, context);
}

export function start(run: Run, event: Node, next: Next): void {
  const { context } = run;
  context.guard(() => connect(event, context.inner(), next, () => run.finish(SUCCEEDED)));
}

export function pullOf(event: Node, options: BufferOptions, depth?: number): Pull {
  return (scope) => {
    const attached = new Attached(scope, depth);
    const { run, line } = attached;
    const backlog = new Backlog(options);
    start(run, event, (value) => {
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

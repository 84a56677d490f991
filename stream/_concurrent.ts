// The operators that read ahead.

import type { Timer } from "../runtime/clock.ts";
import { type AnyExit, crashed, isProblem } from "../runtime/exit.ts";
import type { Runner } from "../runtime/fiber.ts";
import { apply, fromExit, type Instruction, sync } from "../runtime/instruction.ts";
import type { Pull } from "../runtime/pull.ts";
import { Allowance, type Entry, Inbox, readingAhead } from "./_inbox.ts";
import type { Node } from "./_node.ts";

/** Reads every source at once, each up to `room` items ahead. */
export function merged(sources: readonly Node[], room: number): Node {
  return readingAhead((inbox) => {
    for (const source of sources) {
      const allowance = new Allowance(room);
      inbox.read(source, allowance, (item) => inbox.put(item, allowance, 1));
    }
  });
}

export function mappedConcurrently(
  source: Node,
  start: (item: never) => Instruction,
  concurrency: number,
  ordered: boolean,
): Node {
  return readingAhead((inbox) => {
    const allowance = new Allowance(concurrency);
    const onEnd = (exit: AnyExit, job: Runner): void => {
      const entry = job.tag as Entry; // See `spawn` below.
      entry.exit = exit;
      if (!ordered) inbox.entries.push(entry);
      if (isProblem(exit)) inbox.halt();
      inbox.line.wake();
    };
    inbox.read(source, allowance, (item) => {
      const entry: Entry = { exit: undefined, allowance, weight: 1 };
      if (ordered) inbox.entries.push(entry);
      inbox.jobs.spawn(apply(item, start), onEnd, entry);
    });
  });
}

export function batchedWithin(source: Node, size: number, within: number): Node {
  return readingAhead((inbox, scope) => {
    const { scheduler } = scope;
    const allowance = new Allowance(size);
    let batch: unknown[] = [];
    let timer: Timer | undefined;
    const flush = (): void => {
      timer?.cancel();
      if (batch.length) inbox.put(batch, allowance, batch.length);
      batch = [];
    };
    inbox.read(source, allowance, (item) => {
      if (batch.push(item) === size) flush();
      else if (batch.length === 1) {
        timer = scheduler.after(within, flush);
      }
    }, flush);
  });
}

/**
 * Reads on request, in a fiber of its own, so that a cancelled request loses and disturbs nothing.
 */
export function onRequest(source: Node): Pull {
  return (scope) => {
    const inbox = new Inbox(scope);
    const allowance = new Allowance(0);
    let closed = false;
    scope.add(() =>
      sync(() => {
        closed = true;
        inbox.line.wake();
      })
    );
    inbox.read(source, allowance, (item) => inbox.put(item, allowance, 0));
    return inbox.line.wait("an item from a stream", () => {
      if (closed) {
        return fromExit(crashed(new Error("Cannot call next(): the cursor is closed")));
      }
      const exit = inbox.peek();
      if (exit) inbox.take();
      else if (!allowance.room) allowance.give(1);
      return exit && fromExit(exit);
    });
  };
}

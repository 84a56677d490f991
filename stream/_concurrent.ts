// The operators that read ahead.

import type { Callback } from "../internal/callbacks.ts";
import { type AnyExit, isProblem, SUCCEEDED } from "../runtime/exit.ts";
import type { Runner } from "../runtime/fiber.ts";
import { apply, type Instruction } from "../runtime/instruction.ts";
import { Allowance, type Entry, type Inbox, readingAhead } from "./_inbox.ts";
import type { Node } from "./_node.ts";

/** Reads every source at once, each up to `room` items ahead. */
export function merged(sources: readonly Node[], room: number): Node {
  return readingAhead((inbox) => {
    for (const source of sources) forward(inbox, source, room);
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
      if (isProblem(exit)) inbox.stop(SUCCEEDED);
      inbox.line.wake();
    };
    inbox.read(source, allowance, (item) => {
      const entry: Entry = { exit: undefined, allowance, weight: 1 };
      if (ordered) inbox.entries.push(entry);
      inbox.jobs.spawn(apply(item, start), onEnd, entry);
    });
  });
}

/** Reads up to `concurrency` inner streams at once, each one item ahead. */
export function expandedConcurrently(
  source: Node,
  expand: Callback<Node>,
  concurrency: number,
): Node {
  return readingAhead((inbox) => {
    const slots = new Allowance(concurrency);
    inbox.read(source, slots, (item) => forward(inbox, expand(item), 1, () => slots.give(1)));
  });
}

function forward(inbox: Inbox, source: Node, room: number, onEnd?: () => void): void {
  const allowance = new Allowance(room);
  inbox.read(source, allowance, (item) => inbox.put(item, allowance, 1), onEnd);
}

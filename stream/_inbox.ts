// Reading ahead: fibers fill an inbox, each within its allowance, and the consumer empties it.

import type { Node } from "../fn/_pipeline.ts";
import { Queue } from "../fn/_queue.ts";
import { Group } from "../io/_fiber.ts";
import {
  type AnyExit,
  flatMap,
  fromExit,
  type Instruction,
  isProblem,
  sync,
  unit,
} from "../io/_instruction.ts";
import { Line } from "../io/_line.ts";
import { END } from "../io/_pull.ts";
import { Scope } from "../io/_scope.ts";
import { advance, closing, ENDED, PAUSED } from "./_cursor.ts";

/** How many more items one source may give before the consumer takes some. */
export class Allowance {
  readonly line = new Line();

  constructor(public room: number) {}

  give(count: number): void {
    this.room += count;
    this.line.wake();
  }
}

/** A place in the output. It has no Exit while its job runs. */
export interface Entry {
  exit: AnyExit | undefined;
  readonly allowance: Allowance;
  /** How many source items it stands for. */
  readonly weight: number;
}

const FINISHED: AnyExit = { kind: "ok", value: END };

export class Inbox {
  readonly entries = new Queue<Entry>();
  /** The consumer waits here. */
  readonly line = new Line();
  readonly readers: Group;
  readonly jobs: Group;
  /** What the sources hold. It outlives the readers, since jobs may still be using it. */
  readonly #held: Scope;
  /** A source's failure, which waits for the items that came before it. */
  #failure: AnyExit | undefined;

  constructor(scope: Scope) {
    const { scheduler } = scope;
    this.readers = new Group(scheduler);
    this.jobs = new Group(scheduler);
    this.#held = new Scope(scheduler);
    scope.add(() =>
      sync(() => {
        while (this.entries.size) scheduler.report(this.entries.shift().exit ?? FINISHED);
        scheduler.report(this.#failure ?? FINISHED);
      })
    );
    scope.add((exit) => this.#held.close(exit));
    scope.add(() => this.readers.close());
    scope.add(() => {
      this.halt();
      return this.jobs.close();
    });
  }

  /** Starts a fiber that gives each item of `source` to `onItem`, as far as `allowance` lets it. */
  read(
    source: Node,
    allowance: Allowance,
    onItem: (item: unknown) => void,
    onEnd?: () => void,
  ): void {
    const step = advance(source, (item) => {
      onItem(item);
      return --allowance.room > 0;
    }, this.#held);
    const room = allowance.line.wait(
      "a consumer",
      () => allowance.room > 0 ? step : undefined,
    );
    const loop: Instruction = flatMap(room, (step) => step === ENDED ? unit : loop);
    this.readers.spawn(loop, (exit) => {
      onEnd?.();
      this.line.wake();
      if (!isProblem(exit)) return;
      if (this.#failure) this.#held.scheduler.report(exit);
      this.#failure ??= exit;
      this.halt();
    });
  }

  /** Stops reading. What was read still arrives. */
  halt(): void {
    this.readers.cancel(() => {});
  }

  put(value: unknown, allowance: Allowance, weight: number): void {
    this.entries.push({ exit: { kind: "ok", value }, allowance, weight });
    this.line.wake();
  }

  /** The next Exit, without taking it: an item, a failure, or `END`. Nothing means "wait". */
  peek(): AnyExit | undefined {
    if (this.entries.size) return this.entries.peek().exit;
    return this.readers.fibers.first || this.jobs.fibers.first
      ? undefined
      : this.#failure ?? FINISHED;
  }

  /** Takes what `peek` showed. */
  take(): void {
    if (!this.entries.size) return this.#failure = undefined;
    const { allowance, weight } = this.entries.shift();
    allowance.give(weight);
  }
}

/** A stream of what arrives in an inbox, whose fibers `start` sets going. */
export function readingAhead(start: (inbox: Inbox, scope: Scope) => void): Node {
  return closing((push, scope) => {
    const inbox = new Inbox(scope);
    const arrival = inbox.line.wait("an item from a stream", () => inbox.peek() && unit);
    start(inbox, scope);
    return () => {
      do {
        const exit = inbox.peek();
        if (!exit) return arrival;
        inbox.take();
        if (exit.kind !== "ok") return fromExit(exit);
        if (exit.value === END) return ENDED;
        if (!push(exit.value)) return PAUSED;
      } while (--scope.scheduler.budget >= 0);
      return unit;
    };
  });
}

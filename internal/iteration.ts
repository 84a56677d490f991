// The iterator protocol, with the checks that `for…of` makes.

import { describe } from "./describe.ts";

/** Passes on what an iterator's `next` or `return` gave, if that is an object. */
export function checkStep<Step>(step: Step): Step {
  if (Object(step) === step) return step;
  throw new TypeError(
    `Cannot read an iterator: its result must be an object, got ${describe(step)}`,
  );
}

/** Whether reading it by index gives what its iterator would. */
export function isPlainArray(items: Iterable<unknown>): items is readonly unknown[] {
  return Array.isArray(items) && items[Symbol.iterator] === Array.prototype[Symbol.iterator];
}

/** An open iterator. As in `for…of`, one that has ended or thrown is not asked to return. */
export class Reading {
  readonly #iterator: Iterator<unknown>;
  readonly #next: () => IteratorResult<unknown>;
  #state: "idle" | "reading" | "closing" | "over" = "idle";

  constructor(items: Iterable<unknown>) {
    this.#iterator = items[Symbol.iterator]();
    this.#next = this.#iterator.next;
  }

  /** The next item, or `end` if there is none. */
  read(end: unknown): unknown {
    this.#state = "reading";
    const step = checkStep(this.#next.call(this.#iterator));
    if (step.done) return end;
    const { value } = step;
    this.#finishRead();
    return value;
  }

  #finishRead(): void {
    const isClosing = this.#state === "closing";
    this.#state = "idle";
    if (isClosing) this.close();
  }

  /** A running generator cannot return, so a call from its own code takes effect after the read. */
  close(): void {
    if (this.#state === "reading") this.#state = "closing";
    if (this.#state !== "idle") return;
    this.#state = "over";
    const close = this.#iterator.return;
    if (close) checkStep(close.call(this.#iterator));
  }
}

/** The key that `using` looks for. Compilers fall back on the second where a host has no symbol. */
export function disposeKey(): typeof Symbol.dispose {
  return Symbol.dispose ?? Symbol.for("Symbol.dispose");
}

/** The key that `await using` looks for. */
export function asyncDisposeKey(): typeof Symbol.asyncDispose {
  return Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
}

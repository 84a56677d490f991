// Driving the generators of `gen`: what `yield*` hands over, and how a generator is left early.

import { reject } from "./check.ts";
import { type Kind, tagOf } from "./kinds.ts";

export type AnyGenerator = Generator<unknown, unknown, unknown>;
export type Step = IteratorResult<unknown, unknown>;

/**
 * What `yield*` iterates: it yields its subject, then returns the driver's answer. It is its own
 * result object, so that a step costs one allocation.
 */
class Handover {
  declare value: unknown;
  declare done: boolean;
  declare started: boolean;

  constructor(subject: unknown) {
    this.value = subject;
    this.done = false;
    this.started = false;
  }

  next(answer: unknown): this {
    if (this.started) {
      this.value = answer;
      this.done = true;
    }
    this.started = true;
    return this;
  }
}

export function handOver<Subject, A>(subject: Subject): Iterator<Subject, A, unknown> {
  // Every driver answers a yielded subject with that subject's value.
  return new Handover(subject) as Iterator<Subject, A, unknown>;
}

/** Passes on what the body of a `gen` returned, if that is a generator. */
export function checkGenerator(operator: string, generator: unknown): AnyGenerator {
  if (tagOf(generator) !== "Generator") {
    reject(operator, "the callback's result", "a Generator", generator);
  }
  return generator as AnyGenerator; // The tag says so.
}

export function rejectYield(kind: Kind, yielded: unknown): never {
  reject("gen", "each yielded value", kind.name, yielded);
}

/** A `finally` block that has yielded, in the generator that is being left or in a helper of it. */
export interface OpenBlock {
  readonly generator: AnyGenerator;
  readonly step: Step;
}

/**
 * Returns from a generator, as far as the first `finally` block that yields. Run that block's
 * generator to its end, and then call this again.
 */
export function leave(generator: AnyGenerator): OpenBlock | undefined {
  const step = generator.return(undefined);
  return step.done ? undefined : { generator, step };
}

/** Leaves a generator through every `finally` block, each as far as its first yield. */
export function abandon(generator: AnyGenerator): void {
  while (leave(generator));
}

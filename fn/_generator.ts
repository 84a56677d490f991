import { reject, tagOf } from "./_check.ts";

export type Body<Yield = unknown> = () => Generator<Yield, unknown, unknown>;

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

export function startBody<Yield>(body: Body<Yield>): ReturnType<Body<Yield>> {
  const generator = body();
  return tagOf(generator) === "Generator"
    ? generator
    : reject("gen", "the callback's result", "a Generator", generator);
}

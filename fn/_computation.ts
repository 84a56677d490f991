// The machine behind Reader, State and Writer. A program works on one mutable cell, which holds
// the environment, the state or the log, and each run has a cell of its own.

import { checkFunction, checkKind, checkSyncFunction, type Kind, returned } from "./_check.ts";
import { type Members, snapshot } from "./_collection.ts";
import { type Body, startBody } from "./_generator.ts";
import { typed } from "./_typed.ts";
import { pair } from "./_value.ts";

export interface Cell {
  content: unknown;
}

/**
 * With a source, `step` makes the next program of the source's value. Without, it gives a value.
 */
export interface Program {
  readonly source: Program | undefined;
  readonly step: (value: never, cell: Cell) => unknown;
  /** The generator that is suspended while the source runs. */
  readonly generator: Generator | undefined;
}

/** A user's callback, whose precise type the public signature holds. */
type Step = (value: never) => unknown;
type Join = (a: never, b: never) => unknown;

export function act(f: (cell: Cell) => unknown): Program {
  return { source: undefined, step: (_, cell) => f(cell), generator: undefined };
}

export const pure = (value: unknown): Program => act(() => value);

export function bind(
  source: Program,
  step: (value: never, cell: Cell) => Program,
  generator?: Generator,
): Program {
  return { source, step, generator };
}

export function change(source: Program, f: (value: never, cell: Cell) => unknown): Program {
  return bind(source, (value, cell) => pure(f(value, cell)));
}

/** The program inside a Reader, State or Writer. The public types hide it. */
export function programOf(computation: unknown): Program {
  return typed<{ program: Program }>(computation).program;
}

export function execute(computation: unknown, cell: Cell): unknown {
  const stack: Program[] = [];
  try {
    for (let current = programOf(computation);;) {
      for (; current.source; current = current.source) stack.push(current);
      const value = current.step(typed<never>(undefined), cell);
      const frame = stack.pop();
      if (!frame) return value;
      current = typed(frame.step(typed<never>(value), cell));
    }
  } finally {
    // After a throw, the generators on the way out still get to run their `finally` blocks.
    while (stack.length) stack.pop()!.generator?.return(undefined);
  }
}

/** The shared verbs, with the checks that name one type. */
export class Verbs {
  constructor(readonly kind: Kind) {}

  #argument(operator: string, computation: unknown): Program {
    return programOf(checkKind(this.kind, operator, computation));
  }

  #returned(operator: string, computation: unknown): Program {
    return programOf(returned(this.kind, operator, computation));
  }

  map(self: unknown, f: Step): Program {
    checkFunction("map", f);
    return change(programOf(self), (value) => f(value));
  }

  flatMap(self: unknown, f: Step): Program {
    checkFunction("flatMap", f);
    return bind(programOf(self), (value) => this.#returned("flatMap", f(value)));
  }

  flatten(self: unknown): Program {
    return bind(programOf(self), (inner) => this.#returned("flatten", inner));
  }

  tap(self: unknown, f: Step): Program {
    checkFunction("tap", f);
    return change(programOf(self), (value) => {
      f(value);
      return value;
    });
  }

  flatTap(self: unknown, f: Step): Program {
    checkFunction("flatTap", f);
    return bind(
      programOf(self),
      (value) => change(this.#returned("flatTap", f(value)), () => value),
    );
  }

  zip(self: unknown, other: unknown, combine: Join = pair, operator = "zip"): Program {
    const second = this.#argument(operator, other);
    checkFunction(operator, combine);
    return bind(programOf(self), (a) => change(second, (b) => combine(a, b)));
  }

  ap(self: unknown, other: unknown): Program {
    return this.zip(self, other, (f: Step, value) => f(value), "ap");
  }

  and(self: unknown, next: unknown): Program {
    const second = this.#argument("and", next);
    return bind(programOf(self), () => second);
  }

  sequence(collection: unknown): Program {
    return this.#walk(snapshot("sequence", collection, this.kind), (member) => member);
  }

  traverse(collection: unknown, f: Join): Program {
    checkFunction("traverse", f);
    return this.#walk(snapshot("traverse", collection), f);
  }

  #walk([items, keys, rebuild]: Members, f: Join): Program {
    return bind(act(() => []), (values: unknown[]) => {
      const next = (index: number): Program =>
        index < items.length
          ? bind(
            this.#returned(
              "traverse",
              f(typed<never>(items[index]), typed<never>(keys?.[index] ?? index)),
            ),
            keep,
          )
          : pure(rebuild(values));
      const keep = (value: unknown): Program => next(values.push(value));
      return next(0);
    });
  }

  gen(body: Body): Program {
    checkSyncFunction("gen", body);
    return bind(act(() => startBody(body)), (generator: Generator) => {
      const resume = (value?: unknown): Program => {
        const step = generator.next(value);
        if (step.done) return pure(step.value);
        return bind(this.#returned("gen", step.value), resume, generator);
      };
      return resume();
    });
  }
}

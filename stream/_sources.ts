import { returned, returnedPair } from "../fn/_check.ts";
import { Span } from "../fn/_fuse.ts";
import type { Node } from "../fn/_pipeline.ts";
import { type Instruction, map, returnedProgram, suspend, sync, unit } from "../io/_instruction.ts";
import { END, type Pull } from "../io/_pull.ts";
import type { Acquire, Scope } from "../io/_scope.ts";
import { OPTION } from "../option/_option.ts";
import type { Option } from "../option/option.ts";
import { closing, custom, ENDED, fromArray, PAUSED, pulling, spanCursor } from "./_cursor.ts";

/** Items from a function that gives the next one, or `END`. `start` makes it for each run. */
function computed(start: (scope: Scope) => () => unknown): Node {
  return closing((push, scope) => {
    const { scheduler } = scope;
    const next = start(scope);
    return () => {
      do {
        const item = next();
        if (item === END) return ENDED;
        if (!push(item)) return PAUSED;
      } while (--scheduler.budget >= 0);
      return unit;
    };
  });
}

export function range(start: number, end: number): Node {
  return custom((push, scope) => spanCursor(new Span(push, undefined, start, end), scope));
}

export function fromIterable(items: Iterable<unknown>): Node {
  return Array.isArray(items) ? fromArray(items) : computed((scope) => {
    const iterator = items[Symbol.iterator]();
    let over = false;
    scope.add(() => sync(() => over || iterator.return?.()));
    return () => {
      // As in `for…of`, an iterator that throws is not asked to return.
      over = true;
      const step = iterator.next();
      over = !!step.done;
      return over ? END : step.value;
    };
  });
}

export const fromPull = (pull: Pull): Node => closing(pulling(pull));
export const fromAcquire = (acquire: Acquire): Node => closing(pulling(acquire, true));
export const fromInstruction = (source: Instruction): Node => custom(pulling(() => source, true));

type Step<S> = readonly [S, unknown];

export function returnedStep<S>(operator: string, step: Option<Step<S>>): Step<S> | undefined {
  return returned(OPTION, operator, step).some ? returnedPair(operator, step.unwrap()) : undefined;
}

/** Keeps a step's state and gives its item, or `END` if there is no step. */
function follow<S>(position: { state: S }, step: Step<S> | undefined): unknown {
  if (!step) return END;
  position.state = step[0];
  return step[1];
}

export function unfolded<S>(seed: S, step: (state: S) => Step<S> | undefined): Node {
  return computed(() => {
    const position = { state: seed };
    return () => follow(position, step(position.state));
  });
}

export function unfoldedIO<S>(seed: S, step: (state: S) => unknown): Node {
  return fromPull(() => {
    const position = { state: seed };
    const next = suspend(() => returnedProgram("unfoldIO", step(position.state)));
    return map(next, (found: Option<Step<S>>) => follow(position, returnedStep("unfoldIO", found)));
  });
}

// What is held and must be released: by a Resource, or by a part of a stream.

import type { AnyExit } from "./exit.ts";
import { type Runner, withFiber } from "./fiber.ts";
import { type Home, homeOf } from "./group.ts";
import { type Finalizer, fromExit, type Instruction, unit } from "./instruction.ts";
import type { Scheduler } from "./scheduler.ts";

/** Acquires something into a scope, and gives it. */
export type Acquire = (scope: Scope) => Instruction;

export class Scope {
  /** For the fibers that are started within the scope. */
  readonly home: Home;
  readonly scheduler: Scheduler;
  readonly #outer: Scope | undefined;
  /** Oldest first. Those of inner scopes are here too, which keeps one order across all of them. */
  #finalizers: Set<Finalizer> | undefined = undefined;

  constructor(home: Home, outer?: Scope) {
    this.home = home;
    this.scheduler = home.scheduler;
    this.#outer = outer;
  }

  /** A scope that can be closed early, and otherwise closes with this one. */
  inner(): Scope {
    return new Scope(this.home, this);
  }

  get isEmpty(): boolean {
    return !this.#finalizers?.size;
  }

  /** Adds a finalizer, which must be a function that no other call was given. */
  add(finalizer: Finalizer): void {
    (this.#finalizers ??= new Set()).add(finalizer);
    this.#outer?.add(finalizer);
  }

  #delete(finalizer: Finalizer): void {
    this.#finalizers!.delete(finalizer);
    if (this.#outer) this.#outer.#delete(finalizer);
  }

  /** Runs the finalizers, newest first, and ends as `exit` did unless one of them fails. */
  close(exit: AnyExit): Instruction {
    return withFiber((fiber) => {
      for (const finalizer of this.#finalizers ?? []) {
        this.#delete(finalizer);
        fiber.defer(finalizer);
      }
      return fromExit(exit);
    });
  }
}

/** Runs what `body` returns, and then closes the scope that it was given. */
export function scoped(body: Acquire): Instruction {
  return withFiber(runScoped, body);
}

function runScoped(fiber: Runner, body: Acquire): Instruction {
  const scope = new Scope(homeOf(fiber));
  fiber.defer((exit) => scope.isEmpty ? unit : scope.close(exit));
  return body(scope);
}

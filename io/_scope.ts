import { withFiber } from "./_fiber.ts";
import { type AnyExit, type Finalizer, fromExit, type Instruction } from "./_instruction.ts";
import type { Scheduler } from "./_scheduler.ts";

/** What is held and must be released: by a Resource, or by a part of a stream. */
export class Scope {
  /** Oldest first. Those of inner scopes are here too, which keeps one order across all of them. */
  #finalizers: Set<Finalizer> | undefined;

  constructor(readonly scheduler: Scheduler, readonly outer?: Scope) {}

  /** A scope that can be closed early, and otherwise closes with this one. */
  inner(): Scope {
    return new Scope(this.scheduler, this);
  }

  get isEmpty(): boolean {
    return !this.#finalizers?.size;
  }

  /** Adds a finalizer, which must be a function that no other call was given. */
  add(finalizer: Finalizer): void {
    (this.#finalizers ??= new Set()).add(finalizer);
    this.outer?.add(finalizer);
  }

  #delete(finalizer: Finalizer): void {
    this.#finalizers!.delete(finalizer);
    if (this.outer) this.outer.#delete(finalizer);
  }

  /** Runs the finalizers, newest first, and ends as `exit` did unless one of them fails. */
  close(exit: AnyExit): Instruction {
    return withFiber((fiber) => {
      this.#finalizers?.forEach((finalizer) => {
        this.#delete(finalizer);
        fiber.defer(finalizer);
      });
      return fromExit(exit);
    });
  }
}

/** Runs what `body` returns, and then closes the scope that it was given. */
export function scoped(body: (scope: Scope) => Instruction): Instruction {
  return withFiber((fiber) => {
    const scope = new Scope(fiber.scheduler);
    fiber.defer((exit) => scope.close(exit));
    return body(scope);
  });
}

/** Acquires something into a scope, and gives it. */
export type Acquire = (scope: Scope) => Instruction;

import { type AnyExit, CANCELLED, isProblem } from "../runtime/exit.ts";
import { fromExit, type Instruction, of, unit } from "../runtime/instruction.ts";
import { Line } from "../runtime/line.ts";
import { END } from "../runtime/pull.ts";
import type { Scope } from "../runtime/scope.ts";
import { Run } from "./_context.ts";

/** A subscription that belongs to a scope, and whose end a fiber can wait for. */
export class Attached {
  readonly line = new Line();
  readonly run: Run;
  #exit: AnyExit | undefined;
  #seen = false;

  constructor(scope: Scope, depth?: number) {
    const { scheduler } = scope;
    this.run = new Run(scope.home, (exit) => {
      this.#exit = exit;
      this.line.wake();
    }, depth);
    this.run.isPartOfIO = true;
    scope.add(() => {
      this.run.finish(CANCELLED);
      return this.line.wait("an event's cleanup", () => {
        if (this.#exit && !this.#seen) scheduler.report(this.#exit);
        return this.#exit && unit;
      });
    });
  }

  /** Once the subscription is over, gives `END` or raises its defect. */
  ending(): Instruction | undefined {
    if (!this.#exit) return undefined;
    this.#seen = true;
    return isProblem(this.#exit) ? fromExit(this.#exit) : of(END);
  }
}

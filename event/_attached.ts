import {
  type AnyExit,
  CANCELLED,
  fromExit,
  type Instruction,
  isProblem,
  of,
  unit,
} from "../io/_instruction.ts";
import { Line } from "../io/_line.ts";
import { END } from "../io/_pull.ts";
import type { Scope } from "../io/_scope.ts";
import { Run } from "./_context.ts";

/** A subscription that belongs to a scope, and whose end a fiber can wait for. */
export class Attached {
  readonly line = new Line();
  readonly run: Run;
  #exit: AnyExit | undefined;
  #seen = false;

  constructor(scope: Scope, depth?: number) {
    const { scheduler } = scope;
    this.run = new Run(scheduler, (exit) => {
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

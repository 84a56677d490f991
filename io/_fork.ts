import { Group, Runner, withFiber } from "./_fiber.ts";
import {
  type AnyExit,
  CANCELLED,
  crashed,
  fromExit,
  type Instruction,
  isProblem,
  of,
  suspend,
  sync,
  unit,
} from "./_instruction.ts";
import { Line } from "./_line.ts";

/** Gives an instruction its public face. */
type Lift = (instruction: Instruction) => unknown;

/** The `Fiber` that `fork` gives. */
class Child {
  readonly #lift: Lift;
  readonly #siblings: Group;
  readonly #runner: Runner;
  #exit: AnyExit | undefined;
  #closed = false;
  #waiters: Line | undefined;

  constructor(parent: Runner, source: Instruction, lift: Lift) {
    this.#lift = lift;
    this.#siblings = parent.children ??= new Group(parent.scheduler);
    this.#runner = this.#siblings.spawn(source, Child.#ended, this);
  }

  static #ended(exit: AnyExit, child: Child): void {
    child.#exit = exit;
    child.#waiters?.wake();
    if (child.#closed) child.#siblings.scheduler.report(exit);
    // Someone may still join it, so a failure is reported only when the parent ends.
    else if (isProblem(exit)) (child.#siblings.unseen ??= new Map()).set(child, exit);
  }

  #wait(attempt: () => Instruction | undefined): Instruction {
    return (this.#waiters ??= new Line()).wait("another fiber", attempt);
  }

  #see(): AnyExit | undefined {
    this.#siblings.unseen?.delete(this);
    return this.#exit;
  }

  exit(): unknown {
    return this.#lift(this.#wait(() => this.#see() && of(this.#exit)));
  }

  join(): unknown {
    return this.#lift(this.#wait(() => {
      const exit = this.#closed ? CANCELLED : this.#see();
      return exit &&
        fromExit(
          exit.kind === "cancelled"
            ? crashed(
              new Error("Cannot call join(): the fiber was cancelled or closed; use exit()"),
            )
            : exit,
        );
    }));
  }

  cancel(): unknown {
    return this.#lift(suspend(() => {
      this.#runner.cancel();
      return this.#wait(() => this.#exit && unit);
    }));
  }

  close(): unknown {
    return this.#lift(sync(() => {
      this.#closed = true;
      this.#waiters?.wake();
      if (!this.#exit) this.#runner.group?.release(this.#runner);
      else if (this.#siblings.unseen?.delete(this)) this.#siblings.scheduler.report(this.#exit);
    }));
  }
}

/**
 * Runs the fiber that `start` makes before the parent goes on, as with an async function. So it is
 * under way, with its cleanup in place, by the time the parent could cancel it.
 */
function startFirst(start: (parent: Runner) => unknown): Instruction {
  return withFiber((parent) => {
    return void parent.scheduler.hurry(() => parent.resume(of(start(parent))));
  });
}

export function fork(source: Instruction, lift: Lift): Instruction {
  return startFirst((parent) => new Child(parent, source, lift));
}

export function detach(source: Instruction): Instruction {
  return startFirst(({ scheduler }) =>
    void new Runner(scheduler, source, (exit) => scheduler.report(exit))
  );
}

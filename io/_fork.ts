import { Group, Runner, withFiber } from "./_fiber.ts";
import { type AnyExit, fromExit, type Instruction, isProblem, of, unit } from "./_instruction.ts";
import { Line } from "./_line.ts";

/** A forked fiber, as its handle sees it. */
export class Child {
  readonly #siblings: Group;
  readonly #runner: Runner;
  #exit: AnyExit | undefined;
  #closed = false;
  #waiters: Line | undefined;

  constructor(parent: Runner, source: Instruction) {
    this.#siblings = parent.children ??= new Group(parent.scheduler);
    this.#runner = this.#siblings.spawn(source, Child.#ended, this);
  }

  static #ended(exit: AnyExit, child: Child): void {
    child.#exit = exit;
    child.#waiters?.wake();
    if (child.#closed) child.#siblings.scheduler.reportExit(exit);
    // Someone may still join it, so a failure is reported only when the parent ends.
    else if (isProblem(exit)) (child.#siblings.unseen ??= new Map()).set(child, exit);
  }

  #wait(attempt: () => Instruction | undefined): Instruction {
    return (this.#waiters ??= new Line()).wait("another fiber to end", attempt);
  }

  #see(): AnyExit | undefined {
    this.#siblings.unseen?.delete(this);
    return this.#exit;
  }

  exit(): Instruction {
    return this.#wait(() => this.#see() && of(this.#exit));
  }

  join(): Instruction {
    const refuse = (why: string): Instruction =>
      fromExit({ kind: "crashed", defect: new Error(`Cannot join the fiber: it was ${why}`) });
    return this.#wait(() => {
      if (this.#closed) return refuse("closed");
      const exit = this.#see();
      return exit?.kind === "cancelled" ? refuse("cancelled; use exit()") : exit && fromExit(exit);
    });
  }

  cancel(): Instruction {
    const ended = this.#wait(() => this.#exit && unit);
    return withFiber(() => {
      this.#runner.cancel();
      return ended;
    });
  }

  close(): Instruction {
    return withFiber(() => {
      this.#closed = true;
      this.#waiters?.wake();
      if (!this.#exit) this.#runner.group?.release(this.#runner);
      else if (this.#siblings.unseen?.delete(this)) this.#siblings.scheduler.reportExit(this.#exit);
      return unit;
    });
  }
}

/**
 * Runs the fiber that `start` makes before the parent goes on, as with an async function. So it is
 * under way, with its cleanup in place, by the time the parent could cancel it.
 */
function startFirst(start: (parent: Runner) => unknown): Instruction {
  return withFiber((parent) => {
    parent.resume(of(start(parent)));
    return void parent.scheduler.tasks.hoist(2);
  });
}

export function fork(source: Instruction, makeHandle: (child: Child) => unknown): Instruction {
  return startFirst((parent) => makeHandle(new Child(parent, source)));
}

export function detach(source: Instruction): Instruction {
  return startFirst(({ scheduler }) =>
    void new Runner(scheduler, source, (exit) => scheduler.reportExit(exit))
  );
}

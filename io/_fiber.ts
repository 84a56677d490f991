import { returned } from "../fn/_check.ts";
import { type Linked, List } from "../fn/_list.ts";
import { typed } from "../fn/_typed.ts";
import type { Callback } from "../fn/_value.ts";
import {
  type AnyExit,
  apply,
  CANCELLED,
  crashed,
  type Finalizer,
  fromExit,
  type Instruction,
  instruction,
  IO_KIND,
  onExit,
  unit,
} from "./_instruction.ts";
import type { Scheduler, Task } from "./_scheduler.ts";

type Body = Generator<unknown, unknown, unknown>;
type Interpret = (yielded: unknown) => Instruction;

/** Undoes a wait. It returns `true` if it will resume the fiber itself, later. */
type Canceller = () => unknown;

/** Runs `step` with the current fiber. It returns the next instruction, or parks the fiber. */
export function withFiber<S>(
  step: (fiber: Runner, subject: S) => Instruction | undefined,
  subject?: S,
): Instruction {
  return instruction("withFiber", subject, step);
}

/**
 * The machine behind a fiber: a loop over instructions, with its own stack.
 *
 * Cancellation takes effect before an instruction starts and before a callback is called. The one
 * exception is a value that a wait has already delivered. It still reaches its callback, or an item
 * taken from a channel could vanish on the way.
 */
export class Runner implements Linked<Runner>, Task {
  next: Task | undefined;
  before: Runner | undefined;
  after: Runner | undefined;
  /** The group that holds this fiber, which it leaves when it ends. */
  group: Group | undefined;
  /** The fibers that this one forked. */
  children: Group | undefined;
  /** What it is parked on, for a deadlock's report. */
  waitingFor = "";
  /** The cancellation that was asked for, if any. */
  cancellation: AnyExit | undefined;
  /** Called inside `cancel`, for what must stop before the fiber's next turn. */
  onInterrupt: (() => void) | undefined;
  readonly stack: Instruction[] = [];

  /** Whether cancellation was asked for and nothing holds it off. */
  #interrupted = false;
  #masks = 0;
  #started = false;
  #queued = false;
  #canceller: Canceller | undefined;
  #continuation: Instruction | undefined;

  constructor(
    readonly scheduler: Scheduler,
    program: Instruction,
    readonly onEnd: (exit: AnyExit, tag: never) => void,
    /** Passed to `onEnd`, so that many fibers can share one callback. */
    readonly tag?: unknown,
  ) {
    this.#continuation = program;
    scheduler.fibers?.add(this);
    this.wake();
  }

  /** Parks the fiber until `resume`. After a mere `wake`, it runs `retry`. */
  park(waitingFor: string, canceller?: Canceller, retry?: Instruction): undefined {
    this.waitingFor = waitingFor;
    this.#canceller = canceller;
    this.#continuation = retry;
  }

  resume(next: Instruction): void {
    this.#canceller = undefined;
    this.#continuation = next;
    this.wake();
  }

  /** Resumes the fiber unless cancellation came first, in which case its canceller will run. */
  offer(next: Instruction): void {
    if (!this.#interrupted) this.resume(next);
  }

  wake(): void {
    if (this.#queued) return;
    this.#queued = true;
    this.scheduler.enqueue(this);
  }

  /**
   * Asks the fiber to stop. It does so on its own turn, so a deep tree cancels without recursion.
   */
  cancel(cancellation: AnyExit = CANCELLED): void {
    if (this.cancellation) return;
    this.cancellation = cancellation;
    if (this.#masks) return;
    this.#interrupted = true;
    // If this fiber is inside a stream's loop, that loop must come up for air now.
    this.scheduler.budget = 0;
    this.wake();
    this.onInterrupt?.();
  }

  /** Holds off cancellation until the next instruction has ended, and then resumes `exit`. */
  mask(exit?: AnyExit): void {
    this.#masks++;
    this.#interrupted = false;
    this.stack.push(instruction("unmask", exit));
  }

  /** Runs `finalizer` when the next instruction has ended. */
  defer(finalizer: Finalizer): void {
    this.stack.push(onExit(unit, finalizer));
  }

  run(): void {
    this.#queued = false;
    let next = this.#continuation;
    const canceller = this.#canceller;
    this.#continuation = undefined;
    const delivered = this.#started && (next?.opcode === "of" || next?.opcode === "raise");
    this.#started = true;
    if (this.#interrupted && !delivered) {
      this.#canceller = undefined;
      try {
        if (canceller?.() === true) return;
      } catch (defect) {
        this.scheduler.report(crashed(defect));
      }
      next = fromExit(this.cancellation!);
    }
    while (next) {
      try {
        return this.#loop(next);
      } catch (defect) {
        next = fromExit(crashed(defect));
      }
    }
  }

  #loop(current: Instruction): void {
    const { stack, scheduler } = this;
    let value: unknown;
    // Whether the value in hand was delivered before the cancellation came.
    let owed = this.#interrupted;

    for (;;) {
      // Go down to an instruction that has a value, leaving frames behind.
      switch (current?.opcode) {
        case "apply":
          current = applyAll(current, scheduler);
          if (this.#interrupted) current = this.#interrupt(current);
          else if (--scheduler.budget < 0 && this.#pause(current)) return;
          continue;
        case "of":
          value = current.subject;
          break;
        case "sync": {
          const compute: () => unknown = current.callback;
          value = compute();
          break;
        }
        case "map":
        case "flatMap":
        case "catch":
        case "finally":
          stack.push(current);
          current = current.subject;
          continue;
        case "withFiber": {
          const step: (fiber: Runner, subject: unknown) => Instruction | undefined =
            current.callback;
          const next = step(this, current.subject);
          if (!next) return;
          this.#canceller = undefined;
          if (next.opcode !== "of") {
            current = this.#interrupted ? this.#interrupt(next) : next;
            continue;
          }
          value = next.subject;
          break;
        }
        case "raise": {
          const next = this.#unwind(current.subject);
          if (!next) return;
          owed = false;
          current = next;
          continue;
        }
        default:
          // Only `flatMap` leaves its callback's result to be checked here, where that is free.
          returned(IO_KIND, "flatMap", current);
      }

      // Hand the value up through the frames, until one of them has another instruction.
      up: for (;;) {
        const frame = stack.pop();
        if (!frame) return this.#end({ kind: "ok", value });
        if (this.#interrupted && !owed) {
          stack.push(frame);
          current = fromExit(this.cancellation!);
          break;
        }
        const callback: Callback = frame.callback;
        switch (frame.opcode) {
          case "map":
            value = callback(value);
            break;
          case "flatMap":
            current = callback(value) as Instruction; // Checked by the `default` above.
            break up;
          case "gen": {
            const step = (frame.subject as Body).next(value);
            value = step.value;
            if (step.done) break;
            stack.push(frame);
            current = (frame.callback as Interpret)(value);
            break up;
          }
          case "finally":
            current = this.#finalize(frame.callback, { kind: "ok", value });
            break up;
          case "unmask": {
            const exit = typed<AnyExit | undefined>(frame.subject);
            this.#unmask();
            owed = false;
            if (exit?.kind === "ok") value = exit.value;
            else if (exit || this.#interrupted) {
              current = fromExit(exit ?? this.cancellation!);
              break up;
            }
          }
        }
      }

      if (this.#interrupted) {
        current = this.#interrupt(current);
        owed = false;
      } else if (--scheduler.budget < 0 && this.#pause(current)) return;
    }
  }

  /**
   * What to run in place of `next`, which cancellation forestalls. A failure has already happened,
   * so it goes on to be reported.
   */
  #interrupt(next: Instruction): Instruction {
    return next?.opcode === "raise" ? next : fromExit(this.cancellation!);
  }

  /** Once the budget is spent: if the fiber's turn is over, queues it to go on with `next`. */
  #pause(next: Instruction): boolean {
    if (!next?.opcode || !this.scheduler.turnIsOver()) return false;
    this.resume(next);
    return true;
  }

  /** Pops frames until one has something to run after `exit`. */
  #unwind(exit: AnyExit): Instruction | void {
    for (let frame; (frame = this.stack.pop());) {
      switch (frame.opcode) {
        case "catch":
          if (!this.#interrupted) return apply(exit, frame.callback);
          this.scheduler.report(exit);
          exit = this.cancellation!;
          break;
        case "finally":
          return this.#finalize(frame.callback, exit);
        case "gen": {
          const { subject, callback } = frame;
          return this.#finalize(() => closeGenerator(subject, callback), exit);
        }
        case "unmask": {
          const earlier = typed<AnyExit | undefined>(frame.subject);
          this.#unmask();
          // A cleanup failed. That is the outcome only if the work itself had succeeded.
          if (earlier && earlier.kind !== "ok" && earlier !== exit) {
            this.scheduler.report(exit);
            exit = earlier;
          }
        }
      }
    }
    this.#end(exit);
  }

  #finalize(finalizer: Finalizer, exit: AnyExit): Instruction {
    this.mask(exit);
    return finalizer(exit);
  }

  #unmask(): void {
    this.#interrupted = !--this.#masks && !!this.cancellation;
  }

  #end(exit: AnyExit): void {
    const { children, group } = this;
    if (children) {
      this.children = undefined;
      this.mask(exit);
      return this.resume(children.close());
    }
    // From here on a late `cancel` or `wake` finds nothing to do.
    this.#queued = true;
    this.#interrupted = false;
    this.#masks = 1;
    this.#continuation = undefined;
    this.scheduler.fibers?.delete(this);
    group?.fibers.remove(this);
    this.onEnd(exit, this.tag as never); // Whoever passed the tag passed its callback.
    group?.check();
  }
}

/** Fibers that are cancelled and awaited together. */
export class Group {
  readonly fibers = new List<Runner>();
  /** Failures that nobody has seen yet. They are reported when the group closes. */
  unseen: Map<unknown, AnyExit> | undefined;
  #onEmpty: (() => void) | undefined;

  constructor(readonly scheduler: Scheduler) {}

  spawn(program: Instruction, onEnd: (exit: AnyExit, tag: never) => void, tag?: unknown): Runner {
    const fiber = new Runner(this.scheduler, program, onEnd, tag);
    fiber.group = this;
    this.fibers.add(fiber);
    return fiber;
  }

  /** Lets a fiber run on by itself. */
  release(fiber: Runner): void {
    this.fibers.remove(fiber);
    fiber.group = undefined;
    this.check();
  }

  /** Cancels every fiber, and calls `done` when all have ended. */
  cancel(done: () => void, cancellation?: AnyExit): void {
    // Ahead of other work, so that a whole tree has stopped before its replacement starts.
    this.scheduler.hurry(() => {
      for (let fiber = this.fibers.first; fiber; fiber = fiber.after) fiber.cancel(cancellation);
    });
    const earlier = this.#onEmpty;
    this.#onEmpty = () => {
      earlier?.();
      done();
    };
    this.check();
  }

  /** Like `cancel`, as a finalizer. */
  close(): Instruction {
    return withFiber((fiber) => {
      fiber.park("its fibers");
      this.cancel(() => {
        this.unseen?.forEach((exit) => this.scheduler.report(exit));
        fiber.resume(unit);
      }, fiber.cancellation);
      return undefined;
    });
  }

  check(): void {
    const done = this.#onEmpty;
    if (!done || this.fibers.first) return;
    this.#onEmpty = undefined;
    done();
  }
}

/** Leaves a generator through its `finally` blocks, running what they yield. */
function closeGenerator(body: Body, interpret: Interpret): Instruction {
  const step = body.return(undefined);
  if (step.done) return unit;
  return withFiber((fiber) => {
    // If this block fails too, unwinding meets the frame again and goes on to the outer blocks.
    fiber.stack.push(instruction("gen", body, interpret));
    return interpret(step.value);
  });
}

/**
 * Runs a chain of `apply`s in a loop small enough to keep its state in registers. Cancellation ends
 * it by zeroing the budget.
 */
function applyAll(first: Instruction, scheduler: Scheduler): Instruction {
  let current = first;
  do {
    const next: (value: unknown) => Instruction = current.callback;
    current = next(current.subject);
  } while (current?.opcode === "apply" && --scheduler.budget > 0);
  return current;
}

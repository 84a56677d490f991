// The instruction set that a fiber runs. An IO is one instruction, and so is a frame on the stack.

import { checkKind, type Kind, returned } from "../fn/_check.ts";
import type { Callback } from "../fn/_value.ts";
import type { Exit } from "./exit.ts";

export const IO_KIND: Kind = {
  tag: "weft.IO",
  name: "an IO",
  advice: "wrap a promise with IO.fromPromise, a Result with IO.fromResult, a value with IO.of",
};

/** Gives `subject`. */
export const OF = 0;
/** Unwinds the stack with the Exit in `subject`. */
export const RAISE = 1;
/** Gives what `callback` returns. */
export const SYNC = 2;
/** Calls `callback` with the fiber and `subject`, to get the next instruction or to park. */
export const WITH_FIBER = 3;
/** Runs `subject`, then gives what `callback` makes of its value. */
export const MAP = 4;
/** Runs `subject`, then the instruction that `callback` makes of its value. */
export const FLAT_MAP = 5;
/** Runs `subject`; after a failure or defect, runs what `callback` makes of the Exit. */
export const CATCH = 6;
/** Runs `subject`, then what `callback` makes of the Exit, whatever it is, beyond cancellation. */
export const FINALLY = 7;
/** Only on the stack: ends an uncancellable region, and resumes the Exit in `subject`, if any. */
export const UNMASK = 8;
/** Only on the stack: the generator in `subject`, whose yields `callback` makes instructions of. */
export const GENERATOR = 9;

export type AnyExit = Exit<unknown, unknown>;
export type Finalizer = (exit: AnyExit) => Instruction;

/**
 * One shape for every opcode keeps the run loop's property reads fast. The opcode fixes the types
 * of the other fields, so they are `never` here, which reads as any type without a cast.
 */
export interface Instruction {
  readonly opcode: number;
  readonly subject: never;
  readonly callback: never;
}

export function instruction(opcode: number, subject: unknown, callback?: unknown): Instruction {
  return { opcode, subject, callback } as Instruction; // See `Instruction`.
}

/** Views an IO as the instruction that it is. The public type hides the fields. */
export function program(io: unknown): Instruction {
  return io as Instruction;
}

/** Views an operator's argument as an instruction, if it is an IO. */
export function argument(operator: string, io: unknown): Instruction {
  checkKind(IO_KIND, operator, io);
  return program(io);
}

/** Views what a user's callback returned as an instruction, if it is an IO. */
export function returnedProgram(operator: string, io: unknown): Instruction {
  return program(io)?.opcode >= 0 ? program(io) : program(returned(IO_KIND, operator, io));
}

export const of = (value: unknown): Instruction => instruction(OF, value);
export const unit: Instruction = /* @__PURE__ */ of(undefined);
export const fail = (error: unknown): Instruction => instruction(RAISE, { kind: "failed", error });
export const sync = (f: () => unknown): Instruction => instruction(SYNC, undefined, f);
export const suspend = (f: () => Instruction): Instruction => flatMap(unit, f);

export function fromExit(exit: AnyExit): Instruction {
  return exit.kind === "ok" ? of(exit.value) : instruction(RAISE, exit);
}

export function map(source: Instruction, f: (value: never) => unknown): Instruction {
  return instruction(MAP, source, f);
}

export function flatMap(source: Instruction, f: (value: never) => Instruction): Instruction {
  return instruction(FLAT_MAP, source, f);
}

/** Handles failures and defects alike. Cancellation cannot be caught. */
export function catchExit(source: Instruction, f: Finalizer): Instruction {
  return instruction(CATCH, source, f);
}

export function catchFailure(source: Instruction, f: (error: never) => Instruction): Instruction {
  // The caller's public signature ties `f` to the source's error type.
  return catchExit(
    source,
    (exit) => exit.kind === "failed" ? f(exit.error as never) : fromExit(exit),
  );
}

export function onExit(source: Instruction, finalizer: Finalizer): Instruction {
  return instruction(FINALLY, source, finalizer);
}

export function attempt(f: () => unknown, mapError: Callback): Instruction {
  return suspend(() => {
    try {
      return of(f());
    } catch (thrown) {
      return fail(mapError(thrown));
    }
  });
}

export function isProblem(exit: AnyExit): boolean {
  return exit.kind === "failed" || exit.kind === "crashed";
}

/** What went wrong in an Exit that is not a success. */
export function problemOf(exit: AnyExit): unknown {
  return exit.kind === "failed"
    ? exit.error
    : exit.kind === "crashed"
    ? exit.defect
    : exit.kind === "cancelled"
    ? exit.reason
    : undefined;
}

export const crashed = (defect: unknown): AnyExit => ({ kind: "crashed", defect });
export const SUCCEEDED: AnyExit = { kind: "ok", value: undefined };
export const CANCELLED: AnyExit = { kind: "cancelled", reason: undefined };

// The instruction set that a fiber runs. An IO is one instruction, and so is a frame on the stack.

import { checkKind, type Kind, returned } from "../fn/_check.ts";
import type { Callback } from "../fn/_value.ts";
import type { Exit } from "./exit.ts";

export const IO_KIND: Kind = { tag: "weft.IO", name: "an IO (see IO.of and IO.fromResult)" };

/** Literals, not numeric constants: an imported constant is a load from memory at every `case`. */
export type Opcode =
  /** Gives `subject`. */
  | "of"
  /** Unwinds the stack with the Exit in `subject`. */
  | "raise"
  /** Gives what `callback` returns. */
  | "sync"
  /** Calls `callback` with the fiber and `subject`, to get the next instruction or to park. */
  | "withFiber"
  /** Runs `subject`, then gives what `callback` makes of its value. */
  | "map"
  /** Runs `subject`, then the instruction that `callback` makes of its value. */
  | "flatMap"
  /** Runs the instruction that `callback` makes of the value in `subject`. */
  | "apply"
  /** Runs `subject`; after a failure or defect, runs what `callback` makes of the Exit. */
  | "catch"
  /**
   * Runs `subject`, then what `callback` makes of the Exit, whatever it is, beyond cancellation.
   */
  | "finally"
  /** Only on the stack: ends an uncancellable region, and resumes the Exit in `subject`, if any. */
  | "unmask"
  /**
   * Only on the stack: the generator in `subject`, whose yields `callback` makes instructions of.
   */
  | "gen";

export type AnyExit = Exit<unknown, unknown>;
export type Finalizer = (exit: AnyExit) => Instruction;

/**
 * One shape for every opcode keeps the run loop's property reads fast. The opcode fixes the types
 * of the other fields, so they are `never` here, which reads as any type without a cast.
 */
export interface Instruction {
  readonly opcode: Opcode;
  readonly subject: never;
  readonly callback: never;
}

export function instruction(opcode: Opcode, subject: unknown, callback?: unknown): Instruction {
  return { opcode, subject, callback } as Instruction; // See `Instruction`.
}

/** Views an IO as the instruction that it is. The public type hides the fields. */
export function program(io: unknown): Instruction {
  return io as Instruction;
}

/** Views an operator's argument as an instruction, if it is an IO. */
export function argument(operator: string, io: unknown): Instruction {
  return program(checkKind(IO_KIND, operator, io));
}

/** Views what a user's callback returned as an instruction, if it is an IO. */
export function returnedProgram(operator: string, io: unknown): Instruction {
  return program(io)?.opcode ? program(io) : program(returned(IO_KIND, operator, io));
}

export const of = (value: unknown): Instruction => instruction("of", value);
export const unit: Instruction = /* @__PURE__ */ of(undefined);
export const fail = (error: unknown): Instruction =>
  instruction("raise", { kind: "failed", error });
export const sync = (f: () => unknown): Instruction => instruction("sync", undefined, f);
export const suspend = (f: () => Instruction): Instruction => apply(undefined, f);

export function apply(value: unknown, f: (value: never) => Instruction): Instruction {
  return instruction("apply", value, f);
}

export function fromExit(exit: AnyExit): Instruction {
  return exit.kind === "ok" ? of(exit.value) : instruction("raise", exit);
}

export function map(source: Instruction, f: (value: never) => unknown): Instruction {
  return instruction("map", source, f);
}

export function flatMap(source: Instruction, f: (value: never) => Instruction): Instruction {
  return instruction("flatMap", source, f);
}

/** Handles failures and defects alike. Cancellation cannot be caught. */
export function catchExit(source: Instruction, f: Finalizer): Instruction {
  return instruction("catch", source, f);
}

export function catchFailure(source: Instruction, f: (error: never) => Instruction): Instruction {
  // The caller's public signature ties `f` to the source's error type.
  return catchExit(
    source,
    (exit) => exit.kind === "failed" ? f(exit.error as never) : fromExit(exit),
  );
}

export function onExit(source: Instruction, finalizer: Finalizer): Instruction {
  return instruction("finally", source, finalizer);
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

/** What an Exit holds beside its kind: the value, error, defect or reason. */
export function payloadOf(exit: AnyExit): unknown {
  return Object.values(exit)[1];
}

export const crashed = (defect: unknown): AnyExit => ({ kind: "crashed", defect });
export const SUCCEEDED: AnyExit = { kind: "ok", value: undefined };
export const CANCELLED: AnyExit = { kind: "cancelled", reason: undefined };

import { named, type Show } from "../internal/protocols.ts";
import { payloadOf } from "../runtime/exit.ts";
import type { Instruction } from "../runtime/instruction.ts";

const MAX_STEPS = 8;

/** The steps of an IO that show without running it, for the console. */
export function outline(io: Instruction, show: Show, steps = MAX_STEPS): string {
  if (steps === 0) return "…";
  switch (io.opcode) {
    case "of":
      return `of(${show(io.subject)})`;
    case "raise":
      return `fail(${show(payloadOf(io.subject))})`;
    case "sync":
      return `sync${named(io.callback)}`;
    case "apply":
      return `suspend${named(io.callback)}`;
    case "withFiber": {
      const { body, start } = Object(io.subject);
      if (start) return `fromPromise${named(start)}`;
      return body ? `gen${named(body)}` : "…";
    }
    default:
      return `${outline(io.subject, show, steps - 1)} > ${io.opcode}${named(io.callback)}`;
  }
}

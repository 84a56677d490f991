import type { AnyExit } from "../runtime/exit.ts";
import { withFiber } from "../runtime/fiber.ts";
import { Group, homeOf } from "../runtime/group.ts";
import { fromExit, type Instruction, unit } from "../runtime/instruction.ts";
import { Line } from "../runtime/line.ts";

/**
 * Runs `source` in a fiber of its own, so that it belongs to no caller and outlasts any but the
 * last.
 */
export function share(source: Instruction): Instruction {
  const line = new Line();
  let outcome: AnyExit | undefined;
  let worker: Group | undefined;
  let callers = 0;

  const onEnd = (exit: AnyExit): void => {
    if (exit.kind !== "cancelled") outcome = exit;
    worker = undefined;
    line.wake();
  };
  const result = line.wait("a memoized IO", (fiber) => {
    if (!outcome && !worker) {
      worker = new Group(homeOf(fiber));
      worker.spawn(source, onEnd);
    }
    return outcome && fromExit(outcome);
  });
  return withFiber((fiber) => {
    if (outcome) return fromExit(outcome);
    callers++;
    fiber.defer(() => --callers === 0 && worker ? worker.close() : unit);
    return result;
  });
}

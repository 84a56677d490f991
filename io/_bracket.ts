import { eraseJoin, type Typed, type TypedJoin } from "../internal/callbacks.ts";
import { checkFunction } from "../internal/check.ts";
import { withFiber } from "../runtime/fiber.ts";
import {
  argument,
  type Finalizer,
  flatMap,
  type Instruction,
  map,
  returnedProgram,
  unit,
} from "../runtime/instruction.ts";

export function uncancellable(source: Instruction): Instruction {
  return withFiber((fiber) => {
    fiber.mask();
    return source;
  });
}

/** Runs `acquire` and hands over its release, with no room for cancellation between the two. */
export function holding(
  operator: string,
  acquire: unknown,
  release: TypedJoin,
): (keep: (finalizer: Finalizer) => void) => Instruction {
  const source = argument(operator, acquire);
  checkFunction(operator, release);
  return (keep) =>
    uncancellable(map(source, (resource) => {
      keep((exit) => returnedProgram(operator, eraseJoin(release)(resource, exit)));
      return resource;
    }));
}

export function bracket(
  acquire: unknown,
  use: Typed,
  release: TypedJoin,
): Instruction {
  const hold = holding("bracket", acquire, release);
  checkFunction("bracket", use);
  return withFiber((fiber) => {
    let finalizer: Finalizer = () => unit;
    fiber.defer((exit) => finalizer(exit));
    return flatMap(
      hold((kept) => finalizer = kept),
      (resource) => returnedProgram("bracket", use(resource)),
    );
  });
}

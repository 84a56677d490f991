import { checkFunction } from "../fn/_check.ts";
import { withFiber } from "./_fiber.ts";
import {
  argument,
  type Finalizer,
  flatMap,
  type Instruction,
  map,
  returnedProgram,
  unit,
} from "./_instruction.ts";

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
  release: (resource: never, exit: never) => unknown,
): (keep: (finalizer: Finalizer) => void) => Instruction {
  const source = argument(operator, acquire);
  checkFunction(operator, release);
  return (keep) =>
    uncancellable(map(source, (resource) => {
      // The public signature types the Exit by what the resource is used for.
      keep((exit) => returnedProgram(operator, release(resource, exit as never)));
      return resource;
    }));
}

export function bracket(
  acquire: unknown,
  use: (resource: never) => unknown,
  release: (resource: never, exit: never) => unknown,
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

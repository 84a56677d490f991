// Running IOs one after another: `gen`, `traverse` and `sequence`.

import { returned, tagOf } from "../fn/_check.ts";
import type { Members } from "../fn/_collection.ts";
import { type Body, startBody } from "../fn/_generator.ts";
import type { Combine } from "../fn/_value.ts";
import { RESULT } from "../result/_result.ts";
import { withFiber } from "./_fiber.ts";
import {
  flatMap,
  type Instruction,
  instruction,
  IO_KIND,
  of,
  program,
  returnedProgram,
  suspend,
  unit,
} from "./_instruction.ts";
import { fromResult } from "./_wait.ts";

export function interpretYield(yielded: unknown): Instruction {
  if (program(yielded)?.opcode) return program(yielded);
  if (tagOf(yielded) !== RESULT.tag) returned(IO_KIND, "gen", yielded);
  return fromResult(yielded);
}

export function generate(body: Body, interpret: (yielded: unknown) => Instruction): Instruction {
  return withFiber((fiber) => {
    fiber.stack.push(instruction("gen", startBody(body), interpret));
    return unit;
  });
}

export function traverse([items, keys, rebuild]: Members, f: Combine): Instruction {
  return suspend(() => {
    const values: unknown[] = [];
    const next = (index: number): Instruction =>
      index < items.length
        ? flatMap(returnedProgram("traverse", f(items[index], keys?.[index] ?? index)), keep)
        : of(rebuild(values));
    const keep = (value: unknown): Instruction => next(values.push(value));
    return next(0);
  });
}

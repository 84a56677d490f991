// The consumers that Stream and Event share, over either one's way of pushing all its items.

import { folder, type Push } from "../fn/_fuse.ts";
import type { Node } from "../fn/_pipeline.ts";
import { type Instruction, map, suspend } from "./_instruction.ts";

type Consume = (source: Node, push: Push) => Instruction;

export function folding<S>(
  source: Node,
  f: (state: S, item: never) => S,
  seed: S,
  consume: Consume,
): Instruction {
  return suspend(() => {
    const push = folder(f, seed);
    return map(consume(source, push), () => push.stages!.state);
  });
}

export function gathering(source: Node, consume: Consume): Instruction {
  return suspend(() => {
    const items: unknown[] = [];
    return map(consume(source, (item) => items.push(item) > 0), () => items);
  });
}

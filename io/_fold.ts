// The consumers that Stream and Event share, over either one's way of pushing all its items.

import type { Node, Push } from "../fn/_pipeline.ts";
import { type Instruction, map, suspend } from "./_instruction.ts";

type Consume = (source: Node, push: Push) => Instruction;

export function folding<S>(
  source: Node,
  f: (state: S, item: never) => S,
  seed: S,
  consume: Consume,
): Instruction {
  return suspend(() => {
    let state = seed;
    const push: Push = (item) => {
      state = f(state, item as never); // The public signature ties `f` to the item type.
      return true;
    };
    return map(consume(source, push), () => state);
  });
}

export function gathering(source: Node, consume: Consume): Instruction {
  return suspend(() => {
    const items: unknown[] = [];
    return map(consume(source, (item) => items.push(item) > 0), () => items);
  });
}

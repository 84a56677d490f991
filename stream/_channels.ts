// The operators that work through channels.

import { filtered } from "../internal/pipeline.ts";
import { ChannelState, feeding } from "../runtime/channel.ts";
import { type AnyExit, SUCCEEDED } from "../runtime/exit.ts";
import { withFiber } from "../runtime/fiber.ts";
import { Group } from "../runtime/group.ts";
import {
  catchExit,
  catchFailure,
  flatMap,
  type Instruction,
  onExit,
  suspend,
  sync,
  unit,
} from "../runtime/instruction.ts";
import { END, forEachPulled } from "../runtime/pull.ts";
import { scoped } from "../runtime/scope.ts";
import { parallel, race } from "../runtime/together.ts";
import { pullOf } from "./_cursor.ts";
import { concat, expanded, type Node, suspended } from "./_node.ts";
import { fromAcquire, fromPull } from "./_sources.ts";
import { endAs } from "./_stages.ts";

export function throughChannels(source: Node, input: ChannelState, output: ChannelState): Node {
  return suspended(() => {
    let outcome: AnyExit = SUCCEEDED;
    // The failure is noted before the input closes, so it is there when the output has drained.
    const feed = feeding(
      input,
      catchExit(forEachPulled(pullOf(source), input.send), (exit) => sync(() => outcome = exit)),
    );
    const ending = suspended(() => {
      const exit = outcome;
      outcome = SUCCEEDED;
      return endAs(exit);
    });
    const feeder = fromAcquire((scope) => {
      const group = new Group(scope.home);
      scope.add(() =>
        sync(() => {
          input.close();
          scope.scheduler.report(outcome);
        })
      );
      scope.add(() => group.close());
      group.spawn(feed, (exit) => scope.scheduler.report(exit));
      return unit;
    });
    return expanded(feeder, () => concat(fromPull(() => output.next), ending));
  });
}

/**
 * Moves all the consumers in step. Each is first sent a mark, which it takes only when it wants an
 * item, so the source is never read ahead of them.
 */
export function fannedOut(
  source: Node,
  consumers: readonly ((branch: Node) => Instruction)[],
): Instruction {
  return scoped((scope) => {
    const mark = Symbol();
    const channels = consumers.map(() => new ChannelState(0));
    const branches = consumers.map((consumer, index) => {
      const channel = channels[index];
      const leave = (): Instruction => sync(() => channel.close());
      const branch = fromPull((scope) => {
        scope.add(() => leave());
        return channel.next;
      });
      return onExit(
        suspend(() => consumer(filtered(branch, () => (item) => item !== mark))),
        leave,
      );
    });
    const sendToAll = (item: unknown, then: () => Instruction, index = 0): Instruction =>
      index === channels.length ? then() : flatMap(
        catchFailure(channels[index].send(item), () => unit),
        () => sendToAll(item, then, index + 1),
      );
    const rest = withFiber((fiber) => {
      for (const channel of channels) channel.close();
      return fiber.park({ what: "fanOut" });
    });
    const next = pullOf(source)(scope);
    const feed = (): Instruction =>
      sendToAll(
        mark,
        () =>
          channels.every((channel) => channel.closed)
            ? rest
            : flatMap(next, (item) => item === END ? rest : sendToAll(item, feed)),
      );
    return race([
      parallel({ items: branches, keys: undefined }, Infinity, (index) => branches[index]),
      feed(),
    ]);
  });
}

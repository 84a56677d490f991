// The operators that work through channels.

import { filtered, type Node } from "../fn/_pipeline.ts";
import { ChannelState, feeding } from "../io/_channel.ts";
import { Group, withFiber } from "../io/_fiber.ts";
import {
  type AnyExit,
  catchExit,
  catchFailure,
  flatMap,
  type Instruction,
  onExit,
  SUCCEEDED,
  suspend,
  sync,
  unit,
} from "../io/_instruction.ts";
import { END, forEachPulled } from "../io/_pull.ts";
import { scoped } from "../io/_scope.ts";
import { parallel, race } from "../io/_together.ts";
import { concat, expanded, pullOf, suspended } from "./_cursor.ts";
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
      const group = new Group(scope.scheduler);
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
      return fiber.park("fanOut");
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
    return race([parallel(branches, Infinity, (values) => values), feed()]);
  });
}

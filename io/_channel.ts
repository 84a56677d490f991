import { checkKind, type Kind } from "../fn/_check.ts";
import { type Linked, List } from "../fn/_list.ts";
import { Queue } from "../fn/_queue.ts";
import { typed } from "../fn/_typed.ts";
import { type Runner, withFiber } from "./_fiber.ts";
import { catchFailure, fail, type Instruction, of, onExit, sync, unit } from "./_instruction.ts";
import { type Attempt, joinLines, Line } from "./_line.ts";
import { END } from "./_pull.ts";
import { ChannelClosedError } from "./errors.ts";

export const CHANNEL: Kind = { tag: "weft.Channel", name: "a Channel", advice: "" };

interface Sender extends Linked<Sender> {
  readonly fiber: Runner;
  readonly item: unknown;
}

const closedFailure = (): Instruction => fail(new ChannelClosedError());

/** The state of a channel. An item stays here, or with its sender, until a receiver takes it. */
export class ChannelState {
  readonly items = new Queue<unknown>();
  readonly senders = new List<Sender>();
  readonly receivers = new Line();
  closed = false;

  constructor(readonly capacity: number) {}

  readonly send = (fiber: Runner, item: unknown): Instruction | undefined => {
    if (this.closed) return closedFailure();
    this.receivers.wake();
    if (this.items.size < this.capacity) {
      this.items.push(item);
      return unit;
    }
    const sender: Sender = { fiber, item, before: undefined, after: undefined };
    this.senders.add(sender);
    return fiber.park("room in a channel", () => this.senders.remove(sender));
  };

  readonly take: Attempt = () => {
    const sender = this.senders.first;
    if (sender) {
      this.senders.remove(sender);
      this.items.push(sender.item);
      sender.fiber.resume(unit);
    }
    return this.items.size ? of(this.items.shift()) : this.closed ? closedFailure() : undefined;
  };

  readonly receive: Instruction = this.receivers.wait("an item from a channel", this.take);

  /** Like `receive`, but gives `END` once the channel is closed and drained. */
  readonly next: Instruction = catchFailure(this.receive, () => of(END));

  close(): void {
    this.closed = true;
    this.receivers.wake();
    for (let sender; (sender = this.senders.first);) {
      this.senders.remove(sender);
      sender.fiber.offer(closedFailure());
    }
  }
}

export function select(channels: readonly ChannelState[]): Instruction {
  const drained = (channel: ChannelState): boolean => channel.closed && !channel.items.size;
  const attemptOn = (channel: ChannelState): Attempt => (fiber) => {
    // Line up anew without it, or this fiber would block those behind it in a dead line.
    if (drained(channel)) return wait;
    const taken = channel.take(fiber);
    return taken && of({ index: channels.indexOf(channel), value: taken.subject });
  };
  const wait: Instruction = withFiber((fiber) => {
    const open = [...new Set(channels)].filter((channel) => !drained(channel));
    if (!open.length) return closedFailure();
    const lines = open.map((channel) => channel.receivers);
    fiber.wake();
    return joinLines(fiber, "an item from one of several channels", lines, open.map(attemptOn));
  });
  return wait;
}

export function stateOf(channel: unknown): ChannelState {
  return typed<{ state: ChannelState }>(channel).state;
}

export function channelArgument(operator: string, channel: unknown): ChannelState {
  checkKind(CHANNEL, operator, channel);
  return stateOf(channel);
}

/** Runs what `feed` makes of a way to send, and closes the channel however that ends. */
export function feeding(
  channel: ChannelState,
  feed: (send: (item: unknown) => Instruction) => Instruction,
): Instruction {
  return onExit(feed((item) => withFiber(channel.send, item)), () => sync(() => channel.close()));
}

import { checkKind, type Kind } from "../fn/_check.ts";
import { type Linked, List } from "../fn/_list.ts";
import { Queue } from "../fn/_queue.ts";
import { typed } from "../fn/_typed.ts";
import { type Runner, withFiber } from "./_fiber.ts";
import { catchFailure, fail, type Instruction, of, onExit, sync, unit } from "./_instruction.ts";
import { type Attempt, Line, type Place } from "./_line.ts";
import { END } from "./_pull.ts";
import { ChannelClosedError } from "./errors.ts";

export const CHANNEL: Kind = { tag: "weft.Channel", name: "a Channel" };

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

  readonly send = (item: unknown): Instruction => withFiber(this.#put, item);

  readonly #put = (fiber: Runner, item: unknown): Instruction | undefined => {
    if (this.closed) return closedFailure();
    this.receivers.wake();
    if (this.items.size < this.capacity) {
      this.items.push(item);
      return unit;
    }
    const sender: Sender = { fiber, item };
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
  return withFiber((fiber) => {
    const places = new Map<ChannelState, Place>();
    const leave = (place: Place, channel: ChannelState): void => {
      places.delete(channel);
      channel.receivers.remove(place);
    };
    const retry: Instruction = withFiber(() => {
      for (const [channel, place] of places) {
        // Staying in the line of a drained channel would block those behind this fiber.
        if (channel.closed && !channel.items.size) leave(place, channel);
        const taken = channel.receivers.first === place && channel.take(fiber);
        if (!taken) continue;
        places.forEach(leave);
        return of({ index: channels.indexOf(channel), value: taken.subject });
      }
      return places.size
        ? fiber.park("one of several channels", () => places.forEach(leave), retry)
        : closedFailure();
    });
    for (const channel of new Set(channels)) {
      channel.receivers.add(places.set(channel, { fiber }).get(channel)!);
    }
    return retry;
  });
}

export function stateOf(channel: unknown): ChannelState {
  return typed<{ state: ChannelState }>(channel).state;
}

export function channelArgument(operator: string, channel: unknown): ChannelState {
  return stateOf(checkKind(CHANNEL, operator, channel));
}

/** Runs `feed`, and closes the channel however that ends. */
export function feeding(channel: ChannelState, feed: Instruction): Instruction {
  return onExit(feed, () => sync(() => channel.close()));
}

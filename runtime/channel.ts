// The inside of a channel, which streams and events use too.

import { checkKind } from "../internal/check.ts";
import { CHANNEL } from "../internal/kinds.ts";
import { type Linked, List } from "../internal/list.ts";
import { Queue } from "../internal/queue.ts";
import { ChannelClosedError } from "./errors.ts";
import { type Runner, type Wait, withFiber } from "./fiber.ts";
import { catchFailure, fail, type Instruction, of, onExit, sync, unit } from "./instruction.ts";
import { type Attempt, Line, type Place } from "./line.ts";
import { END } from "./pull.ts";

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
    return fiber.park({ what: "room in a channel", undo: () => this.senders.remove(sender) });
  };

  readonly take: Attempt = () => {
    const sender = this.senders.first;
    if (sender) {
      this.senders.remove(sender);
      this.items.push(sender.item);
      sender.fiber.resume(unit);
    }
    if (this.items.size > 0) return of(this.items.shift());
    return this.closed ? closedFailure() : undefined;
  };

  readonly receive: Instruction = this.receivers.wait("an item from a channel", this.take);

  /** Like `receive`, but gives `END` once the channel is closed and drained. */
  readonly next: Instruction = catchFailure(this.receive, () => of(END));

  toString(): string {
    return `Channel { ${this.items.size} of ${this.capacity} items${
      this.closed ? ", closed" : ""
    } }`;
  }

  close(): void {
    this.closed = true;
    this.receivers.wake();
    for (const sender of this.senders.toArray()) {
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
      channel.receivers.leave(place);
    };
    const wait: Wait = { what: "one of several channels", undo: () => places.forEach(leave) };
    const retry: Instruction = withFiber(() => {
      for (const [channel, place] of places) {
        // Staying in the line of a drained channel would block those behind this fiber.
        if (channel.closed && channel.items.size === 0) leave(place, channel);
        const taken = channel.receivers.places.first === place && channel.take(fiber);
        if (!taken) continue;
        places.forEach(leave);
        return of({ index: channels.indexOf(channel), value: taken.subject });
      }
      return places.size > 0 ? fiber.park(wait, retry) : closedFailure();
    });
    for (const channel of new Set(channels)) {
      const place: Place = { fiber };
      places.set(channel, place);
      channel.receivers.places.add(place);
    }
    return retry;
  });
}

export function stateOf(channel: unknown): ChannelState {
  return (channel as { state: ChannelState }).state; // The public type hides the field.
}

export function channelArgument(operator: string, channel: unknown): ChannelState {
  return stateOf(checkKind(CHANNEL, operator, channel));
}

/** Runs `feed`, and closes the channel however that ends. */
export function feeding(channel: ChannelState, feed: Instruction): Instruction {
  return onExit(feed, () => sync(() => channel.close()));
}

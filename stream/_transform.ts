// Passing a stream through a web TransformStream.
//
// A transform that fails drops the output that it has queued. So nothing is written, and above all
// the writable side is not closed, until all earlier output has been read and more is wanted.

import { doNothing } from "../internal/callbacks.ts";
import { reject } from "../internal/check.ts";
import { toError } from "../internal/errors.ts";
import { tagOf } from "../internal/kinds.ts";
import { awaitClosing, CANCEL_GRACE_MS } from "../runtime/async_source.ts";
import { type AnyExit, SUCCEEDED } from "../runtime/exit.ts";
import { catchExit, flatMap, fromExit, type Instruction, unit } from "../runtime/instruction.ts";
import { Line } from "../runtime/line.ts";
import { END } from "../runtime/pull.ts";
import { awaitPromise } from "../runtime/wait.ts";
import { pullOf } from "./_cursor.ts";
import { Inbox } from "./_inbox.ts";
import type { Node } from "./_node.ts";
import { fromPull } from "./_sources.ts";

interface Pair {
  readonly readable: ReadableStream<unknown>;
  readonly writable: WritableStream<unknown>;
}

export function transformed(source: Node, make: () => Pair): Node {
  return fromPull((scope) => {
    const pair = make();
    if (!pair?.readable || !pair.writable) {
      reject("pipeThrough", "the callback's result", "a TransformStream", pair);
    }
    const output = new Output(pair.readable.getReader(), new Inbox(scope));
    const writer = pair.writable.getWriter();
    const { inbox } = output;
    scope.add(() => {
      if (output.hasEnded) return unit;
      output.endsStream = false;
      return awaitClosing(output.reader.cancel(), CANCEL_GRACE_MS, toError);
    });

    // If the writable side refuses, the readable one says why, or has ended early by its own
    // choice.
    const finish = (writing: () => Promise<unknown>): Instruction =>
      awaitPromise(() => Promise.all([writing().catch(doNothing), output.readToEnd()]), toError);
    const next = catchExit(pullOf(source)(inbox.held), (exit) => {
      if (tagOf(pair) !== "DecompressionStream") return fromExit(exit);
      // A decompressor works in the background, and only closing it brings out all that it has.
      output.endsStream = false;
      return flatMap(finish(() => writer.close()), () => fromExit(exit));
    });
    const pump: Instruction = flatMap(output.wanted, () =>
      flatMap(next, (item) => {
        if (item === END) return finish(() => writer.close());
        const write = awaitPromise(() => writer.write(item).then(() => true, () => false), toError);
        return flatMap(write, (isTaken) => isTaken ? pump : finish(() => Promise.resolve()));
      }));
    inbox.start(pump);
    return output.next;
  });
}

/** The readable side. Its reads are no fiber's waits, or they would hold virtual time still. */
class Output {
  hasEnded = false;
  /** Whether its own end, or its error, is that of the stream. */
  endsStream = true;
  #read: Promise<void> | undefined;

  readonly #demand = new Line();

  constructor(readonly reader: ReadableStreamDefaultReader<unknown>, readonly inbox: Inbox) {}

  get next(): Instruction {
    const { inbox } = this;
    return inbox.line.wait("an item from a transform", () => {
      const exit = inbox.peek();
      if (exit) inbox.take();
      else if (!this.hasEnded) this.#startRead();
      this.#demand.wake();
      return exit && fromExit(exit);
    });
  }

  /** Waits until a read is under way that no queued output has answered. */
  get wanted(): Instruction {
    const wait: Instruction = this.#demand.wait("a consumer", () => {
      const read = this.#read;
      return read &&
        flatMap(
          awaitPromise(() => Promise.resolve(), toError),
          () => this.#read === read ? unit : wait,
        );
    });
    return wait;
  }

  async readToEnd(): Promise<void> {
    while (!this.hasEnded) await this.#startRead();
  }

  #startRead(): Promise<void> {
    return this.#read ??= this.reader.read().then(({ done, value }) => {
      this.#read = undefined;
      if (done) this.#end(SUCCEEDED);
      else this.inbox.put(value, undefined, 0);
    }, (thrown) => this.#end({ kind: "failed", error: toError(thrown) }));
  }

  #end(exit: AnyExit): void {
    this.hasEnded = true;
    this.#read = undefined;
    if (this.endsStream) this.inbox.stop(exit);
  }
}

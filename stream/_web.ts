import { doNothing } from "../internal/callbacks.ts";

export function toReadable<A>(iterator: AsyncIterator<A>): ReadableStream<A> {
  return new ReadableStream<A>({
    async pull(controller): Promise<void> {
      const step = await iterator.next();
      // After a cancel this throws, which a closed stream ignores.
      if (step.done) controller.close();
      else controller.enqueue(step.value);
    },
    cancel: (reason) => iterator.return!(reason).then(doNothing),
    // With no queue to fill, nothing is read before it is asked for.
  }, { highWaterMark: 0 });
}

export function toReadable<A>(iterator: AsyncIterator<A>): ReadableStream<A> {
  let cancelled = false;
  return new ReadableStream<A>({
    async pull(controller): Promise<void> {
      const step = await iterator.next();
      if (cancelled) return;
      if (step.done) controller.close();
      else controller.enqueue(step.value);
    },
    async cancel(): Promise<void> {
      cancelled = true;
      await iterator.return!();
    },
    // With no queue to fill, nothing is read before it is asked for.
  }, { highWaterMark: 0 });
}

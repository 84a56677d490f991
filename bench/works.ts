import * as most from "@most/core";
import { newDefaultScheduler } from "@most/scheduler";
import { Either, Event, IO, Option, Stream } from "@weft/fp";
import { Effect, Stream as EffectStream } from "effect";
import * as rx from "rxjs";
import { channel, closureLoop, flatMapLoop, generator, parallel, result } from "./io_works.ts";
import { events, flatMap, lines, mapIO, mostFrom, pipeline } from "./stream_works.ts";
import { type Callbacks, numbers, WARM_UPS, type Work } from "./work.ts";

export const LONG_WORKS: readonly Work[] = [
  flatMapLoop,
  closureLoop,
  generator,
  parallel,
  channel,
  pipeline,
  flatMap,
  mapIO,
  lines,
  events,
  result,
];

/** Uses each library's operators in other orders, as the rest of a program would. */
async function useOtherShapes({ keep, change, add }: Callbacks): Promise<void> {
  const items = numbers(2000);
  for (const n of items) {
    Option.some(n).map(change).unwrapOr(Either.right(n).map(change).unwrapOr(0));
  }
  await IO.traverse(items, (n) => IO.sync(() => n).map(change).flatMap(IO.of).attempt()).run();
  await Effect.runPromise(
    Effect.forEach(
      items,
      (n) =>
        Effect.sync(() => n).pipe(
          Effect.map(change),
          Effect.flatMap(Effect.succeed),
          Effect.result,
        ),
    ),
  );
  for (const type of [Stream, Event]) {
    // Both have these operators, and the types do not say so.
    const source = type.from(items) as Stream<number>;
    await source.map(change).filter(keep).scan(add, 0).take(1000).toArray().run();
    await source.take(1500).filter(keep).map(change).drop(1).count().run();
  }
  const { drop, filter, fromIterable, map, runCollect, runCount, scan, take } = EffectStream;
  await Effect.runPromise(
    fromIterable(items).pipe(map(change), filter(keep), scan(() => 0, add), take(1000), runCollect),
  );
  await Effect.runPromise(
    fromIterable(items).pipe(take(1500), filter(keep), map(change), drop(1), runCount),
  );
  rx.from(items).pipe(rx.map(change), rx.filter(keep), rx.scan(add, 0), rx.take(1000), rx.toArray())
    .subscribe();
  rx.from(items).pipe(rx.take(1500), rx.filter(keep), rx.map(change), rx.skip(1), rx.count())
    .subscribe();
  const source = mostFrom(items);
  await most.runEffects(
    most.take(1000, most.scan(add, 0, most.filter(keep, most.map(change, source)))),
    newDefaultScheduler(),
  );
  await most.runEffects(
    most.skip(1, most.map(change, most.filter(keep, most.take(1500, source)))),
    newDefaultScheduler(),
  );
}

/** Runs a work's contenders, and throws unless they agree. */
export async function checkAgreement(
  { name, contenders }: Work,
  size: number,
  callbacks: Callbacks,
): Promise<void> {
  const answers: Record<string, number> = {};
  for (const [contender, run] of Object.entries(contenders)) {
    answers[contender] = await run(size, callbacks);
  }
  if (new Set(Object.values(answers)).size > 1) {
    throw new Error(`Cannot compare "${name}": the answers differ, ${JSON.stringify(answers)}`);
  }
}

export async function warmUp(works: readonly Work[]): Promise<void> {
  for (const callbacks of WARM_UPS) {
    await useOtherShapes(callbacks);
    for (const work of works) await checkAgreement(work, Math.ceil(work.size / 10), callbacks);
  }
}

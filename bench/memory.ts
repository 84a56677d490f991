// What the heap holds, after a full collection, while each work is still running.

import { Event, IO, Stream } from "@weft/fp";
import { readLines } from "@weft/fp/stream/file";
import { verdict } from "./measure.ts";
import { SERVICE_STEPS } from "./service_works.ts";
import { logFile } from "./stream_works.ts";

declare const gc: () => void;

const MILLION = 1_000_000;
const SLEEPERS = 100_000;

function held(): number {
  gc();
  gc();
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
}

const perFiber = await IO.gen(function* () {
  const before = held();
  const fibers = [];
  for (let n = 0; n < SLEEPERS; n++) fibers.push(yield* IO.sleep(60_000).fork());
  return (held() - before) / fibers.length;
}).runOrThrow();
verdict(
  "A sleeping fiber, with its handle and timer",
  `${perFiber.toFixed(0)} bytes`,
  perFiber < 1024,
);

const repeated = (io: IO<unknown, unknown>) => Stream.range(0, Infinity).mapIO(() => io);
const endless = Stream.range(0, Infinity);

const WORKS: Record<string, Stream<unknown, unknown>> = {
  "races": repeated(IO.race([IO.never(), IO.of(1)])),
  "timeouts": repeated(IO.of(1).timeout(60_000)),
  "forks": repeated(IO.of(1).fork()),
  "merged items": Stream.merge(endless, endless, Stream.fromIO(IO.never())),
  "items of a concurrent mapIO": endless.mapIO((n) => IO.fromPromise(() => Promise.resolve(n)), {
    concurrency: 16,
  }),
  "inner streams that hold something": endless.flatMap((n) => Stream.of(n).ensuring(IO.of(n))),
  "inner events": Stream.fromAsync(
    Event.fromAsync(endless).switchMap((n) => Event.merge(Event.of(n), Event.never())),
  ),
  "lines of a file": readLines(logFile(100 * MILLION)),
};

for (const [name, steps] of Object.entries(SERVICE_STEPS)) {
  WORKS[name] = Stream.fromResource(steps).flatMap((step) => endless.mapIO(step));
}

for (const [name, stream] of Object.entries(WORKS)) {
  const samples: number[] = [];
  await stream.take(MILLION + 1).zipWithIndex().forEach(([, index]) => {
    if (index === MILLION / 10 || index === MILLION) samples.push(held());
  }).runOrThrow();
  const each = (samples[1] - samples[0]) / (0.9 * MILLION);
  verdict(`A million ${name}`, `${each.toFixed(2)} bytes each`, each < 1);
}

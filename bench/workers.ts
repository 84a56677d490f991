// CPU-bound work on two threads against one. It needs two free cores.

import { IO } from "@weft/fp";
import { WorkerPool } from "@weft/fp/io/worker";
import type { Api } from "../examples/primes_worker.ts";
import { medians, verdict } from "./measure.ts";

const pool = (size: number) =>
  WorkerPool.make<Api>(new URL("../examples/primes_worker.ts", import.meta.url), { size });
const work = (workers: WorkerPool<Api>) => () =>
  IO.parallel(Array.from({ length: 40 }, () => workers.call("countPrimes", 1_000_000, 1_050_000)))
    .runOrThrow();

const [one, two] = await pool(1).zip(pool(2)).use((pools) =>
  IO.fromPromise(() => medians(pools.map(work), 9))
).runOrThrow();
verdict("Two workers against one", `${(one / two).toFixed(2)} times as fast`, one / two >= 1.6);

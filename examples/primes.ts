// Counts primes on every core.

import { IO, sum } from "@weft/fp";
import { WorkerPool } from "@weft/fp/io/worker";
import type { Api } from "./primes_worker.ts";

const SLICES = 20;
const SLICE = 100_000;

const count = await WorkerPool.make<Api>(new URL("./primes_worker.ts", import.meta.url))
  .use((pool) =>
    IO.parallel(
      Array.from(
        { length: SLICES },
        (_, n) => pool.call("countPrimes", n * SLICE, (n + 1) * SLICE),
      ),
    )
  )
  .map((counts) => sum(counts))
  .runOrThrow();

console.log(`${count} primes below ${SLICES * SLICE}`);

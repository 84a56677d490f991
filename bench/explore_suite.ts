// How soon `explore` and seeded `simulate` find each planted bug, and how fast they run its twin.

import { type IO, simulate } from "@weft/fp";
import { explore } from "@weft/fp/explore";
import { CORPUS } from "../tests/explore/corpus.js";
import { median } from "./measure.ts";

const RUNS = 2000;
const SEARCHES = 21;

/** Gives the number of the first bad run, or `Infinity`. */
type Finder = (io: IO<unknown, unknown>, search: number) => Promise<number>;

const FINDERS: Record<string, Finder> = {
  explore: (io, seed) =>
    explore(io, { runs: RUNS, seed })
      .then(() => Infinity, ({ message }) => Number(/Found in run (\d+)/.exec(message)![1])),

  async simulate(io, search) {
    for (let run = 1; run <= RUNS; run++) {
      let isBad = false;
      const options = { seed: search * RUNS + run, onUnhandled: () => isBad = true };
      const kind = await simulate(io, options).then(({ exit }) => exit.kind, () => "deadlocked");
      if (isBad || kind !== "ok") return run;
    }
    return Infinity;
  },
};

export interface Finding {
  readonly bug: string;
  readonly finder: string;
  /** Of the searches, in runs. More than `RUNS` is written as 0. */
  readonly median: number;
  readonly worst: number;
  readonly runsPerSecond: number;
}

for (const [bug, make] of Object.entries(CORPUS)) {
  for (const [finder, find] of Object.entries(FINDERS)) {
    const runs = [];
    for (let search = 0; search < SEARCHES; search++) runs.push(await find(make(false), search));
    const speeds = [];
    for (let search = 0; search < 3; search++) {
      const began = performance.now();
      if (await find(make(true), search) < Infinity) throw new Error(`A false alarm on ${bug}`);
      speeds.push(RUNS / (performance.now() - began) * 1000);
    }
    const written = (run: number): number => run < Infinity ? run : 0;
    const finding: Finding = {
      bug,
      finder,
      median: written(median(runs)),
      worst: written(Math.max(...runs)),
      runsPerSecond: median(speeds),
    };
    console.log(JSON.stringify(finding));
  }
}

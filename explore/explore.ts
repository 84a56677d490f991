import { checkCount, checkFlag, checkNumber, checkOptions, reject } from "../internal/check.ts";
import type { IO } from "../io/io.ts";
import { hostTurn } from "../runtime/host.ts";
import { argument } from "../runtime/instruction.ts";
import { decode, type Fault, FAULTS, follow, isFault, type Plan } from "./_decisions.ts";
import { Journal } from "./_journal.ts";
import { Patience } from "./_patience.ts";
import { confirm, raceError, show } from "./_report.ts";
import { Search } from "./_search.ts";
import { shrink } from "./_shrink.ts";
import { type Setting, Trial } from "./_trial.ts";

/** How far `explore` looks, and for what. */
export interface ExploreOptions {
  /** How many runs to try. The default is 1,000. */
  readonly runs?: number;
  /** The same whole number gives the same search. The default is 0. */
  readonly seed?: number;
  /**
   * All four faults are on by default. Turn some off, as in `{ cancel: false }`, list the only ones
   * to use, or give `false` for none.
   */
  readonly faults?: boolean | readonly Fault[] | { readonly [Name in Fault]?: boolean };
  /** The `replay` of a `RaceError`. That one run is repeated, and no other is tried. */
  readonly replay?: string;
  /** A run that takes more steps than this is bad. The default is 100,000. */
  readonly maxSteps?: number;
}

/** What `explore` tried, when it found nothing wrong. */
export interface Exploration {
  /** How many times the program was run. */
  readonly runs: number;
  /** How many steps the runs took in all. */
  readonly steps: number;
  /** How many times a fiber was paused for another. */
  readonly switches: number;
  /** How many of each fault were injected. A 0 shows that the program gave no chance for it. */
  readonly faults: { readonly [Name in Fault]: number };
}

/** The host gets a turn after this many steps, so that a test runner's time limit can work. */
const STEPS_PER_HOST_TURN = 50_000;

/**
 * Looks for races. It runs a program many times in virtual time, varying who runs at each step,
 * making sleeps and promises late, firing timeouts early and cancelling it midway. Make the
 * program's state inside the IO, so that each run starts afresh.
 *
 * A run is bad if it fails, crashes, deadlocks, exceeds `maxSteps` or leaves an error unhandled.
 * The first bad run is confirmed and shrunk, and this rejects with a `RaceError` that shows it. A
 * `TimeoutError` or a cancellation that a fault caused is not bad, so put an invariant that must
 * survive cancellation in `ensuring`.
 *
 * @example
 * ```ts
 * import { assertRejects } from "@std/assert";
 * import { IO } from "@weft/fp";
 * import { explore, RaceError } from "@weft/fp/explore";
 *
 * const search = IO.gen(function* () {
 *   let shown = "";
 *   const show = (query: string) => IO.of(query).delay(50).map((reply) => shown = reply);
 *   yield* IO.parallel([show("we"), show("weft").delay(100)]);
 *   if (shown !== "weft") yield* IO.fail(new Error("a stale reply is shown"));
 * });
 * await assertRejects(() => explore(search), RaceError, "its sleep of 50 ms is");
 * ```
 */
export function explore(
  io: IO<unknown, unknown>,
  options: ExploreOptions = {},
): Promise<Exploration> {
  const source = argument("explore", io);
  checkOptions("explore", options);
  const { runs = 1000, seed = 0, faults = true, replay, maxSteps = 100_000 } = options;
  checkNumber("explore", "runs", runs, "a whole number from 1", isCount);
  checkNumber("explore", "seed", seed, "a whole number", Number.isInteger);
  checkCount("explore", "maxSteps", maxSteps, 1);
  const search = new Search(seed, faultsIn(faults));
  const setting = { source, maxSteps, patience: new Patience() };
  return replay === undefined ? hunt(setting, search, runs) : repeat(setting, decode(replay));
}

const isCount = (n: number): boolean => Number.isInteger(n) && n >= 1;

function faultsIn(faults: NonNullable<ExploreOptions["faults"]>): readonly Fault[] {
  if (typeof faults === "boolean") return faults ? FAULTS : [];
  if (typeof faults !== "object" || !faults) reject("explore", "faults", "an object", faults);
  const names: unknown[] = Array.isArray(faults) ? faults : Object.keys(faults);
  for (const name of names) {
    if (isFault(name)) continue;
    reject("explore", "a fault", `one of ${FAULTS.join(", ")}`, name, RangeError);
  }
  return FAULTS.filter((fault) =>
    Array.isArray(faults)
      ? names.includes(fault)
      : checkFlag("explore", fault, Reflect.get(faults, fault) ?? true)
  );
}

class Tally implements Exploration {
  runs = 0;
  steps = 0;
  switches = 0;
  readonly faults = { slow: 0, late: 0, timeouts: 0, cancel: 0 };

  add({ steps, decisions }: Trial): this {
    this.runs++;
    this.steps += steps;
    for (const { kind } of decisions) {
      if (kind === "pause") this.switches++;
      else if (isFault(kind)) this.faults[kind]++;
    }
    return this;
  }
}

async function hunt(setting: Setting, search: Search, runs: number): Promise<Exploration> {
  const tally = new Tally();
  let first: Trial | undefined;
  for (let restAt = STEPS_PER_HOST_TURN; tally.runs < runs;) {
    const trial = await new Trial(setting, search.nextRun()).run();
    tally.add(trial);
    if (!first) search.plainRunTook = trial.clock.now();
    first ??= trial;
    if (trial.problem && await confirm(setting, trial, first)) {
      const simplest = await shrink(setting, trial);
      throw await show(setting, simplest, `Found in run ${tally.runs}.`);
    }
    if (tally.steps < restAt) continue;
    restAt = tally.steps + STEPS_PER_HOST_TURN;
    await hostTurn();
  }
  return { ...tally };
}

async function repeat(setting: Setting, plan: Plan): Promise<Exploration> {
  const journal = new Journal();
  const trial = await new Trial(setting, follow(plan), journal).run();
  if (trial.problem) throw raceError(trial, journal, "Replayed.");
  return { ...new Tally().add(trial) };
}

// Drawing the runs of a search: a strategy for each, and some faults.

import { mix, seededRandom } from "../runtime/random.ts";
import { type Director, type Fault, FAULTS } from "./_decisions.ts";
import { STRATEGIES } from "./_strategies.ts";

/** How many chances a run gave for a pause, and for each fault. */
type Chances = Record<Fault | "pause", number>;

const noChances = (): Chances => ({ pause: 0, slow: 0, late: 0, timeouts: 0, cancel: 0 });

/** Its multiples, less their whole parts, spread evenly however many are taken. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** The least that a delay can be scaled to, so that promises can overtake each other. */
const LEAST_HORIZON_MS = 10;
const DAY_MS = 86_400_000;
const MAX_MS = Number.MAX_SAFE_INTEGER;

export class Search {
  readonly #random: () => number;
  readonly #allowed: readonly Fault[];
  #runs = 0;
  /** The most chances that recent runs gave, and those of the run under way. */
  readonly #expected = noChances();
  #counted = noChances();
  /** A delay must be able to outlast the longest sleep, and the whole of the plain run. */
  #longestSleep = LEAST_HORIZON_MS;
  plainRunTook = 0;
  #cancelAt: number;

  constructor(seed: number, allowed: readonly Fault[]) {
    this.#random = seededRandom(mix(seed) + Math.floor(seed / 2 ** 32));
    this.#allowed = allowed;
    this.#cancelAt = this.#random();
  }

  /** The first run is the plain one, from which the search learns what there is to disturb. */
  nextRun(): Director {
    const random = this.#random;
    const expected = this.#expected;
    for (const kind of ["pause", ...FAULTS] as const) {
      // It falls slowly, since a run that was cut short says little of the next.
      expected[kind] = Math.max(this.#counted[kind], expected[kind] * 0.99);
    }
    const counted = this.#counted = noChances();
    const run = this.#runs++;
    const strategy = run === 0
      ? undefined
      : STRATEGIES[run % STRATEGIES.length](random, expected.pause);

    // A run has few kinds of fault, and often none: one that ends early hides what would follow.
    const faults = random() < 0.2
      ? []
      : this.#allowed.filter((kind) => expected[kind] > 0 && random() < 0.45);
    const placeOf = (kind: Fault, fraction: number): number =>
      faults.includes(kind) ? Math.ceil(fraction * expected[kind]) : -1;
    if (faults.includes("cancel")) this.#cancelAt = (this.#cancelAt + GOLDEN_RATIO) % 1;
    const cancelAt = placeOf("cancel", this.#cancelAt);
    let timeoutAt = placeOf("timeouts", random());
    const delaysMany = random() < 0.5;

    return {
      seed: run === 0 ? 0 : Math.floor(random() * 36 ** 2),
      pauses(at, current, ready, starter) {
        counted.pause++;
        return strategy?.pauses(at, current, ready, starter) ?? false;
      },
      next: (at, ready) => strategy?.next(at, ready),
      cancels: () => ++counted.cancel === cancelAt,
      firesTimeout(_at, pending) {
        if (++counted.timeouts !== timeoutAt) return undefined;
        if (random() < 0.5) timeoutAt += placeOf("timeouts", random());
        return Math.floor(random() * pending);
      },
      delays: (kind, _at, ms) => {
        counted[kind]++;
        this.#longestSleep = Math.max(this.#longestSleep, ms);
        const chance = delaysMany ? 0.5 : 1 / expected[kind];
        return faults.includes(kind) && random() < chance ? this.#drawDelay() : undefined;
      },
    };
  }

  /** Evenly up to some limit, or evenly by the logarithm, which favours the small ones. */
  #drawDelay(): number {
    const random = this.#random;
    const horizon = Math.max(this.#longestSleep, random() < 0.5 ? this.plainRunTook : 0);
    // A few are far longer, to outlast an expiry that is read from the clock and has no timer.
    const most = Math.min(
      random() < 1 / 16 ? Math.max(horizon * 1000, DAY_MS) : horizon * 2,
      MAX_MS,
    );
    return Math.max(1, Math.floor(random() < 0.6 ? most * random() : most ** random()));
  }
}

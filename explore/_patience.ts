// How long to wait, in real time, for a promise or callback.

import { PATIENCE_MS } from "../runtime/virtual_time.ts";

/**
 * As long as `simulate` does, until one has hung. A mock that hangs will do so in every run, so
 * from then on the wait is only twice the longest that has ever been rewarded.
 */
export class Patience {
  #longest = 0;
  #hasRunOut = false;

  get ms(): number {
    return this.#hasRunOut ? Math.min(2 * this.#longest, PATIENCE_MS) : PATIENCE_MS;
  }

  note(waited: number, arrived: boolean): void {
    if (arrived) this.#longest = Math.max(this.#longest, waited, 1);
    else this.#hasRunOut = true;
  }

  /** Makes the next wait a full one, to be sure that a mock was not merely slow. */
  renew(): void {
    this.#hasRunOut = false;
  }
}

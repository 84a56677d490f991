// Measuring how long a run has kept the thread, with few readings of the time.

/** How long a run may keep the thread before the host gets a turn. */
const SLICE_MS = 5;
/** The most steps between two readings of the time, which costs as much as several steps. */
export const MAX_STRIDE = 1024;

export class Slice {
  /** How many steps may pass before the next `check`. */
  stride = 4;
  #checkedAt = performance.now();
  #used = 0;
  #interrupted = false;

  /** Whether the slice is used up, in which case the next one begins. */
  check(): boolean {
    const now = performance.now();
    const gap = now - this.#checkedAt;
    this.#checkedAt = now;
    // The stride shrinks when steps are slow, so that a slice does not overrun by much.
    this.stride = gap < SLICE_MS / 8 ? Math.min(this.stride * 2, MAX_STRIDE) : 1;
    // Across a wait, the gap may have been idle. And some hosts stop the clock while code runs.
    this.#used += Math.max(this.#interrupted ? Math.min(gap, SLICE_MS / 4) : gap, SLICE_MS / 512);
    this.#interrupted = false;
    if (this.#used < SLICE_MS) return false;
    this.#used = 0;
    return true;
  }

  /** Notes that the run has let go of the thread, though perhaps only to a microtask. */
  interrupt(): void {
    this.#interrupted = true;
  }

  /** Notes that the host has just had a turn. */
  restart(): void {
    this.#used = 0;
  }
}

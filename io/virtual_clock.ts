import { checkDelay, checkFunction, checkNumber } from "../internal/check.ts";
import { addProtocols } from "../internal/protocols.ts";
import type { Clock, Timer } from "../runtime/clock.ts";
import { VirtualTime } from "../runtime/virtual_time.ts";

/**
 * A clock that moves only when told to. Pass it to a run or a subscription to step by hand; to run
 * a whole program in virtual time, choose `simulate`.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { IO, VirtualClock } from "@weft/fp";
 *
 * const clock = new VirtualClock();
 * const result = IO.of("awake").delay(60_000).runOrThrow({ clock });
 * await clock.advance(60_000);
 * assertEquals(await result, "awake");
 * ```
 */
export class VirtualClock implements Clock {
  readonly #time: VirtualTime;
  #target: number;

  /** Makes a clock that reads `start`. */
  constructor(start: number = 0) {
    checkNumber("new VirtualClock", "start", start, "a finite number", Number.isFinite);
    this.#time = new VirtualTime(this.#target = start);
    // For schedulers, and not part of the public type.
    Object.defineProperty(this, "busy", { value: this.#time });
  }

  /**
   * The virtual time.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { VirtualClock } from "@weft/fp";
   *
   * assertEquals(new VirtualClock(5).now(), 5);
   * ```
   */
  now(): number {
    return this.#time.now;
  }

  /**
   * How many timers are waiting. A test can check that none is left.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { IO, VirtualClock } from "@weft/fp";
   *
   * const clock = new VirtualClock();
   * IO.sleep(10).runOrThrow({ clock });
   * assertEquals(clock.pending, 1);
   * ```
   */
  get pending(): number {
    return this.#time.timers.size;
  }

  /**
   * Calls `task` when the clock has advanced by `ms`, and again every `ms` if `repeat` is set.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { VirtualClock } from "@weft/fp";
   *
   * const clock = new VirtualClock();
   * const ticks: number[] = [];
   * clock.schedule(10, () => ticks.push(clock.now()), true);
   * await clock.advance(25);
   * assertEquals(ticks, [10, 20]);
   * ```
   */
  schedule(ms: number, task: () => void, repeat?: boolean): Timer {
    checkDelay("schedule", ms);
    checkFunction("schedule", task);
    return this.#time.timers.add(this.now(), ms, task, repeat);
  }

  /**
   * Moves time on, stopping at each timer to run what it wakes. Unless promises or long
   * computations are in play, all that is done when the call returns; await it to cover those too.
   * It does not wait for real I/O.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { VirtualClock } from "@weft/fp";
   *
   * const clock = new VirtualClock();
   * await clock.advance(100);
   * assertEquals(clock.now(), 100);
   * ```
   */
  advance(ms: number): Promise<void> {
    checkNumber("advance", "the time", ms, "a finite number from 0", (n) => n >= 0 && n < Infinity);
    return this.#time.advanceTo(this.#target = Math.max(this.#target, this.now()) + ms);
  }

  private static readonly protocols: void = /* @__PURE__ */ addProtocols(this, {
    tag: "weft.VirtualClock",
  }, {
    print: (self) => `VirtualClock { at ${self.now()} ms, ${self.pending} pending }`,
  });
}

import { checkCount } from "../internal/check.ts";
import { argument, unit } from "../runtime/instruction.ts";
import { Line } from "../runtime/line.ts";
import { type IO, toIO } from "./io.ts";

/**
 * Limits how many IOs run at once, across fibers and runs. Those who wait are served in order.
 *
 * To limit one list of IOs, `IO.parallel` with `concurrency` is simpler.
 */
export class Semaphore {
  readonly #line = new Line();
  #available: number;

  /** Makes a semaphore with that many permits. With one, it is a lock. */
  constructor(permits: number) {
    checkCount("new Semaphore", "permits", permits, 1);
    this.#available = permits;
  }

  /**
   * How many permits are free now.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Semaphore } from "@weft/fp";
   *
   * assertEquals(new Semaphore(2).available, 2);
   * ```
   */
  get available(): number {
    return this.#available;
  }

  /**
   * Waits for a permit, runs `io`, and returns the permit however that ends. It is not reentrant.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { IO, Semaphore, simulate } from "@weft/fp";
   *
   * const nap = new Semaphore(1).withPermit(IO.sleep(100));
   * assertEquals((await simulate(IO.parallel([nap, nap]))).elapsed, 200);
   * ```
   */
  withPermit<A, E>(io: IO<A, E>): IO<A, E> {
    const work = argument("withPermit", io);
    return toIO(this.#line.wait("a permit", (fiber) => {
      if (!this.#available) return undefined;
      this.#available--;
      fiber.defer(() => {
        this.#available++;
        this.#line.wake();
        return unit;
      });
      return work;
    }));
  }
}

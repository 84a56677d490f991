import { checkOptions, checkSyncFunction } from "../internal/check.ts";
import { addProtocols } from "../internal/protocols.ts";
import { crashed } from "../runtime/exit.ts";
import { type Runner, withFiber } from "../runtime/fiber.ts";
import { argument, type Instruction, of, unit } from "../runtime/instruction.ts";
import type { Locals } from "../runtime/locals.ts";
import type { Scheduler } from "../runtime/scheduler.ts";
import { type IO, toIO } from "./io.ts";

/** How a Local reaches code that is not Weft's. */
export interface LocalOptions<A> {
  /**
   * Wraps each stretch of the user's code inside `with`. It must call `run` once, at once. This is
   * how an `AsyncLocalStorage` or a tracer's context follows a fiber.
   */
  readonly around?: (value: A, run: () => void) => unknown;
}

/** A value as a fiber holds it. */
interface Setting {
  readonly value: unknown;
  readonly around: ((run: () => void) => unknown) | undefined;
}

/**
 * A value that an IO and its children see, without its being passed down: a request id, a logger, a
 * transaction.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { IO, Local } from "@weft/fp";
 *
 * const requestId = new Local("none");
 * const both = IO.parallel([requestId.with("a", requestId.get()), requestId.get()]);
 * assertEquals(await both.runOrThrow(), ["a", "none"]);
 * ```
 */
export class Local<in out A> {
  readonly #initial: A;
  readonly #around: LocalOptions<A>["around"];

  /** Makes a Local that is `initial` wherever it has not been set. */
  constructor(initial: A, options: LocalOptions<A> = {}) {
    checkOptions("new Local", options);
    if (options.around !== undefined) checkSyncFunction("new Local", options.around, "around");
    this.#initial = initial;
    this.#around = options.around;
  }

  /**
   * Gives the value that the nearest `with` has set.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Local } from "@weft/fp";
   *
   * assertEquals(await new Local(1).get().runOrThrow(), 1);
   * ```
   */
  get(): IO<A> {
    return toIO(withFiber((fiber) => {
      const setting = settingsOf(fiber).get(this);
      return of(setting ? setting.value : this.#initial);
    }));
  }

  /**
   * Runs `io` with the value set. Fibers that it starts keep that value, even if they outlive it.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Local } from "@weft/fp";
   *
   * const depth = new Local(0);
   * assertEquals(await depth.with(1, depth.get()).zip(depth.get()).runOrThrow(), [1, 0]);
   * ```
   */
  with<B, E>(value: A, io: IO<B, E>): IO<B, E> {
    const work = argument("with", io);
    const wrap = this.#around;
    const setting: Setting = { value, around: wrap && ((run) => wrap(value, run)) };
    return toIO(withFiber((fiber) => {
      const outer = fiber.locals;
      const values = new Map(settingsOf(fiber));
      // Last in the map is innermost.
      values.delete(this);
      values.set(this, setting);
      const around = wrap ? aroundAll([...values.values()], fiber.scheduler) : outer?.around;
      fiber.defer(() => switchTo(outer, unit));
      return switchTo({ values, around }, work);
    }));
  }

  private static readonly protocols: void = /* @__PURE__ */ addProtocols(this, {
    tag: "weft.Local",
  }, {
    print: (self, show) => `Local { initial: ${show(self.#initial)} }`,
  });
}

const NOTHING_SET: ReadonlyMap<unknown, Setting> = /* @__PURE__ */ new Map();

function settingsOf({ locals }: Runner): ReadonlyMap<unknown, Setting> {
  return locals ? locals.values as ReadonlyMap<unknown, Setting> : NOTHING_SET; // Only `with` sets any.
}

function switchTo(locals: Locals | undefined, next: Instruction): Instruction {
  return withFiber((fiber) => {
    const isSameContext = fiber.locals?.around === locals?.around;
    fiber.locals = locals;
    if (isSameContext) return next;
    // An `around` wraps a whole turn, so the fiber ends this one and takes the very next.
    fiber.scheduler.exposed = true;
    fiber.scheduler.hurry(() => fiber.resume(withFiber(() => next)));
    return undefined;
  });
}

function aroundAll(
  settings: readonly Setting[],
  scheduler: Scheduler,
): (action: () => void) => void {
  const wrappers = settings.flatMap(({ around }) => around ?? []);
  return (action) => {
    const turn = { stage: "waiting" };
    const once = (): void => {
      if (turn.stage !== "waiting") return;
      turn.stage = "running";
      action();
      turn.stage = "done";
    };
    try {
      wrappers.reduceRight((inner: () => void, wrap) => () => void wrap(inner), once)();
      if (turn.stage === "waiting") {
        throw new TypeError("Cannot use a Local: around must call run at once");
      }
    } catch (thrown) {
      if (turn.stage === "running") throw thrown;
      // The fiber's turn is owed whatever the wrapper does, or its cleanup would never run.
      scheduler.report(crashed(thrown));
      once();
    }
  };
}

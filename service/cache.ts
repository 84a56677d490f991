import {
  checkCount,
  checkDuration,
  checkOptions,
  checkSyncFunction,
  returned,
} from "../internal/check.ts";
import { IO_KIND } from "../internal/kinds.ts";
import { type Linked, List } from "../internal/list.ts";
import { addProtocols } from "../internal/protocols.ts";
import { IO } from "../io/io.ts";
import type { Exit } from "../runtime/exit.ts";

/** How much a cache keeps, and for how long. */
export interface CacheOptions {
  /** The most values that it keeps. */
  readonly capacity: number;
  /** For how many milliseconds after its load a value is good. The default is for ever. */
  readonly ttl?: number;
}

interface Entry<K, A> extends Linked<Entry<K, A>> {
  readonly key: K;
  readonly value: A;
  readonly expires: number;
}

/** A load that is under way. */
interface Flight<A, E> {
  readonly shared: IO<A, E>;
  callers: number;
}

/**
 * Keeps the values of an IO by key, and drops the least recently used.
 *
 * Concurrent callers share one load, which is cancelled only if all of them are. A failure is not
 * kept. Keys compare as in a `Map`.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { Cache, IO } from "@weft/fp";
 *
 * let loads = 0;
 * const measure = (word: string) => IO.of(word.length).tap(() => loads++);
 * const lengths = new Cache(measure, { capacity: 100 });
 * assertEquals(await IO.parallel([lengths.get("weft"), lengths.get("weft")]).runOrThrow(), [4, 4]);
 * assertEquals(loads, 1);
 * ```
 */
export class Cache<in out K, out A, out E = never> {
  readonly #load: (key: K) => IO<A, E>;
  readonly #capacity: number;
  readonly #ttl: number;
  readonly #entries = new Map<K, Entry<K, A>>();
  /** Least recently used first. */
  readonly #byUse = new List<Entry<K, A>>();
  readonly #flights = new Map<K, Flight<A, E>>();

  /** Makes an empty cache, which calls `load` for each key that it lacks. */
  constructor(load: (key: K) => IO<A, E>, options: CacheOptions) {
    checkSyncFunction("new Cache", load);
    checkOptions("new Cache", options);
    const { capacity, ttl = Infinity } = options;
    checkCount("new Cache", "capacity", capacity, 1);
    checkDuration("new Cache", "ttl", ttl);
    this.#load = load;
    this.#capacity = capacity;
    this.#ttl = ttl;
  }

  /**
   * Gives the value that is kept for a key, or loads it.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Cache, IO } from "@weft/fp";
   *
   * const doubles = new Cache((n: number) => IO.of(n * 2), { capacity: 1 });
   * assertEquals(await doubles.get(21).runOrThrow(), 42);
   * ```
   */
  get(key: K): IO<A, E> {
    return this.#now().flatMap((now) => {
      const entry = this.#entries.get(key);
      if (!entry || entry.expires <= now) return this.#miss(key);
      this.#byUse.remove(entry);
      this.#byUse.add(entry);
      return IO.of(entry.value);
    });
  }

  /**
   * Forgets a key. A load of it that is under way still serves its callers, but is not stored, and
   * a later `get` starts another.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Cache, IO } from "@weft/fp";
   *
   * let loads = 0;
   * const cache = new Cache((_: string) => IO.sync(() => ++loads), { capacity: 1 });
   * assertEquals(await cache.get("a").and(cache.invalidate("a")).and(cache.get("a")).runOrThrow(), 2);
   * ```
   */
  invalidate(key: K): IO<void> {
    return IO.sync(() => {
      this.#drop(key);
      this.#flights.delete(key);
    });
  }

  /**
   * Invalidates every key.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Cache, IO } from "@weft/fp";
   *
   * let loads = 0;
   * const cache = new Cache((_: string) => IO.sync(() => ++loads), { capacity: 1 });
   * assertEquals(await cache.get("a").and(cache.clear()).and(cache.get("a")).runOrThrow(), 2);
   * ```
   */
  clear(): IO<void> {
    return IO.sync(() => {
      for (const key of this.#entries.keys()) this.#drop(key);
      this.#flights.clear();
    });
  }

  /** Reading the clock is most of the cost of a hit, so it is read only if values expire. */
  #now(): IO<number> {
    return this.#ttl < Infinity ? IO.now() : IO.of(0);
  }

  #miss(key: K): IO<A, E> {
    // A load may end between the miss and the joining, so the key is looked up again in that step.
    const join = this.#now().map((now) => {
      const entry = this.#entries.get(key);
      if (entry && entry.expires > now) return { shared: IO.of(entry.value), callers: 1 };
      this.#drop(key);
      const flight = this.#flights.get(key) ?? this.#startFlight(key);
      flight.callers++;
      return flight;
    });
    const leave = (flight: Flight<A, E>): IO<void> =>
      IO.sync(() => {
        if (--flight.callers === 0) this.#land(key, flight);
      });
    return IO.bracket(join, ({ shared }) => shared, leave);
  }

  #startFlight(key: K): Flight<A, E> {
    const load = this.#load;
    const finish = (_: unknown, exit: Exit<A, E>): IO<void> =>
      this.#now().map((now) => {
        // A cancelled load starts again for a caller who joined in the meantime.
        if (exit.kind === "cancelled" || !this.#land(key, flight)) return;
        if (exit.kind === "ok") this.#store({ key, value: exit.value, expires: now + this.#ttl });
      });
    const start = (key: K): IO<A, E> => returned(IO_KIND, "get", load(key));
    const loading: IO<A, E> = IO.bracket(IO.of(key), start, finish);
    const flight: Flight<A, E> = { shared: loading.memoize().runSync().unwrap(), callers: 0 };
    this.#flights.set(key, flight);
    return flight;
  }

  /** Takes a flight off the list. Gives `false` if an invalidation has already done so. */
  #land(key: K, flight: Flight<A, E>): boolean {
    return this.#flights.get(key) === flight && this.#flights.delete(key);
  }

  #store(entry: Entry<K, A>): void {
    this.#entries.set(entry.key, entry);
    this.#byUse.add(entry);
    if (this.#entries.size > this.#capacity) this.#drop(this.#byUse.first!.key);
  }

  #drop(key: K): void {
    const entry = this.#entries.get(key);
    if (entry) this.#byUse.remove(entry);
    this.#entries.delete(key);
  }

  private static readonly protocols: void = /* @__PURE__ */ addProtocols(this, {
    tag: "weft.Cache",
  }, {
    print: (self) =>
      `Cache { ${self.#entries.size} of ${self.#capacity} values, ${self.#flights.size} loading }`,
  });
}

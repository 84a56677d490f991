import { checkCount, checkDuration, checkKind, checkOptions } from "../internal/check.ts";
import { RESOURCE } from "../internal/kinds.ts";
import { addProtocols } from "../internal/protocols.ts";
import { IO } from "../io/io.ts";
import { Resource } from "../io/resource.ts";
import { Crew } from "./_crew.ts";
import { Stock } from "./_stock.ts";

/** How large a pool is, and how long it keeps what it does not need. */
export interface PoolOptions {
  /** The most items that are open at once. */
  readonly size: number;
  /** After how many milliseconds without a loan an item is closed. The default is never. */
  readonly idleTimeout?: number;
}

/**
 * Lends out things that are dear to open, such as connections.
 *
 * It opens them on demand, and never holds more than `size`. Borrowers are served in order, and one
 * that is cancelled while it waits has taken nothing.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { IO, Pool, Resource } from "@weft/fp";
 *
 * let opened = 0;
 * const connection = Resource.make(IO.sync(() => ++opened), IO.of);
 * const twice = Pool.make(connection, { size: 4 }).use((pool) =>
 *   IO.sequence([pool.get().use(IO.of), pool.get().use(IO.of)])
 * );
 * assertEquals(await twice.runOrThrow(), [1, 1]);
 * ```
 */
export class Pool<in out A, out E = never> {
  readonly #stock: Stock<A>;

  private constructor(stock: Stock<A>) {
    this.#stock = stock;
  }

  /**
   * On release, the pool waits for what is lent and closes each item once. An item that fails to
   * close is reported to `onUnhandled`.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { IO, Pool, Resource } from "@weft/fp";
   *
   * const log: string[] = [];
   * const connection = Resource.make(IO.of("db"), () => IO.sync(() => log.push("closed")));
   * await Pool.make(connection, { size: 1 }).use((pool) => pool.get().use(IO.of)).runOrThrow();
   * assertEquals(log, ["closed"]);
   * ```
   */
  static make<A, E>(resource: Resource<A, E>, options: PoolOptions): Resource<Pool<A, E>> {
    checkKind(RESOURCE, "make", resource);
    checkOptions("make", options);
    const { size, idleTimeout = Infinity } = options;
    checkCount("make", "size", size, 1);
    checkDuration("make", "idleTimeout", idleTimeout);
    const stock = Crew.make().map((crew) => new Stock(crew, resource, size, idleTimeout));
    return Resource.make(stock, (stock) => stock.release()).map((stock) => new Pool(stock));
  }

  /**
   * Borrows an item, and returns it on release. If an open fails, the borrower who has waited
   * longest fails with its error, and the pool goes on. After the pool's release this is a defect.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { IO, Pool, Resource, simulate } from "@weft/fp";
   *
   * const pool = Pool.make(Resource.make(IO.of("db"), IO.of), { size: 1 });
   * const queries = pool.use((pool) =>
   *   IO.parallel([1, 2].map(() => pool.get().use(() => IO.sleep(10))))
   * );
   * assertEquals((await simulate(queries)).elapsed, 20);
   * ```
   */
  get(): Resource<A, E> {
    // What can fail a loan is the opening of the pool's resource.
    return this.#stock.loan as Resource<A, E>;
  }

  /**
   * Has a broken item closed, and not lent again. One that is on loan is closed when that ends.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { IO, Pool, Resource } from "@weft/fp";
   *
   * let opened = 0;
   * const connection = Resource.make(IO.sync(() => ++opened), IO.of);
   * const next = Pool.make(connection, { size: 1 }).use((pool) =>
   *   pool.get().use((broken) => pool.discard(broken)).and(pool.get().use(IO.of))
   * );
   * assertEquals(await next.runOrThrow(), 2);
   * ```
   */
  discard(item: A): IO<void> {
    return IO.sync(() => this.#stock.discard(item));
  }

  private static readonly protocols: void = /* @__PURE__ */ addProtocols(this, {
    tag: "weft.Pool",
  }, {
    print: (self) => `Pool { ${self.#stock} }`,
  });
}

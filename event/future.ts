import { erase } from "../internal/callbacks.ts";
import {
  checkCount,
  checkDelay,
  checkFunction,
  checkIterable,
  checkKind,
  isIterable,
  returned,
} from "../internal/check.ts";
import type { InputOf, OutputOf, ValueOf } from "../internal/inference.ts";
import { EVENT, FUTURE, isKind, RESULT } from "../internal/kinds.ts";
import { addProtocols } from "../internal/protocols.ts";
import { applyHeld } from "../internal/values.ts";
import type { AnyIO, ErrorOf, IO } from "../io/io.ts";
import { type AnyResult, type ErrOf, Result } from "../result/result.ts";
import { argument, program } from "../runtime/instruction.ts";
import { expandedInOrder } from "./_combine.ts";
import { type Node, nodeOf, operand } from "./_node.ts";
import { fromPull } from "./_sources.ts";
import type { BufferOptions } from "./buffer_options.ts";
import { Event, toEvent } from "./event.ts";

/**
 * Any Future.
 *
 * @internal
 */
type AnyFuture = Future<unknown, unknown>;

/**
 * The values of a union of Futures.
 *
 * @internal
 */
type SuccessOf<X> = X extends Future<infer A, unknown> ? A : never;

/**
 * The errors of a union of Futures.
 *
 * @internal
 */
type FailureOf<X> = X extends Future<unknown, infer E> ? E : never;

/**
 * A timeline of Results, in which a failure is one more occurrence and ends nothing.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { Future, Result } from "@weft/fp";
 *
 * const polls = Future.fromResults([Result.err("down"), Result.ok(1)]).map((n) => n + 1);
 * assertEquals(await polls.event.toArray().runOrThrow(), [Result.err("down"), Result.ok(2)]);
 * ```
 */
export class Future<out A, out E = never> {
  /** The Results, as an Event to subscribe to. */
  readonly event: Event<Result<A, E>>;

  private constructor(results: Event<AnyResult>) {
    this.event = results as Event<Result<A, E>>; // The caller's signature states the types.
  }

  /**
   * Succeeds at once.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.succeed(1).event.toArray().runOrThrow(), [Result.ok(1)]);
   * ```
   */
  static succeed<A>(value: A): Future<A> {
    return new Future(Event.of(Result.ok(value)));
  }

  /**
   * Fails at once.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.fail("no").event.toArray().runOrThrow(), [Result.err("no")]);
   * ```
   */
  static fail<E>(error: E): Future<never, E> {
    return new Future(Event.of(Result.err(error)));
  }

  /**
   * Succeeds after `ms`.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.after(1, "a").event.toArray().runOrThrow(), [Result.ok("a")]);
   * ```
   */
  static after<A>(ms: number, value: A): Future<A> {
    return new Future(Event.after(ms, Result.ok(value)));
  }

  /**
   * Fails after `ms`.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.failAfter(1, "no").event.toArray().runOrThrow(), [Result.err("no")]);
   * ```
   */
  static failAfter<E>(ms: number, error: E): Future<never, E> {
    checkDelay("failAfter", ms);
    return new Future(Event.after(ms, Result.err(error)));
  }

  /**
   * Succeeds with each member of an iterable.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.from([1]).event.toArray().runOrThrow(), [Result.ok(1)]);
   * ```
   */
  static from<A>(values: Iterable<A>): Future<A> {
    return Future.fromEvent(Event.from(values));
  }

  /**
   * Succeeds or fails with each Result of an iterable or an Event.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * const results = [Result.ok(1), Result.err("no")];
   * assertEquals(await Future.fromResults(results).event.toArray().runOrThrow(), results);
   * ```
   */
  static fromResults<R extends AnyResult>(
    results: Iterable<R> | Event<R>,
  ): Future<ValueOf<R>, ErrOf<R>> {
    if (!isKind(EVENT, results)) checkIterable("fromResults", results);
    const event = isIterable(results) ? Event.from(results) : results;
    return new Future(
      event.tap((result) => checkKind(RESULT, "fromResults", result, "each member")),
    );
  }

  /**
   * Succeeds with each value of an Event.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Event, Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.fromEvent(Event.of(1)).event.toArray().runOrThrow(), [Result.ok(1)]);
   * ```
   */
  static fromEvent<A>(values: Event<A>): Future<A> {
    operand("fromEvent", values);
    return new Future(values.map(Result.ok));
  }

  /**
   * Fails with each value of an Event.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Event, Future, Result } from "@weft/fp";
   *
   * const failures = Future.fromFailures(Event.of("no"));
   * assertEquals(await failures.event.toArray().runOrThrow(), [Result.err("no")]);
   * ```
   */
  static fromFailures<E>(errors: Event<E>): Future<never, E> {
    operand("fromFailures", errors);
    return new Future(errors.map(Result.err));
  }

  /**
   * Runs an IO once. Stopping cancels it.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, IO, Result } from "@weft/fp";
   *
   * const failed = Future.attempt(IO.fail("no"));
   * assertEquals(await failed.event.toArray().runOrThrow(), [Result.err("no")]);
   * ```
   */
  static attempt<X extends AnyIO>(io: X): Future<ValueOf<X>, ErrorOf<X>> {
    argument("attempt", io);
    return new Future(Event.fromIO(io.attempt()));
  }

  /**
   * Runs an IO again each time it ends, pausing for a slow consumer. Even if it never waits, real
   * timers still fire.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, IO } from "@weft/fp";
   *
   * assertEquals(await Future.attemptForever(IO.fail("no")).event.take(3).count().runOrThrow(), 3);
   * ```
   */
  static attemptForever<A, E>(io: IO<A, E>): Future<A, E> {
    argument("attemptForever", io);
    return new Future(toEvent(fromPull(() => program(io.attempt()))));
  }

  /**
   * Subscribes to all the futures at once, and ends when all have.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * const both = Future.merge(Future.failAfter(1, "no"), Future.succeed(1));
   * assertEquals(await both.event.toArray().runOrThrow(), [Result.ok(1), Result.err("no")]);
   * ```
   */
  static merge<X extends AnyFuture[]>(
    ...futures: X
  ): Future<SuccessOf<X[number]>, FailureOf<X[number]>> {
    for (const future of futures) checkKind(FUTURE, "merge", future);
    return new Future(Event.merge(...futures.map((future) => future.event)));
  }

  /**
   * Runs the IOs of an Event, `concurrency` at a time, and gives their Results in input order. Work
   * goes on behind a slow job until 65,536 Results are waiting for it.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Event, Future, IO, Result } from "@weft/fp";
   *
   * const jobs = Future.parallel(Event.of(IO.of("slow").delay(5), IO.of("quick")), 2);
   * assertEquals(await jobs.event.toArray().runOrThrow(), [Result.ok("slow"), Result.ok("quick")]);
   * ```
   */
  static parallel<X extends AnyIO>(
    jobs: Event<X>,
    concurrency: number,
  ): Future<ValueOf<X>, ErrorOf<X>> {
    checkCount("parallel", "concurrency", concurrency, 1);
    const start = (job: X): Node => {
      argument("parallel", job);
      return nodeOf(Future.attempt(job).event);
    };
    return new Future(
      toEvent(expandedInOrder(operand("parallel", jobs), erase(start), concurrency)),
    );
  }

  /**
   * Changes each value.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * assertEquals(await Future.succeed(1).map((n) => -n).event.toArray().runOrThrow(), [Result.ok(-1)]);
   * ```
   */
  map<B>(f: (value: A) => B): Future<B, E> {
    checkFunction("map", f);
    return new Future(this.event.map((result) => result.map(f)));
  }

  /**
   * Changes each error.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * const lengths = Future.fail("no").mapErr((text) => text.length);
   * assertEquals(await lengths.event.toArray().runOrThrow(), [Result.err(2)]);
   * ```
   */
  mapErr<F>(f: (error: E) => F): Future<A, F> {
    checkFunction("mapErr", f);
    return new Future(this.event.map((result) => result.mapErr(f)));
  }

  /**
   * Gives all of the future that `f` makes of each value, as an Event's `flatMap` does. Failures
   * keep their place in line.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * const refused = Future.succeed(1).flatMap((n) => Future.fail(`no ${n}`));
   * assertEquals(await refused.event.toArray().runOrThrow(), [Result.err("no 1")]);
   * ```
   */
  flatMap<X extends AnyFuture>(
    f: (value: A) => X,
    options?: BufferOptions & { readonly concurrency?: number },
  ): Future<SuccessOf<X>, E | FailureOf<X>> {
    checkFunction("flatMap", f);
    const expand = (result: Result<A, E>): Event<AnyResult> =>
      result.ok ? returned(FUTURE, "flatMap", f(result.value)).event : Event.of(result);
    return new Future(this.event.flatMap(expand, options));
  }

  /**
   * Applies this future's latest Result to each of `values`, as an Event's `ap` does. The
   * receiver's error comes first.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * const negated = Future.succeed((n: number) => -n).ap(Future.succeed(1));
   * assertEquals(await negated.event.toArray().runOrThrow(), [Result.ok(-1)]);
   * ```
   */
  ap<F extends (value: never) => unknown, G, H>(
    this: Future<F, G>,
    values: Future<InputOf<F>, H>,
  ): Future<OutputOf<F>, G | H> {
    checkKind(FUTURE, "ap", values);
    return new Future(
      this.event.sampleOn(
        values.event,
        (f, value) => f.flatMap((held) => value.map((item) => applyHeld(held, item))),
      ),
    );
  }

  /**
   * Turns each error into a value.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Future, Result } from "@weft/fp";
   *
   * const mended = Future.fail("no").recover(() => 0);
   * assertEquals(await mended.event.toArray().runOrThrow(), [Result.ok(0)]);
   * ```
   */
  recover<B>(f: (error: E) => B): Future<A | B> {
    checkFunction("recover", f);
    return new Future(this.event.map((result) => result.recover(f)));
  }

  /** Names the type, in any copy of the package. */
  declare readonly [Symbol.toStringTag]: "weft.Future";

  private static readonly protocols: void = /* @__PURE__ */ addProtocols(this, FUTURE, {
    print: () => "Future { not subscribed }",
  });
}

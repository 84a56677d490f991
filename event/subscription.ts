/** A handler's hold on an event. `using` ends it with its block. */
export interface Subscription extends Disposable {
  /**
   * Stops it. Nothing is delivered afterwards, and calling it again is harmless.
   *
   * @example
   * ```ts
   * import { assertEquals } from "@std/assert";
   * import { Event } from "@weft/fp";
   *
   * const { event, emit } = Event.emitter<number>();
   * const seen: number[] = [];
   * event.subscribe((n) => seen.push(n)).unsubscribe();
   * emit(1);
   * assertEquals(seen, []);
   * ```
   */
  unsubscribe(): void;

  /**
   * Resolves when the event has ended or been stopped, and its cleanup is over. It rejects with
   * what a callback threw; if nobody has read this property by then, that goes to `onUnhandled`.
   *
   * @example
   * ```ts
   * import { assertRejects } from "@std/assert";
   * import { Event } from "@weft/fp";
   *
   * const broken = Event.of("{").subscribe(JSON.parse);
   * await assertRejects(() => broken.done, SyntaxError);
   * ```
   */
  readonly done: Promise<void>;
}

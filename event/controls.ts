import type { Clock } from "../runtime/clock.ts";

/**
 * What the producer of `Event.create` is given. It always gets `fail`, which a stand-in may leave
 * out: a producer that needs it takes `Required<Controls<A>>`.
 */
export interface Controls<A> {
  /** Emits a value. After the end it does nothing. */
  readonly emit: (value: A) => void;
  /** Ends the event. */
  readonly end: () => void;
  /** Ends the subscription as a throw would, after the values that were emitted before. */
  readonly fail?: (error: unknown) => void;
  /** The subscription's clock. Timers set on it are virtual when that is. */
  readonly clock: Clock;
  /** Aborts at the end or when stopped, which a producer that loops must check. */
  readonly signal: AbortSignal;
}

import { crashed, SUCCEEDED } from "../runtime/exit.ts";
import type { Hub } from "./_hub.ts";
import type { Observer } from "./foreign.ts";

type Cleanup = (() => void) | { unsubscribe(): void; add?(cleanup: () => void): void };

/**
 * An observer that RxJS takes for a subscriber of its own, by `closed`, `add`, `remove` and
 * `unsubscribe`. That is the one way to stop a source of its that emits inside `subscribe`.
 */
export class ForeignSubscriber implements Observer<unknown> {
  closed = false;
  readonly #hub: Hub;
  readonly #cleanups = new Set<Cleanup>();

  constructor(hub: Hub) {
    this.#hub = hub;
  }

  readonly next = (value: unknown): void => this.#hub.emit(value);
  readonly error = (error: unknown): void => this.#hub.close(crashed(error));
  readonly complete = (): void => this.#hub.close(SUCCEEDED);

  add(cleanup: Cleanup | undefined): void {
    if (!cleanup || cleanup === this) return;
    if (this.closed) return cleanUp([cleanup]);
    this.#cleanups.add(cleanup);
    // Or a long-lived `mergeMap` would leave every inner subscription here.
    if (typeof cleanup === "object") cleanup.add?.(() => this.remove(cleanup));
  }

  remove(cleanup: Cleanup): void {
    this.#cleanups.delete(cleanup);
  }

  unsubscribe(): void {
    const cleanups = [...this.#cleanups];
    this.closed = true;
    this.#cleanups.clear();
    cleanUp(cleanups);
  }
}

/** Runs them all, and then throws what any has thrown. */
function cleanUp(cleanups: readonly Cleanup[]): void {
  const errors = [];
  for (const cleanup of cleanups) {
    try {
      if (typeof cleanup === "function") cleanup();
      else cleanup.unsubscribe();
    } catch (thrown) {
      errors.push(thrown);
    }
  }
  if (errors.length > 1) throw new AggregateError(errors, "Cannot unsubscribe from an Observable");
  if (errors.length > 0) throw errors[0];
}

// To and from Observables, by the protocol that RxJS and others share.

import { reject } from "../internal/check.ts";
import { CANCELLED, isProblem, payloadOf } from "../runtime/exit.ts";
import { Home } from "../runtime/group.ts";
import { NO_OPTIONS, schedulerFor } from "../runtime/run.ts";
import { start } from "./_connect.ts";
import { Run } from "./_context.ts";
import { ForeignSubscriber } from "./_foreign_subscriber.ts";
import { type Node, nodeOf } from "./_node.ts";
import { pushed } from "./_pushing.ts";
import type { Observer } from "./foreign.ts";

/** The keys under which a value may offer an Observable. The symbol exists only by polyfill. */
function interopKeys(): (string | symbol)[] {
  const symbol = Reflect.get(Symbol, "observable");
  return symbol ? [symbol, "@@observable"] : ["@@observable"];
}

export function fromObservable(source: unknown): Node {
  const object = Object(source);
  const key = interopKeys().find((key) => typeof object[key] === "function");
  if (!key && typeof object.subscribe !== "function") {
    reject("fromObservable", "the argument", "an Observable", source);
  }
  return pushed((hub, context) => {
    const subscriber = new ForeignSubscriber(hub);
    context.onStop(() => subscriber.unsubscribe());
    subscriber.add((key ? object[key]() : object).subscribe(subscriber));
  });
}

/** Lets RxJS's `from` read an Event without a delay. */
export function addInterop({ prototype }: { prototype: object }): void {
  function value(this: unknown): unknown {
    return { subscribe: (observer: Partial<Observer<unknown>>) => observe(nodeOf(this), observer) };
  }
  for (const key of interopKeys()) {
    Object.defineProperty(prototype, key, { value, writable: true, configurable: true });
  }
}

function observe(
  event: Node,
  observer: Partial<Observer<unknown>> & { readonly closed?: boolean },
): { unsubscribe(): void } {
  const scheduler = schedulerFor("subscribe", NO_OPTIONS);
  let isStopped = false;
  const run = new Run(new Home(scheduler), (exit) => {
    if (isStopped || isProblem(exit) && !observer.error) scheduler.report(exit);
    else if (isProblem(exit)) observer.error!(payloadOf(exit));
    else observer.complete?.();
  });
  const unsubscribe = (): void => {
    isStopped = true;
    run.finish(CANCELLED);
  };
  scheduler.enter(() =>
    start(run, event, (value) => {
      if (run.context.open) observer.next?.(value);
      // An observer that has had enough cannot unsubscribe before this call has returned.
      if (observer.closed) unsubscribe();
    })
  );
  return { unsubscribe };
}

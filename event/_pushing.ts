// Sources that push when they please.

import type { Eq } from "../fn/types.ts";
import { crashed, SUCCEEDED } from "../runtime/exit.ts";
import { watchSignal } from "../runtime/signals.ts";
import { Hub } from "./_hub.ts";
import { type Next, type Node, producing } from "./_node.ts";
import type { Controls } from "./controls.ts";
import type { NodeEmitter } from "./foreign.ts";

export function created(start: (controls: Controls<unknown>) => unknown): Node {
  return producing((next, end, context) => {
    const hub = new Hub();
    let controller: AbortController | undefined;
    hub.join(next, end, context);
    const teardown = start({
      emit: hub.emit,
      end: () => hub.close(SUCCEEDED),
      fail: (error) => hub.close(crashed(error)),
      clock: context.run.scheduler.clock,
      // Made on demand, since a controller is dear and most producers need none.
      get signal(): AbortSignal {
        if (!controller) {
          controller = new AbortController();
          context.onStop(() => controller!.abort());
        }
        return controller.signal;
      },
    });
    if (typeof teardown === "function") context.onStop(() => teardown());
  });
}

export function fromTarget(
  target: EventTarget,
  type: string,
  options: AddEventListenerOptions,
): Node {
  return listening((emit) => {
    if (type === "abort" && "aborted" in target) return watchSignal(target, emit);
    target.addEventListener(type, emit, options);
    return () => target.removeEventListener(type, emit, options);
  });
}

/** An event that never ends. `listen` starts it, and returns what stops it. */
function listening(listen: (emit: Next) => () => void): Node {
  return producing((next, end, context) => {
    const hub = new Hub();
    hub.join(next, end, context);
    context.onStop(listen(hub.emit));
  });
}

export function fromEmitter(emitter: NodeEmitter, name: string | symbol): Node {
  return listening((emit) => {
    emitter.on(name, emit);
    return () => emitter.off(name, emit);
  });
}

/** The inside of a Cell. */
export function cell<A>(initial: A, eq: Eq<A>): { node: Node; get(): A; set(value: A): void } {
  const hub = new Hub();
  let current = initial;
  return {
    node: producing((next, end, context) => {
      hub.join(next, end, context);
      hub.greet([current], next, context);
    }),
    get: () => current,
    set(value): void {
      if (!eq(current, value)) hub.emit(current = value);
    },
  };
}

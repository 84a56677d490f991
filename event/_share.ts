import { CANCELLED } from "../runtime/exit.ts";
import { start } from "./_connect.ts";
import { type Context, Run } from "./_context.ts";
import { Hub } from "./_hub.ts";
import { type Node, producing } from "./_node.ts";

/** One run of a shared source. It uses the clock of the listener that started it. */
class Sharing {
  readonly hub = new Hub();
  readonly run: Run;
  /** The listeners that are not ready for more. */
  readonly #slow = new Set<Context>();
  #onDone: (() => void) | undefined;

  constructor(first: Context) {
    const { scheduler } = first.run;
    this.run = new Run({ ...first.run.home, owner: undefined }, (exit) => {
      if (!this.hub.listeners.first) scheduler.report(exit);
      this.hub.close(exit);
      this.#onDone?.();
    }, first.depth);
    this.run.isPartOfIO = first.run.isPartOfIO;
  }

  readonly emit = (value: unknown): void => {
    this.hub.emit(value);
    for (const { context } of this.hub.listeners.toArray()) {
      if (!context.holder() || this.#slow.has(context)) continue;
      this.#slow.add(context);
      this.run.context.hold(true);
      context.whenFree(() => this.#catchUp(context));
    }
  };

  #catchUp(context: Context): void {
    if (this.#slow.delete(context)) this.run.context.hold(this.#slow.size > 0);
  }

  leave(context: Context): void {
    if (this.hub.listeners.first) return this.#catchUp(context);
    if (!this.run.context.open) return;
    this.#onDone = context.run.owe();
    this.run.finish(CANCELLED);
  }
}

export function shared(source: Node): Node {
  let current: Sharing | undefined;
  return producing((next, end, context) => {
    const running = current?.run.context.open;
    const sharing = current = running ? current! : new Sharing(context);
    // Teardowns run newest first, so the hub has dropped the listener by the time this one runs.
    context.onStop(() => sharing.leave(context));
    sharing.hub.join(next, end, context);
    if (!running) start(sharing.run, source, sharing.emit);
  });
}

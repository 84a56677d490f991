// Adding to an Error's stack the generators that it passes through, and the callers of its run.
//
// A failure looks at each generator as it unwinds it, so success pays nothing. The text is made
// when `stack` is read.

import { isError } from "../internal/errors.ts";
import { type AnyExit, isProblem, payloadOf } from "./exit.ts";
import { callersAt, isSameLine, linesAt, withoutRuntime } from "./stack_text.ts";

/** How many generators a stack shows, innermost first. */
export const MAX_SITES = 32;

/** A generator that an error passes through. */
interface Passed {
  readonly serial: number;
  weftSite(): unknown;
}

class Trace {
  sites: unknown[] = [];
  callers: unknown;
  /** The serial of the last generator passed. 0 once this journey of the error has ended. */
  outermost = Infinity;

  constructor(readonly original: () => unknown) {}

  /** An error that is raised again, as a constant one is, starts afresh. */
  restart(): void {
    this.sites = [];
    this.callers = undefined;
  }

  add(frame: Passed): void {
    this.outermost = frame.serial;
    if (this.sites.length < MAX_SITES) this.sites.push(frame.weftSite());
  }

  toString(): string {
    const made = withoutRuntime(String(this.original()));
    const passed = this.sites.flatMap(linesAt);
    // An error that is made in a generator has that generator's frames already.
    const overlap = made.findIndex((_, at) =>
      at > 0 && made.slice(at).every((rest, index) => isSameLine(rest, passed[index] ?? ""))
    );
    const fresh = passed.slice(overlap < 0 ? 0 : made.length - overlap);
    const callers = callersAt(this.callers).filter((line) => !made.includes(line));
    return [...made, ...fresh, ...callers].join("\n");
  }
}

const traces = /* @__PURE__ */ new WeakMap<object, Trace>();
/** The TimeoutErrors on whose behalf cancellations unwind. */
const blamed = /* @__PURE__ */ new WeakMap<AnyExit, Trace>();

/** Gives nothing for what is no Error, has no stack, or is frozen. */
function traceOf(error: unknown): Trace | undefined {
  if (!isError(error) || !Object.isExtensible(error)) return undefined;
  const known = traces.get(error);
  if (known) return known;
  const own = Object.getOwnPropertyDescriptor(error, "stack");
  // Where it is the engine's getter, the original is not formatted until it is read either.
  const text = own?.get ? "" : error.stack;
  if (typeof text !== "string") return undefined;
  const trace = new Trace(() => own?.get ? own.get.call(error) : text);
  const isInstalled = Reflect.defineProperty(error, "stack", {
    configurable: true,
    get: () => String(trace),
    set(value: unknown): void {
      traces.delete(this);
      Object.defineProperty(this, "stack", { value, writable: true, configurable: true });
    },
  });
  if (!isInstalled) return undefined;
  traces.set(error, trace);
  return trace;
}

/** Notes a generator that `exit` is about to unwind. */
export function tracePassing(exit: AnyExit, frame: Passed): void {
  if (exit.kind === "cancelled") {
    const trace = blamed.get(exit);
    // Of several fibers that waited, the first to unwind is shown.
    if (trace && frame.serial < trace.outermost) trace.add(frame);
    return;
  }
  const trace = traceOf(payloadOf(exit));
  if (!trace) return;
  if (frame.serial >= trace.outermost) trace.restart();
  trace.add(frame);
}

export function wantsTrace(exit: AnyExit): boolean {
  return isProblem(exit) && isError(payloadOf(exit));
}

/** Notes who called or awaits the run that `exit` has ended. */
export function traceCallers(exit: AnyExit): void {
  const trace = isProblem(exit) ? traceOf(payloadOf(exit)) : undefined;
  if (!trace) return;
  if (trace.outermost === 0) trace.restart();
  trace.outermost = 0;
  trace.callers = new Error();
}

/** Notes that an error was recovered from. */
export function endTrace(error: unknown): void {
  const trace = typeof error === "object" ? traces.get(error!) : undefined;
  if (trace) trace.outermost = 0;
}

/** Notes that a fiber's error goes on into its joiner, whose generators may be the younger. */
export function continueTrace(error: unknown): void {
  const trace = traces.get(Object(error));
  if (trace?.outermost) trace.outermost = Infinity;
}

/** A cancellation that shows, in the stack of `error`, where the work was waiting. */
export function cancellationFor(error: Error, reason: unknown): AnyExit {
  const exit: AnyExit = { kind: "cancelled", reason };
  const trace = traceOf(error);
  if (trace) blamed.set(exit, trace);
  return exit;
}

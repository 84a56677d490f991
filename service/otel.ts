/**
 * OpenTelemetry spans that follow fibers. It takes the user's own `@opentelemetry/api`, and imports
 * nothing.
 *
 * @module
 */

import { checkOptions, checkString, reject } from "../internal/check.ts";
import { isError, messageOf } from "../internal/errors.ts";
import { IO, toIO } from "../io/io.ts";
import { Local } from "../io/local.ts";
import { type AnyExit, isProblem, payloadOf } from "../runtime/exit.ts";
import { withFiber } from "../runtime/fiber.ts";
import { argument, of } from "../runtime/instruction.ts";

/** A span's attributes. */
export type Attributes = Readonly<
  Record<string, string | number | boolean | string[] | number[] | boolean[] | undefined>
>;

/** Runs `io` in a span, which starts and ends with each run of it. */
export type Span = <A, E>(name: string, io: IO<A, E>, attributes?: Attributes) => IO<A, E>;

/**
 * A span of the API's.
 *
 * @internal
 */
interface OpenSpan {
  setAttribute(key: string, value: string): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  recordException(exception: Error | string, time?: [number, number]): void;
  end(time?: [number, number]): void;
}

/** The part of `@opentelemetry/api` that `tracing` uses. */
export interface OpenTelemetry {
  /** The context in which nothing is set. */
  readonly ROOT_CONTEXT: unknown;
  /** The current context. */
  readonly context: { active(): unknown; with(context: unknown, run: () => void): unknown };
  /** Tracers, and the span of a context. */
  readonly trace: {
    getTracer(
      name: string,
    ): { startSpan(name: string, options: object, context: unknown): OpenSpan };
    setSpan(context: unknown, span: OpenSpan): unknown;
  };
}

/** `SpanStatusCode.ERROR`. */
const ERROR = 2;

/**
 * Gives `span(name, io, attributes?)`, for the tracer called `name`.
 *
 * Spans nest as the IOs do, across fibers. With a context manager, a span that a library starts
 * inside one is its child. Each gets the attribute `weft.exit`, with the kind of its Exit. A
 * failure or a defect also sets the error status, and is recorded.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import * as api from "@opentelemetry/api";
 * import { IO } from "@weft/fp";
 * import { tracing } from "@weft/fp/otel";
 *
 * const span = tracing(api, "shop");
 * assertEquals(await span("load user", IO.of("Ada"), { id: 7 }).runOrThrow(), "Ada");
 * ```
 */
export function tracing(api: OpenTelemetry, name: string): Span {
  if (!api?.trace?.getTracer || !api.context) {
    reject("tracing", "the first argument", "the module @opentelemetry/api", api);
  }
  checkString("tracing", name);
  const tracer = api.trace.getTracer(name);
  const current = new Local<unknown>(api.ROOT_CONTEXT, {
    around: (context, run) => api.context.with(context, run),
  });

  return (name, io, attributes = {}) => {
    checkString("span", name);
    argument("span", io);
    checkOptions("span", attributes);
    const start = current.get().zip(customTime(), (inherited, startTime) => {
      // Without a context manager nothing is ever active, and the fiber's own record serves.
      const active = api.context.active();
      const parent = active === api.ROOT_CONTEXT ? inherited : active;
      const span = tracer.startSpan(name, { attributes, startTime }, parent);
      return { span, context: api.trace.setSpan(parent, span) };
    });
    return IO.bracket(
      start,
      ({ context }) => current.with(context, io),
      ({ span }, exit) => customTime().map((time) => end(span, exit, time)),
    );
  };
}

/**
 * The time of a clock that the run was given. Otherwise the SDK's own agrees better with its other
 * spans.
 */
function customTime(): IO<[seconds: number, nanoseconds: number] | undefined> {
  return toIO(withFiber(({ scheduler }) => {
    const ms = scheduler.options.clock?.now();
    return of(ms === undefined ? undefined : [Math.floor(ms / 1000), Math.round(ms % 1000 * 1e6)]);
  }));
}

function end(span: OpenSpan, exit: AnyExit, time: [number, number] | undefined): void {
  span.setAttribute("weft.exit", exit.kind);
  if (isProblem(exit)) {
    const error = payloadOf(exit);
    span.recordException(isError(error) ? error : messageOf(error), time);
    span.setStatus({ code: ERROR, message: messageOf(error) });
  }
  span.end(time);
}

import { checkCases, checkFunction, checkString, type Kind, returned } from "../fn/_check.ts";
import { causeChain, errorToJson, wrapError } from "../fn/_errors.ts";
import { type Callback, Value } from "../fn/_value.ts";
import { show } from "../fn/show.ts";
import { none, some } from "../option/_option.ts";

export const RESULT: Kind = {
  tag: "weft.Result",
  name: "a Result",
  advice: "see Result.ok, and Result.tryAsync for promises",
};

class Result extends Value {
  declare readonly ok: boolean;
  declare readonly value: unknown;
  declare readonly error: unknown;

  constructor(ok: boolean, payload: unknown) {
    super();
    this.ok = ok;
    if (ok) this.value = payload;
    else this.error = payload;
  }

  get kind(): Kind {
    return RESULT;
  }

  get succeeded(): boolean {
    return this.ok;
  }

  get payload(): unknown {
    return this.ok ? this.value : this.error;
  }

  print(describe: (payload: unknown) => string): string {
    return `${this.ok ? "Ok" : "Err"}(${describe(this.payload)})`;
  }

  isOk(): boolean {
    return this.ok;
  }

  isErr(): boolean {
    return !this.ok;
  }

  map(f: Callback): Value {
    checkFunction("map", f);
    return this.ok ? ok(f(this.value)) : this;
  }

  // The inherited one serves three types, which is too many for the engine to keep it fast.
  override flatMap(f: (value: unknown) => Value): Value {
    checkFunction("flatMap", f);
    if (!this.ok) return this;
    const next = f(this.value);
    return next instanceof Result ? next : returned(RESULT, "flatMap", next);
  }

  override unwrapOr(fallback: unknown): unknown {
    return this.ok ? this.value : fallback;
  }

  mapErr(f: Callback): Value {
    checkFunction("mapErr", f);
    return this.ok ? this : err(f(this.error));
  }

  tapErr(f: Callback): Value {
    checkFunction("tapErr", f);
    if (!this.ok) f(this.error);
    return this;
  }

  wrap(message: string): Value {
    checkString("wrap", message, "the message");
    return this.mapErr((error) => wrapError(message, error));
  }

  recover(f: Callback): Value {
    checkFunction("recover", f);
    return this.ok ? this : ok(f(this.error));
  }

  recoverWith(f: (error: unknown) => Value): Value {
    return this.chain("recoverWith", false, f);
  }

  recoverIf(guard: Callback, f: Callback): Value {
    checkFunction("recoverIf", guard);
    checkFunction("recoverIf", f);
    return !this.ok && guard(this.error) ? ok(f(this.error)) : this;
  }

  ensure(predicate: Callback, makeError: Callback): Value {
    checkFunction("ensure", predicate);
    checkFunction("ensure", makeError);
    return !this.ok || predicate(this.value) ? this : err(makeError(this.value));
  }

  match(cases: { ok: Callback; err: Callback }): unknown {
    checkCases("match", cases, "ok", "err");
    return this.ok ? cases.ok(this.value) : cases.err(this.error);
  }

  unwrapErr(): unknown {
    return this.expect("unwrapErr", false);
  }

  toOption(): Value {
    return this.ok ? some(this.value) : none;
  }

  toTuple(): unknown {
    return [this.value, this.error];
  }

  stackTrace(): string {
    return this.ok ? "" : causeChain(this.error).map(traceOf).join("\nCaused by: ");
  }

  toJSON(): unknown {
    return { ok: this.ok, [this.ok ? "value" : "error"]: errorToJson(this.payload) };
  }
}

function traceOf(error: unknown): string {
  const { stack = "", message } = Object(error);
  // Firefox and Safari leave the message out of the stack.
  return `${stack}`.includes(message) ? stack : `${show(error)}\n${stack}`.trim();
}

export const ok = (value?: unknown): Value => new Result(true, value);
export const err = (error: unknown): Value => new Result(false, error);

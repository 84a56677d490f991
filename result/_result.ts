import { checkFunction, checkString, returned } from "../fn/_check.ts";
import { causeChain, errorToJson, wrapError } from "../fn/_errors.ts";
import { type Callback, Value, type ValueKind } from "../fn/_value.ts";
import { show } from "../fn/show.ts";
import { none, some } from "../option/_option.ts";

export const RESULT: ValueKind = { tag: "weft.Result", name: "a Result", names: ["Err", "Ok"] };

class Result extends Value {
  declare readonly ok: boolean;
  declare value: unknown;
  declare readonly error: unknown;

  constructor(ok: boolean, payload: unknown) {
    super();
    this.ok = ok;
    if (ok) this.value = payload;
    else this.error = payload;
  }

  get kind(): ValueKind {
    return RESULT;
  }

  get succeeded(): boolean {
    return this.ok;
  }

  override get payload(): unknown {
    return this.ok ? this.value : this.error;
  }

  isOk(): boolean {
    return this.ok;
  }

  isErr(): boolean {
    return !this.ok;
  }

  // These three are the hot path. The inherited ones serve three types, which makes them slower.

  map(f: Callback): Value {
    checkFunction("map", f);
    return this.ok ? new Result(true, f(this.value)) : this;
  }

  override flatMap(f: (value: unknown) => Value): Value {
    checkFunction("flatMap", f);
    const next = this.ok ? f(this.value) : this;
    return next instanceof Result ? next : returned(RESULT, "flatMap", next);
  }

  override unwrapOr(fallback: unknown): unknown {
    return this.ok ? this.value : fallback;
  }

  mapErr(f: Callback): Value {
    return this.chain("mapErr", false, f, err);
  }

  tapErr(f: Callback): Value {
    return this.chain("tapErr", false, f, () => this);
  }

  wrap(message: string): Value {
    checkString("wrap", message);
    return this.mapErr((error) => wrapError(message, error));
  }

  recover(f: Callback): Value {
    return this.chain("recover", false, f, ok);
  }

  recoverWith(f: (error: unknown) => Value): Value {
    return this.chain("recoverWith", false, f);
  }

  recoverIf(guard: Callback, f: Callback): Value {
    checkFunction("recoverIf", f);
    return this.chain("recoverIf", false, guard, (passed) => passed ? ok(f(this.error)) : this);
  }

  ensure(predicate: Callback, makeError: Callback): Value {
    checkFunction("ensure", makeError);
    return this.chain(
      "ensure",
      true,
      predicate,
      (passed) => passed ? this : err(makeError(this.value)),
    );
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
    const chain = this.ok ? [] : causeChain(this.error);
    return chain.map((error) => Object(error).stack ?? show(error)).join("\nCaused by: ");
  }

  toJSON(): unknown {
    return { ...this, error: errorToJson(this.error) };
  }
}

export const ok = (value?: unknown): Value => new Result(true, value);
export const err = (error: unknown): Value => new Result(false, error);

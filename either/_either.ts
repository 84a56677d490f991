import { checkCases, checkFunction, checkKind, type Kind, reject } from "../fn/_check.ts";
import { snapshot } from "../fn/_collection.ts";
import { errorToJson } from "../fn/_errors.ts";
import { type Callback, combinators, Value } from "../fn/_value.ts";
import { err, ok, RESULT } from "../result/_result.ts";

const EITHER: Kind = {
  tag: "weft.Either",
  name: "an Either",
  advice: "see Either.right and Either.fromResult",
};

class Either extends Value {
  constructor(readonly side: "left" | "right", readonly value: unknown) {
    super();
  }

  get kind(): Kind {
    return EITHER;
  }

  get succeeded(): boolean {
    return this.side === "right";
  }

  get payload(): unknown {
    return this.value;
  }

  print(describe: (payload: unknown) => string): string {
    return `${this.succeeded ? "Right" : "Left"}(${describe(this.value)})`;
  }

  isLeft(): boolean {
    return !this.succeeded;
  }

  isRight(): boolean {
    return this.succeeded;
  }

  map(f: Callback): Value {
    checkFunction("map", f);
    return this.succeeded ? right(f(this.value)) : this;
  }

  mapLeft(f: Callback): Value {
    checkFunction("mapLeft", f);
    return this.succeeded ? this : left(f(this.value));
  }

  flatMapLeft(f: (value: unknown) => Value): Value {
    return this.chain("flatMapLeft", false, f);
  }

  ensure(predicate: Callback, makeLeft: Callback): Value {
    checkFunction("ensure", predicate);
    checkFunction("ensure", makeLeft);
    return this.flatMap((value) => predicate(value) ? this : left(makeLeft(value)));
  }

  swap(): Value {
    return (this.succeeded ? left : right)(this.value);
  }

  match(cases: { left: Callback; right: Callback }): unknown {
    checkCases("match", cases, "left", "right");
    return cases[this.side](this.value);
  }

  unwrapLeft(): unknown {
    return this.expect("unwrapLeft", false);
  }

  unwrapLeftOr(fallback: unknown): unknown {
    return this.swap().unwrapOr(fallback);
  }

  unwrapLeftOrElse(f: Callback): unknown {
    checkFunction("unwrapLeftOrElse", f);
    return this.swap().unwrapOrElse(f);
  }

  toResult(): Value {
    return (this.succeeded ? ok : err)(this.value);
  }

  toJSON(): unknown {
    return { side: this.side, value: errorToJson(this.value) };
  }
}

const left = (value: unknown): Value => new Either("left", value);
const right = (value: unknown): Value => new Either("right", value);

function fromResult(result: Value): Value {
  checkKind(RESULT, "fromResult", result);
  return (result.succeeded ? right : left)(result.payload);
}

function from(plain: unknown): Value {
  const { side, value } = Object(plain);
  if (side !== "left" && side !== "right") {
    reject("from", "the argument", '{ side: "left" | "right", value }', plain);
  }
  return new Either(side, value);
}

function validate(collection: unknown): Value {
  const { items, rebuild } = snapshot("validate", collection, EITHER);
  const eithers = items as Value[]; // `snapshot` has checked each one.
  const lefts = eithers.filter((either) => !either.succeeded);
  const payloads = (lefts.length ? lefts : eithers).map((either) => either.payload);
  return lefts.length ? left(payloads) : right(rebuild(payloads));
}

export function eitherConstructors(): unknown {
  return { ...combinators(EITHER, right), left, right, fromResult, from, validate };
}

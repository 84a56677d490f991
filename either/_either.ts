import { checkFunction, checkKind, reject } from "../fn/_check.ts";
import { snapshot } from "../fn/_collection.ts";
import { errorToJson } from "../fn/_errors.ts";
import { type Callback, combinators, Value, type ValueKind } from "../fn/_value.ts";
import { err, ok, RESULT } from "../result/_result.ts";

const EITHER: ValueKind = { tag: "weft.Either", name: "an Either", names: ["Left", "Right"] };

class Either extends Value {
  constructor(readonly side: "left" | "right", override readonly value: unknown) {
    super();
  }

  get kind(): ValueKind {
    return EITHER;
  }

  get succeeded(): boolean {
    return this.side === "right";
  }

  isLeft(): boolean {
    return !this.succeeded;
  }

  isRight(): boolean {
    return this.succeeded;
  }

  map(f: Callback): Value {
    return this.chain("map", true, f, right);
  }

  mapLeft(f: Callback): Value {
    return this.chain("mapLeft", false, f, left);
  }

  flatMapLeft(f: (value: unknown) => Value): Value {
    return this.chain("flatMapLeft", false, f);
  }

  ensure(predicate: Callback, makeLeft: Callback): Value {
    checkFunction("ensure", makeLeft);
    return this.chain(
      "ensure",
      true,
      predicate,
      (passed) => passed ? this : left(makeLeft(this.value)),
    );
  }

  swap(): Value {
    return (this.succeeded ? left : right)(this.value);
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
  const [items, , rebuild] = snapshot("validate", collection, EITHER);
  const eithers = items as Value[]; // `snapshot` has checked each one.
  const lefts = eithers.filter((either) => !either.succeeded);
  const payloads = (lefts.length ? lefts : eithers).map((either) => either.payload);
  return lefts.length ? left(payloads) : right(rebuild(payloads));
}

export function eitherConstructors(): unknown {
  return { ...combinators(EITHER, right), left, right, fromResult, from, validate };
}

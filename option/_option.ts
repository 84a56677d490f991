import { checkCases, checkFunction, type Kind } from "../fn/_check.ts";
import { type Callback, combinators, Value } from "../fn/_value.ts";

export const OPTION: Kind = {
  tag: "weft.Option",
  name: "an Option",
  advice: "see Option.fromNullable",
};

class Option extends Value {
  declare readonly some: boolean;
  declare readonly value: unknown;

  constructor(some: boolean, value?: unknown) {
    super();
    this.some = some;
    if (some) this.value = value;
  }

  get kind(): Kind {
    return OPTION;
  }

  get succeeded(): boolean {
    return this.some;
  }

  get payload(): unknown {
    return this.value;
  }

  print(describe: (payload: unknown) => string): string {
    return this.some ? `Some(${describe(this.value)})` : "None";
  }

  isSome(): boolean {
    return this.some;
  }

  isNone(): boolean {
    return !this.some;
  }

  map(f: Callback): Value {
    checkFunction("map", f);
    return this.some ? some(f(this.value)) : this;
  }

  filter(predicate: Callback): Value {
    checkFunction("filter", predicate);
    return this.some && predicate(this.value) ? this : none;
  }

  orElse(f: () => Value): Value {
    return this.chain("orElse", false, f);
  }

  match(cases: { some: Callback; none(): unknown }): unknown {
    checkCases("match", cases, "some", "none");
    return this.some ? cases.some(this.value) : cases.none();
  }

  toNullable(): unknown {
    return this.unwrapOr(null);
  }

  toJSON(key: string): unknown {
    // `JSON.stringify` calls one `toJSON` for each value, so a Date inside needs a call from here.
    const { toJSON } = Object(this.value);
    return (typeof toJSON === "function" ? toJSON.call(this.value, key) : this.value) ?? null;
  }
}

export const some = (value: unknown): Option => new Option(true, value);
export const none: Value = /* @__PURE__ */ Object.freeze(/* @__PURE__ */ new Option(false));

export function optionConstructors(): unknown {
  return {
    ...combinators(OPTION, some),
    some,
    none,
    fromNullable: (value: unknown) => value === null || value === undefined ? none : some(value),
    fromPredicate(value: unknown, predicate: Callback): Value {
      checkFunction("fromPredicate", predicate);
      return some(value).filter(predicate);
    },
  };
}

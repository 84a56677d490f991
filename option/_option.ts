import { checkFunction } from "../fn/_check.ts";
import { type Callback, combinators, Value, type ValueKind } from "../fn/_value.ts";

export const OPTION: ValueKind = { tag: "weft.Option", name: "an Option", names: ["None", "Some"] };

class Option extends Value {
  declare readonly some: boolean;
  declare value: unknown;

  constructor(some: boolean, value?: unknown) {
    super();
    this.some = some;
    if (some) this.value = value;
  }

  get kind(): ValueKind {
    return OPTION;
  }

  get succeeded(): boolean {
    return this.some;
  }

  isSome(): boolean {
    return this.some;
  }

  isNone(): boolean {
    return !this.some;
  }

  map(f: Callback): Value {
    return this.chain("map", true, f, some);
  }

  filter(predicate: Callback): Value {
    return this.chain("filter", true, predicate, (passed) => passed ? this : none);
  }

  orElse(f: () => Value): Value {
    return this.chain("orElse", false, f);
  }

  toNullable(): unknown {
    return this.some ? this.value : null;
  }

  toJSON(): unknown {
    // `JSON.stringify` calls one `toJSON` for each value, so a Date inside needs a call from here.
    return (Object(this.value).toJSON ? Object(this.value).toJSON() : this.value) ?? null;
  }
}

export const some = (value: unknown): Option => new Option(true, value);
export const none: Value = /* @__PURE__ */ new Option(false);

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

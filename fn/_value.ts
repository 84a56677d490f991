// What Option, Result and Either share: each is a success or a failure around one payload.

import { checkFunction, checkKind, isWeftValue, type Kind, returned, tagOf } from "./_check.ts";
import { membersOf } from "./_collection.ts";
import { type Body, startBody } from "./_generator.ts";
import { show } from "./show.ts";
import type { Eq } from "./types.ts";

/** A user's callback, whose precise type the public signature holds. */
export type Callback = (value: unknown) => unknown;
export type Combine = (a: unknown, b: unknown) => unknown;

export interface ValueKind extends Kind {
  /** The names of the failure and of the success. */
  readonly names: readonly [string, string];
}

export const pair: Combine = (a, b) => [a, b];

/**
 * The default `Eq`: `===`, except that `NaN` equals itself and Weft's values compare by content.
 */
export function same(a: unknown, b: unknown): boolean {
  // Of Weft's types, only the three values have `equals`.
  return a === b || a !== a && b !== b ||
    isWeftValue(a) && tagOf(a) === tagOf(b) && !!(a as Value).equals?.(b as Value);
}

export abstract class Value {
  declare readonly value: unknown;

  abstract get kind(): ValueKind;
  abstract get succeeded(): boolean;
  abstract map(f: Callback): Value;

  get payload(): unknown {
    return this.value;
  }

  get [Symbol.toStringTag](): string {
    return this.kind.tag;
  }

  /** Calls `f` on the payload of a success, or of a failure, and `lift` to make a value of that. */
  chain(
    operator: string,
    onSuccess: boolean,
    f: Callback,
    lift = (next: unknown): unknown => returned(this.kind, operator, next),
  ): Value {
    checkFunction(operator, f);
    // Every `lift` makes a value of this type, and the default checks that it has one.
    return this.succeeded === onSuccess ? lift(f(this.payload)) as Value : this;
  }

  flatMap(f: (value: unknown) => Value): Value {
    return this.chain("flatMap", true, f);
  }

  flatten(): Value {
    return this.chain("flatten", true, (inner) => inner);
  }

  tap(f: Callback): Value {
    return this.chain("tap", true, f, () => this);
  }

  flatTap(f: Callback): Value {
    return this.chain("flatTap", true, f).and(this);
  }

  ap(other: Value): Value {
    checkKind(this.kind, "ap", other);
    // The public signature admits only a receiver that holds a function.
    return this.flatMap((f) => other.map(f as Callback));
  }

  zip(other: Value, combine: Combine = pair): Value {
    checkKind(this.kind, "zip", other);
    checkFunction("zip", combine);
    return this.flatMap((a) => other.map((b) => combine(a, b)));
  }

  and(other: Value): Value {
    checkKind(this.kind, "and", other);
    return this.succeeded ? other : this;
  }

  or(other: Value): Value {
    checkKind(this.kind, "or", other);
    return this.succeeded ? this : other;
  }

  match(cases: Record<string, Callback>): unknown {
    return handlersOf(this.kind, "match", cases)[+this.succeeded](this.payload);
  }

  /** The payload of a success, or of a failure. A failure's own Error is thrown as it is. */
  expect(operator: string, success: boolean): unknown {
    if (this.succeeded === success) return this.payload;
    if (success && this.payload instanceof Error) throw this.payload;
    throw new Error(`Cannot call ${operator}(): got ${show(this)}`, { cause: this.payload });
  }

  unwrap(): unknown {
    return this.expect("unwrap", true);
  }

  unwrapOr(fallback: unknown): unknown {
    return this.succeeded ? this.value : fallback;
  }

  unwrapOrElse(f: Callback): unknown {
    checkFunction("unwrapOrElse", f);
    return this.succeeded ? this.value : f(this.payload);
  }

  equals(other: Value, eq: Eq<unknown> = same, failureEq: Eq<unknown> = same): boolean {
    checkKind(this.kind, "equals", other);
    checkFunction("equals", eq);
    checkFunction("equals", failureEq);
    return this.succeeded === other.succeeded &&
      (this.succeeded ? eq : failureEq)(this.payload, other.payload);
  }

  toString(): string {
    return print(this, show);
  }

  // The consoles of Deno, Node and Bun all look for this symbol.
  [Symbol.for("nodejs.util.inspect.custom")](
    _depth: number,
    options: unknown,
    inspect: (value: unknown, options: unknown) => string,
  ): string {
    return print(this, (payload) => inspect(payload, options));
  }

  *[Symbol.iterator](): Iterator<Value, unknown, unknown> {
    return yield this;
  }
}

function print(value: Value, describe: (payload: unknown) => string): string {
  const name = value.kind.names[+value.succeeded];
  return name === "None" ? name : `${name}(${describe(value.payload)})`;
}

/** The handlers in the argument of a `match`: the failure's, then the success's. */
export function handlersOf(kind: ValueKind, operator: string, cases: object): Callback[] {
  return kind.names.map((name) => {
    checkFunction(operator, Object(cases)[name = name.toLowerCase()], name);
    return Object(cases)[name];
  });
}

/** Makes `sequence`, `traverse` and `gen` for one of the three types. */
export function combinators(kind: Kind, succeed: (value: unknown) => Value): object {
  const collect = (
    operator: string,
    collection: unknown,
    f: (item: unknown, key: unknown) => Value,
  ): Value => {
    checkFunction(operator, f);
    const [items, keys, rebuild] = membersOf(operator, collection);
    const values = [];
    for (const item of items) {
      const next: Value = returned(kind, operator, f(item, keys?.[values.length] ?? values.length));
      if (!next.succeeded) return next;
      values.push(next.payload);
    }
    return succeed(rebuild(values));
  };
  return {
    // `collect` checks the claim.
    sequence: (collection: unknown) => collect("sequence", collection, (item) => item as Value),
    traverse: (collection: unknown, f: () => Value) => collect("traverse", collection, f),
    gen(body: Body<Value>): Value {
      checkFunction("gen", body);
      const generator = startBody(body);
      let failure: Value | undefined;
      for (let step = generator.next();;) {
        if (step.done) return failure ?? succeed(step.value);
        const next: Value = returned(kind, "gen", step.value);
        if (!next.succeeded) failure ??= next;
        // Returning runs the `finally` blocks, which may yield in their turn.
        step = next.succeeded ? generator.next(next.value) : generator.return(next);
      }
    },
  };
}

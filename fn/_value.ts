// What Option, Result and Either share: each is a success or a failure around one payload.

import {
  checkFunction,
  checkKind,
  checkOptionalFunction,
  type Kind,
  returned,
  tagOf,
} from "./_check.ts";
import { membersOf } from "./_collection.ts";
import { type Body, checkBody, handOver, startBody } from "./_generator.ts";
import { show } from "./show.ts";
import type { Eq } from "./types.ts";

/** A user's callback, whose precise type the public signature holds. */
export type Callback = (value: unknown) => unknown;
export type Combine = (a: unknown, b: unknown) => unknown;

export const pair: Combine = (a, b) => [a, b];

/**
 * The default `Eq`: `===`, except that `NaN` equals itself and Weft's values compare by content.
 */
export function same(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  // The tag shows that `a` is an Option, a Result or an Either.
  return tagOf(a) === tagOf(b) && /^weft\.(Option|Result|Either)$/.test(String(tagOf(a))) &&
    (a as Value).equals(b as Value);
}

export abstract class Value {
  abstract get kind(): Kind;
  abstract get succeeded(): boolean;
  abstract get payload(): unknown;
  abstract map(f: Callback): Value;
  /** Prints the case's name around the payload. */
  abstract print(describe: (payload: unknown) => string): string;

  get [Symbol.toStringTag](): string {
    return this.kind.tag;
  }

  /** Calls `f` on the payload of a success, or of a failure, to get the next value. */
  chain(operator: string, onSuccess: boolean, f: (payload: unknown) => Value): Value {
    checkFunction(operator, f);
    return this.succeeded === onSuccess ? returned(this.kind, operator, f(this.payload)) : this;
  }

  flatMap(f: (value: unknown) => Value): Value {
    return this.chain("flatMap", true, f);
  }

  flatten(): Value {
    // `chain` checks the claim.
    return this.chain("flatten", true, (inner) => inner as Value);
  }

  tap(f: Callback): Value {
    checkFunction("tap", f);
    if (this.succeeded) f(this.payload);
    return this;
  }

  flatTap(f: (value: unknown) => Value): Value {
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

  and(next: Value): Value {
    checkKind(this.kind, "and", next);
    return this.succeeded ? next : this;
  }

  or(other: Value): Value {
    checkKind(this.kind, "or", other);
    return this.succeeded ? this : other;
  }

  /**
   * The payload of a success, or of a failure. Throws the other one's payload if it is an Error.
   */
  expect(operator: string, success: boolean): unknown {
    const { payload } = this;
    if (this.succeeded === success) return payload;
    if (success && payload instanceof Error) throw payload;
    throw new Error(`Cannot call ${operator}(): the value is ${this}`, { cause: payload });
  }

  unwrap(): unknown {
    return this.expect("unwrap", true);
  }

  unwrapOr(fallback: unknown): unknown {
    return this.succeeded ? this.payload : fallback;
  }

  unwrapOrElse(f: Callback): unknown {
    checkFunction("unwrapOrElse", f);
    return this.succeeded ? this.payload : f(this.payload);
  }

  equals(other: Value, eq?: Eq<unknown>, failureEq?: Eq<unknown>): boolean {
    checkKind(this.kind, "equals", other);
    checkOptionalFunction("equals", eq);
    checkOptionalFunction("equals", failureEq);
    return this.succeeded === other.succeeded &&
      ((this.succeeded ? eq : failureEq) ?? same)(this.payload, other.payload);
  }

  toString(): string {
    return this.print(show);
  }

  // The consoles of Deno, Node and Bun all look for this symbol.
  [Symbol.for("nodejs.util.inspect.custom")](
    _depth: number,
    options: unknown,
    inspect: (value: unknown, options: unknown) => string = show,
  ): string {
    return this.print((payload) => inspect(payload, options));
  }

  [Symbol.iterator](): Iterator<Value> {
    return handOver(this);
  }
}

/** Makes `sequence`, `traverse` and `gen` for one of the three types. */
export function combinators(kind: Kind, succeed: (value: unknown) => Value): {
  sequence(collection: unknown): Value;
  traverse(collection: unknown, f: Combine): Value;
  gen(body: Body): Value;
} {
  const checked = (operator: string, role: string, value: unknown): Value => {
    checkKind(kind, operator, value, role);
    return value as Value; // Just checked.
  };
  const collect = (operator: string, collection: unknown, f: Combine): Value => {
    checkFunction(operator, f);
    const { items, keyAt, rebuild } = membersOf(operator, collection);
    const values = [];
    for (const item of items) {
      const next = checked(operator, "each result", f(item, keyAt(values.length)));
      if (!next.succeeded) return next;
      values.push(next.payload);
    }
    return succeed(rebuild(values));
  };
  return {
    sequence: (collection) => collect("sequence", collection, (item) => item),
    traverse: (collection, f) => collect("traverse", collection, f),
    gen(body) {
      checkBody(body);
      const generator = startBody(body);
      let failure: Value | undefined;
      try {
        for (let step = generator.next();;) {
          if (step.done) return failure ?? succeed(step.value);
          const next = checked("gen", "what is yielded", step.value);
          if (!next.succeeded) failure ??= next;
          // Returning runs the `finally` blocks, which may yield in their turn.
          step = next.succeeded ? generator.next(next.payload) : generator.return(undefined);
        }
      } finally {
        generator.return(undefined);
      }
    },
  };
}

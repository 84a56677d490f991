import { checkFunction, checkKind, checkSyncFunction, reject } from "../fn/_check.ts";
import { membersOf } from "../fn/_collection.ts";
import { toError } from "../fn/_errors.ts";
import { type Callback, combinators, type Value } from "../fn/_value.ts";
import { OPTION } from "../option/_option.ts";
import { err, ok, RESULT } from "./_result.ts";
import { SchemaError, type StandardSchema } from "./schema.ts";

export function resultConstructors(): unknown {
  return {
    ...combinators(RESULT, ok),
    ok,
    err,

    try(f: () => unknown, mapError: Callback = toError): Value {
      checkSyncFunction("try", f);
      checkFunction("try", mapError);
      try {
        return ok(f());
      } catch (thrown) {
        return err(mapError(thrown));
      }
    },

    tryAsync(f: () => unknown, mapError: Callback = toError): Promise<Value> {
      checkFunction("tryAsync", f);
      checkFunction("tryAsync", mapError);
      return new Promise((resolve) => resolve(f())).then(ok, (thrown) => err(mapError(thrown)));
    },

    fromOption(option: Value, makeError: () => unknown): Value {
      checkKind(OPTION, "fromOption", option);
      checkFunction("fromOption", makeError);
      return option.succeeded ? ok(option.value) : err(makeError());
    },

    fromTuple(tuple: unknown): Value {
      const [[value, error]] = membersOf("fromTuple", tuple);
      return error === null || error === undefined ? ok(value) : err(error);
    },

    fromSchema(schema: StandardSchema<unknown>, input: unknown): Value {
      const outcome = schema?.["~standard"]?.validate(input);
      if (!outcome || outcome instanceof Promise) {
        reject("fromSchema", "the argument", "a synchronous schema", schema);
      }
      return outcome.issues ? err(new SchemaError(outcome.issues)) : ok(outcome.value);
    },

    from(plain: { ok: unknown; value: unknown; error: unknown }): Value {
      if (typeof plain?.ok !== "boolean") reject("from", "the argument", "a Result", plain);
      return plain.ok ? ok(plain.value) : err(plain.error);
    },

    partition(results: Iterable<Value>): unknown[][] {
      const sides: unknown[][] = [[], []];
      for (const member of membersOf("partition", results)[0]) {
        const result = checkKind(RESULT, "partition", member) as Value; // Just checked.
        sides[+!result.succeeded].push(result.payload);
      }
      return sides;
    },
  };
}

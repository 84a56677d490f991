import {
  checkFunction,
  checkIterable,
  checkKind,
  checkSyncFunction,
  reject,
} from "../fn/_check.ts";
import { toError } from "../fn/_errors.ts";
import { type Callback, combinators, type Value } from "../fn/_value.ts";
import { OPTION } from "../option/_option.ts";
import { err, ok, RESULT } from "./_result.ts";
import { SchemaError, type StandardSchema } from "./schema.ts";

function attempt(f: () => unknown, mapError: Callback = toError): Value {
  checkSyncFunction("try", f, "use Result.tryAsync");
  checkFunction("try", mapError);
  try {
    return ok(f());
  } catch (thrown) {
    return err(mapError(thrown));
  }
}

function tryAsync(f: () => unknown, mapError: Callback = toError): Promise<Value> {
  checkFunction("tryAsync", f);
  checkFunction("tryAsync", mapError);
  return new Promise((resolve) => resolve(f())).then(ok, (thrown) => err(mapError(thrown)));
}

function fromOption(option: Value, makeError: () => unknown): Value {
  checkKind(OPTION, "fromOption", option);
  checkFunction("fromOption", makeError);
  return option.succeeded ? ok(option.payload) : err(makeError());
}

function fromTuple(tuple: unknown): Value {
  if (!Array.isArray(tuple)) reject("fromTuple", "the argument", "[value, error]", tuple);
  return tuple[1] === null || tuple[1] === undefined ? ok(tuple[0]) : err(tuple[1]);
}

function fromSchema(schema: StandardSchema<unknown>, input: unknown): Value {
  const outcome = schema?.["~standard"]?.validate(input);
  if (!outcome || "then" in outcome) {
    reject("fromSchema", "the schema", "a synchronous Standard Schema", outcome ?? schema);
  }
  return outcome.issues ? err(new SchemaError(outcome.issues)) : ok(outcome.value);
}

function from(plain: unknown): Value {
  const fields = Object(plain);
  if (typeof fields.ok !== "boolean") {
    reject("from", "the argument", "{ ok, value } or { ok, error }", plain);
  }
  return fields.ok ? ok(fields.value) : err(fields.error);
}

function partition(results: Iterable<Value>): unknown[][] {
  checkIterable("partition", results);
  const sides: unknown[][] = [[], []];
  for (const result of results) {
    checkKind(RESULT, "partition", result, "each result");
    sides[result.succeeded ? 0 : 1].push(result.payload);
  }
  return sides;
}

export function resultConstructors(): unknown {
  return {
    ...combinators(RESULT, ok),
    ok,
    err,
    try: attempt,
    tryAsync,
    fromOption,
    fromTuple,
    fromSchema,
    from,
    partition,
  };
}

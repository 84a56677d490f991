import { reject } from "../internal/check.ts";
import type { StandardSchema } from "./schema.ts";

type Outcome<T> = Exclude<ReturnType<StandardSchema<T>["~standard"]["validate"]>, Promise<unknown>>;

export function validate<T>(schema: StandardSchema<T>, input: unknown): Outcome<T> {
  const outcome = schema?.["~standard"]?.validate(input);
  if (!outcome || "then" in outcome) {
    reject("fromSchema", "the argument", "a synchronous schema", schema);
  }
  return outcome;
}

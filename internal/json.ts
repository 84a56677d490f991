// Writing a payload for `JSON.stringify`, which by itself drops nearly all of an Error.

import { fieldsOf, isError } from "./errors.ts";
import { isPlainValue } from "./kinds.ts";

/** The objects that are being written. It spans calls, since a Result may hold a Result. */
const open = /* @__PURE__ */ new Set<unknown>();
/** How many of those are errors. */
let openErrors = 0;
/**
 * Objects that are part of a circle. Each is written once, or a web of them would take for ever.
 */
const circular = /* @__PURE__ */ new Set<unknown>();

/** Gives `value` itself unless it holds an Error, at any depth. */
export function withErrorsSpelledOut(value: unknown): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (hasToJson(value)) return openErrors > 0 && isPlainValue(value) ? value.toJSON() : value;
  if (open.has(value) || circular.has(value)) {
    markCircle(value);
    // A circle that has no error in it is left for `JSON.stringify` to refuse.
    return openErrors > 0 ? undefined : value;
  }
  const error = isError(value);
  open.add(value);
  if (error) openErrors++;
  try {
    return spellOutFields(error ? fieldsOf(value) : value);
  } finally {
    open.delete(value);
    if (error && --openErrors === 0 || open.size === 0) circular.clear();
  }
}

function markCircle(start: unknown): void {
  if (!open.has(start)) return;
  const path = [...open];
  for (const member of path.slice(path.indexOf(start))) circular.add(member);
}

function spellOutFields(holder: object): object {
  let copy: object | undefined;
  for (const [key, field] of Object.entries(holder)) {
    const written = withErrorsSpelledOut(field);
    if (Object.is(written, field)) continue;
    copy ??= Array.isArray(holder) ? [...holder] : { ...holder };
    Reflect.set(copy, key, written);
  }
  return copy ?? holder;
}

export function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof Object(value).toJSON === "function";
}

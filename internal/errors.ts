// Making, wrapping and recognising errors.

import { describe } from "./describe.ts";

/** Knows an Error from any realm. Under Jest, those that Node makes are from another. */
export function isError(value: unknown): value is Error {
  if (value instanceof Error) return true;
  if (typeof value !== "object") return false;
  const tag = Object.prototype.toString.call(value);
  return tag === "[object Error]" || tag === "[object DOMException]";
}

export function messageOf(error: unknown): string {
  const message = Object(error).message ?? error;
  return typeof message === "string" ? message : describe(error);
}

export function toError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(messageOf(thrown), { cause: thrown });
}

export function wrapError(message: string, cause: unknown): Error {
  return new Error(`${message}: ${messageOf(cause)}`, { cause });
}

/** The system's code for an error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  const { code } = Object(error);
  return typeof code === "string" ? code : undefined;
}

/** Where an error keeps its reasons: a chain, an AggregateError and a SuppressedError. */
const REASONS = ["cause", "errors", "error", "suppressed"];

/** All that an error holds but its stack, with the fields that copying would miss. */
export function fieldsOf(error: Error): Record<string, unknown> {
  const fields: Record<string, unknown> = { ...error, name: error.name, message: error.message };
  for (const key of REASONS) {
    const reason = Reflect.get(error, key);
    if (reason !== undefined && reason !== null) fields[key] = reason;
  }
  return fields;
}

/** The stacks of an error and of its reasons, each once, depth first. */
export function stackTraceOf(error: unknown): string {
  const seen = new Set();
  const parts = [];
  const left: [label: string, reason: unknown][] = [["", error]];
  for (let next; (next = left.pop());) {
    const [label, reason] = next;
    if (seen.has(reason)) continue;
    parts.push(label + stackOf(reason));
    if (!isError(reason)) continue;
    seen.add(reason);
    for (const labelled of reasonsOf(reason).reverse()) left.push(labelled);
  }
  return parts.join("\n");
}

function reasonsOf(error: Error): [label: string, reason: unknown][] {
  return Object.entries(fieldsOf(error)).flatMap(([key, field]): [string, unknown][] => {
    if (key === "cause") return [["Caused by: ", field]];
    if (!Array.isArray(field)) return isError(field) ? [[`In ${key}: `, field]] : [];
    return field.flatMap((item, index) =>
      key === "errors" || isError(item) ? [[`In ${key}[${index}]: `, item]] : []
    );
  });
}

function stackOf(error: unknown): string {
  const { stack, message } = Object(error);
  if (typeof stack !== "string") return describe(error);
  // Firefox and Safari leave the message out, and any engine misses one that was set later.
  const hasMessage = message ? stack.includes(message) : /^\w*Error/.test(stack);
  return hasMessage || !isError(error) ? stack : `${describe(error)}\n${stack}`;
}

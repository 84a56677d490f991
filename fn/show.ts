const MAX_DEPTH = 4;
const MAX_ITEMS = 100;

/**
 * Describes any value for a person to read, and never throws.
 *
 * Strings are quoted, and an object's own `toString` is used. What lies deeper than four levels, or
 * past a hundred items, becomes `…`.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { show } from "@weft/fp";
 *
 * assertEquals(show({ id: 1n, tags: ["a"] }), '{ id: 1n, tags: ["a"] }');
 * ```
 */
export function show(value: unknown): string {
  return describe(value, MAX_DEPTH);
}

function describe(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || !value) return String(value);
  if (!depth) return "…";
  const inner = (item: unknown): string => describe(item, depth - 1);
  const list = <A>(items: A[], each: (item: A) => string): string =>
    items.slice(0, MAX_ITEMS).map(each).join(", ") + (items.length > MAX_ITEMS ? ", …" : "");
  try {
    if (Array.isArray(value)) return `[${list(value, inner)}]`;
    if (value.toString && value.toString !== {}.toString) return String(value);
    if (value instanceof Map || value instanceof Set) return inner([...value]);
    if (Symbol.toStringTag in value) return `${value[Symbol.toStringTag]}`;
    const fields = list(Object.entries(value), ([key, item]) => `${key}: ${inner(item)}`);
    return fields ? `{ ${fields} }` : "{}";
  } catch {
    return "an object";
  }
}

const MAX_DEPTH = 4;

/**
 * Describes any value for a person to read, and never throws.
 *
 * Strings are quoted, and an object's own `toString` is used. What lies deeper than four levels
 * becomes `…`.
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
  const inner = (item: unknown): string => depth ? describe(item, depth - 1) : "…";
  try {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;

    if (Array.isArray(value)) {
      return `[${value.map(inner).join(", ")}]`;
    }
    if (!value || value.toString && value.toString !== {}.toString) return String(value);
    return Object(value)[Symbol.toStringTag] ??
      `{${Object.keys(value).map((key) => ` ${key}: ${inner(Object(value)[key])}`)} }`;
  } catch {
    return "…";
  }
}

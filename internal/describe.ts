// Describing any value, for `show` and for error messages.

const MAX_DEPTH = 4;

/** It never throws. */
export function describe(value: unknown, depth: number = MAX_DEPTH): string {
  const inner = (item: unknown): string => depth > 0 ? describe(item, depth - 1) : "…";
  try {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (Array.isArray(value)) return `[${value.map(inner).join(", ")}]`;
    if (typeof value !== "object" || value === null || printsItself(value)) return String(value);
    const tag = Reflect.get(value, Symbol.toStringTag);
    return tag ?? `{${Object.entries(value).map(([key, item]) => ` ${key}: ${inner(item)}`)} }`;
  } catch {
    return "…";
  }
}

/** Whether an object has a `toString` other than the default of its own realm. */
function printsItself(value: object): boolean {
  return typeof value.toString === "function" &&
    String(value) !== Object.prototype.toString.call(value);
}

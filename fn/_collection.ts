import { checkKind, isIterable, isWeftValue, type Kind, reject, tagOf } from "./_check.ts";

/** An iterable or a record, taken apart so that one loop can serve both. */
export interface Members {
  readonly items: Iterable<unknown>;
  keyAt(index: number): number | string;
  /** Puts one value for each item into the collection's own shape. */
  rebuild(values: unknown[]): unknown;
}

export function membersOf(operator: string, collection: unknown): Members {
  // A lone Result or IO is iterable too, for the sake of `yield*`.
  if (isIterable(collection) && !isWeftValue(collection)) {
    return { items: collection, keyAt: (index) => index, rebuild: (values) => values };
  }
  if (typeof collection !== "object" || !collection || tagOf(collection)) {
    reject(operator, "the argument", "an iterable or a record", collection);
  }
  const keys = Object.keys(collection);
  return {
    items: Object.values(collection),
    keyAt: (index) => keys[index],
    rebuild: (values) => Object.fromEntries(keys.map((key, index) => [key, values[index]])),
  };
}

/** Reads the members once, for a lazy value that may run many times, and checks their kind. */
export function snapshot(
  operator: string,
  collection: unknown,
  kind?: Kind,
): Members & { readonly items: unknown[] } {
  const members = membersOf(operator, collection);
  const items = [...members.items];
  if (kind) { for (const item of items) checkKind(kind, operator, item, "each member"); }
  return { ...members, items };
}

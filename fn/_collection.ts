import { checkKind, isIterable, isWeftValue, type Kind, reject, tagOf } from "./_check.ts";

/** An iterable or a record, taken apart so that one loop can serve both. */
export type Members<Items = unknown[]> = [
  items: Items,
  /** A record's keys. The members of an iterable go by index. */
  keys: string[] | undefined,
  /** Puts one value for each item into the collection's own shape. */
  rebuild: (values: unknown[]) => unknown,
];

export function membersOf(operator: string, collection: unknown): Members<Iterable<unknown>> {
  // A lone Result or IO is iterable too, for the sake of `yield*`.
  if (isIterable(collection) && !isWeftValue(collection)) {
    return [collection, undefined, (values) => values];
  }
  if (Object(collection) !== collection || tagOf(collection)) {
    reject(operator, "the argument", "a collection", collection);
  }
  const keys = Object.keys(collection!);
  return [
    Object.values(collection!),
    keys,
    (values) => Object.fromEntries(keys.map((key, index) => [key, values[index]])),
  ];
}

/** Reads the members once, for a lazy value that may run many times, and checks their kind. */
export function snapshot(operator: string, collection: unknown, kind?: Kind): Members {
  const [[...items], keys, rebuild] = membersOf(operator, collection);
  if (kind) { for (const item of items) checkKind(kind, operator, item, "each member"); }
  return [items, keys, rebuild];
}

// How Weft knows its own types. Tags, unlike classes, match across copies of the package.

export interface Kind {
  /** Its `Symbol.toStringTag`. */
  readonly tag: string;
  /** How a message asks for one, such as "a Result". */
  readonly name: string;
}

export const OPTION: Kind = { tag: "weft.Option", name: "an Option" };
export const RESULT: Kind = { tag: "weft.Result", name: "a Result" };
export const EITHER: Kind = { tag: "weft.Either", name: "an Either" };
export const READER: Kind = { tag: "weft.Reader", name: "a Reader" };
export const STATE: Kind = { tag: "weft.State", name: "a State" };
export const WRITER: Kind = { tag: "weft.Writer", name: "a Writer" };
export const IO_KIND: Kind = { tag: "weft.IO", name: "an IO (see IO.of and IO.fromResult)" };
export const RESOURCE: Kind = { tag: "weft.Resource", name: "a Resource" };
export const CHANNEL: Kind = { tag: "weft.Channel", name: "a Channel" };
export const STREAM: Kind = {
  tag: "weft.Stream",
  name: "a Stream (see Stream.from and Stream.fromIO)",
};
export const EVENT: Kind = { tag: "weft.Event", name: "an Event (see Event.of and Event.fromIO)" };
export const FUTURE: Kind = {
  tag: "weft.Future",
  name: "a Future (see Future.succeed and Future.attempt)",
};

export function tagOf(value: unknown): unknown {
  // Reading a missing property is harmless on any value but the two that `?.` skips.
  return (value as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag];
}

export function isKind(kind: Kind, value: unknown): boolean {
  return tagOf(value) === kind.tag;
}

export function isWeftValue(value: unknown): boolean {
  const tag = tagOf(value);
  return typeof tag === "string" && tag.startsWith("weft.");
}

/** Whether it is an Option, a Result or an Either. */
export function isPlainValue(value: unknown): boolean {
  const tag = tagOf(value);
  return tag === OPTION.tag || tag === RESULT.tag || tag === EITHER.tag;
}

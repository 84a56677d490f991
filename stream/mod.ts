/**
 * `Stream`: lazy sequences that may hold resources, and `Text` to read and write lines.
 *
 * @module
 */

export { DecodeError, EmptyStreamError, LineTooLongError, WriteError } from "./errors.ts";
export { type Cursor, type Pipe, type Sink, Stream } from "./stream.ts";
export { Text } from "./text.ts";
export type { ReadLinesOptions } from "./text_options.ts";

/**
 * Files as streams, in Deno, Node and Bun.
 *
 * @module
 */

import { open } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { checkChunk, checkOptions, reject } from "../internal/check.ts";
import { codeOf, messageOf } from "../internal/errors.ts";
import { IO } from "../io/io.ts";
import { Resource } from "../io/resource.ts";
import { OutputFile } from "./_output_file.ts";
import { withEnding } from "./_write.ts";
import type { DecodeError, LineTooLongError } from "./errors.ts";
import { type Sink, Stream } from "./stream.ts";
import { Text } from "./text.ts";
import type { ReadLinesOptions } from "./text_options.ts";

const CHUNK_BYTES = 2 ** 18;
const LINES_PER_WRITE = 1024;

/** The system refused to read or write a file. Its own error is the `cause`. */
export class FileError extends Error {
  /** Tells this error from others in a union. */
  override readonly name = "FileError";
  /** The system's code, such as `"ENOENT"` or `"ENOSPC"`, if it gave one. */
  readonly code: string | undefined;
  /** The file's path. */
  readonly path: string;

  /** Makes the error from what the system threw. */
  constructor(action: "read" | "write", path: string, cause: unknown) {
    super(`Cannot ${action} ${path}: ${messageOf(cause)}`, { cause });
    this.code = codeOf(cause);
    this.path = path;
  }
}

/** How a file is written. */
export interface WriteOptions {
  /** Adds to the end of the file, in place, and does not replace it. */
  readonly append?: boolean;
}

/**
 * Reads a file in chunks of up to 256 KiB, each a new array. Each run opens and closes the file.
 * The next chunk of a regular file is fetched while this one is being used.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { readBytes } from "@weft/fp/stream/file";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeFile(path, new Uint8Array([1, 2]));
 * assertEquals(await readBytes(path).toArray().runOrThrow(), [new Uint8Array([1, 2])]);
 * await Deno.remove(path);
 * ```
 */
export function readBytes(path: string | URL): Stream<Uint8Array, FileError> {
  return borrowedChunks(pathOf("readBytes", path)).map((chunk) => chunk.slice());
}

/**
 * Reads a file as lines, by the rules of `Text.readLines`.
 *
 * @example
 * ```ts
 * import { assertEquals, assertRejects } from "@std/assert";
 * import { FileError, readLines } from "@weft/fp/stream/file";
 *
 * const error = await assertRejects(() => readLines("missing.txt").drain().runOrThrow(), FileError);
 * assertEquals(error.code, "ENOENT");
 * ```
 */
export function readLines(
  path: string | URL,
  options?: ReadLinesOptions,
): Stream<string, FileError | DecodeError | LineTooLongError> {
  return Text.readLines(borrowedChunks(pathOf("readLines", path)), options);
}

/**
 * A Sink that writes a file, and replaces the old one only on success.
 *
 * So a failed or cancelled run leaves the old file whole, and a file can be rewritten from itself.
 * The file keeps its mode, and a symbolic link to it stays a link. Appends and devices are written
 * in place.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { Stream } from "@weft/fp";
 * import { writeBytes } from "@weft/fp/stream/file";
 *
 * const path = await Deno.makeTempFile();
 * await Stream.of(new Uint8Array([104, 105])).into(writeBytes(path)).drain().runOrThrow();
 * assertEquals(await Deno.readTextFile(path), "hi");
 * await Deno.remove(path);
 * ```
 */
export function writeBytes(
  path: string | URL,
  options: WriteOptions = {},
): Sink<Uint8Array, FileError> {
  const name = pathOf("writeBytes", path);
  checkOptions("writeBytes", options);
  const attempt = <A>(action: () => Promise<A>): IO<A, FileError> =>
    IO.fromPromise(action, (thrown) => new FileError("write", name, thrown));
  const output = Resource.make(
    attempt(() => OutputFile.open(name, !!options.append)),
    (file) => attempt(() => file.release()),
  );
  return (chunks) =>
    Stream.fromIO(output.use((file) =>
      chunks
        .forEachIO((chunk) => {
          checkChunk("writeBytes", chunk);
          return attempt(() => file.write(chunk));
        })
        .and(attempt(() => file.commit()).uncancellable())
    ));
}

/**
 * Like `writeBytes`, for lines: UTF-8, each with an LF. It reads up to 1,024 lines ahead, to write
 * them at once.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { Stream } from "@weft/fp";
 * import { readLines, writeLines } from "@weft/fp/stream/file";
 *
 * const path = await Deno.makeTempFile();
 * await Stream.of("one").into(writeLines(path)).drain().runOrThrow();
 * await readLines(path).map((line) => line.toUpperCase()).into(writeLines(path)).drain().run();
 * assertEquals(await Deno.readTextFile(path), "ONE\n");
 * await Deno.remove(path);
 * ```
 */
export function writeLines(path: string | URL, options?: WriteOptions): Sink<string, FileError> {
  const sink = writeBytes(pathOf("writeLines", path), options);
  return (lines) =>
    lines.map(withEnding).batch(LINES_PER_WRITE, { within: 0 }).flatMap((batch) =>
      Stream.from(encode(batch))
    ).into(sink);
}

function pathOf(operator: string, path: unknown): string {
  if (path instanceof URL) return fileURLToPath(path);
  return typeof path === "string" ? path : reject(operator, "the path", "a string or a URL", path);
}

/** Each chunk is overwritten by the next, since fresh buffers cost as much as the reading. */
function borrowedChunks(path: string): Stream<Uint8Array, FileError> {
  const chunks = { [Symbol.asyncIterator]: () => readChunks(path) };
  return Stream.fromAsync(chunks, (thrown) => new FileError("read", path, thrown));
}

async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  const buffers = [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)];
  const read = async (): Promise<Uint8Array> => {
    const [buffer] = buffers.reverse();
    return buffer.subarray(0, (await file.read(buffer, 0, CHUNK_BYTES, null)).bytesRead);
  };
  let early: Promise<Uint8Array> | undefined;
  try {
    // From a pipe or a terminal, an early read would take bytes that belong to the next reader.
    const isRegular = (await file.stat()).isFile();
    for (let chunk; (chunk = await (early ?? read())).length;) {
      early = isRegular ? read() : undefined;
      // Its error is met when the loop comes round, if it does.
      early?.catch(() => {});
      yield chunk;
    }
  } finally {
    await early?.catch(() => {});
    await file.close();
  }
}

/** Joins lines into chunks, in pieces, since a whole batch could exceed the longest string. */
function* encode(lines: readonly string[]): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let text = "";
  for (const line of lines) {
    text += line;
    if (text.length < CHUNK_BYTES) continue;
    yield encoder.encode(text);
    text = "";
  }
  yield encoder.encode(text);
}

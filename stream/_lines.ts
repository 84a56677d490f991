// Bytes to lines. The bytes are cut at line endings before they are decoded, so the decoder never
// holds half a character, and an error can be traced to its line.

import { checkCount, checkOptions, reject } from "../fn/_check.ts";
import type { Node } from "../fn/_pipeline.ts";
import { fail } from "../io/_instruction.ts";
import { concat, EMPTY, expanded, fromArray, suspended } from "./_cursor.ts";
import { fromInstruction } from "./_sources.ts";
import { DecodeError, LineTooLongError } from "./errors.ts";
import type { ReadLinesOptions } from "./text_options.ts";

const LF = 10;
const CR = 13;
const MARKS = [
  { encoding: "utf-8", bytes: [0xef, 0xbb, 0xbf] },
  { encoding: "utf-16le", bytes: [0xff, 0xfe] },
  { encoding: "utf-16be", bytes: [0xfe, 0xff] },
];
/** Larger chunks are split, to bound the lines held at once. */
const PIECE_BYTES = 2 ** 18;
/** No encoding spends more on a character. */
const MAX_BYTES_PER_CHARACTER = 4;
/** A little under the longest string that an engine can make. */
const MAX_LINE_BYTES = 2 ** 29 - 2 * PIECE_BYTES;

export function lineDecoder(options: ReadLinesOptions): (bytes: Node) => Node {
  checkOptions("readLines", options);
  const { encoding, lossy = false, maxLineLength = 2 ** 26 } = options;
  checkCount("readLines", "maxLineLength", maxLineLength, 1);
  try {
    new TextDecoder(encoding);
  } catch {
    reject("readLines", "encoding", "a label that TextDecoder knows", encoding, "", RangeError);
  }
  return (bytes) =>
    suspended(() => {
      const reader = new LineReader(encoding, lossy, maxLineLength);
      const feed = (chunk: Uint8Array): Node => {
        if (!(chunk instanceof Uint8Array)) {
          reject("readLines", "each chunk", "a Uint8Array", chunk);
        }
        return chunk.length <= PIECE_BYTES ? reader.read(chunk, false) : concat(
          feed(chunk.subarray(0, PIECE_BYTES)),
          suspended(() => feed(chunk.subarray(PIECE_BYTES))),
        );
      };
      return concat(expanded(bytes, feed), suspended(() => reader.read(new Uint8Array(), true)));
    });
}

class LineReader {
  /** Settled once there are enough bytes to tell whether they start with a mark. */
  #encoding: string | undefined;
  /** Bytes in a code unit. */
  #width = 1;
  #mayBeUtf16 = false;
  /** A part of a mark or of a code unit, which goes in front of the next chunk. */
  #carry: Uint8Array | undefined;
  /** The start of a line. These are copies, since a source may reuse its buffer. */
  #unfinished: Uint8Array[] = [];
  #unfinishedBytes = 0;
  #afterCr = false;
  #linesRead = 0;

  constructor(
    readonly label: string | undefined,
    readonly lossy: boolean,
    readonly maxLength: number,
  ) {}

  /** The lines that `chunk` completes, and then the failure that it shows, if any. */
  read(chunk: Uint8Array, isLast: boolean): Node {
    const bytes = this.#wholeUnits(chunk, isLast);
    let end = bytes.length;
    if (!isLast) { while (end && !this.#isEnding(bytes, end - this.#width)) end -= this.#width; }

    let lines: string[] = [];
    let error: Error | undefined;
    if (end || isLast) {
      [lines, error] = this.#decodeLines(join([...this.#unfinished, bytes.subarray(0, end)]));
      this.#unfinished = [];
      this.#unfinishedBytes = 0;
    }
    this.#unfinished.push(new Uint8Array(bytes.subarray(end)));
    this.#unfinishedBytes += bytes.length - end;
    if (
      this.#unfinishedBytes > Math.min(this.maxLength * MAX_BYTES_PER_CHARACTER, MAX_LINE_BYTES)
    ) {
      error ??= new LineTooLongError(this.#linesRead + 1, this.maxLength);
    }
    return concat(fromArray(lines), error ? fromInstruction(fail(error)) : EMPTY);
  }

  /** Drops the mark, and holds back what cannot be understood until more bytes come. */
  #wholeUnits(chunk: Uint8Array, isLast: boolean): Uint8Array {
    let bytes = this.#carry ? join([this.#carry, chunk]) : chunk;
    let usable = 0;
    const mark = this.#encoding
      ? undefined
      : MARKS.find((mark) =>
        mark.bytes.every((byte, at) => byte === (bytes[at] ?? (isLast ? -1 : byte)))
      );
    if (!mark || bytes.length >= mark.bytes.length) {
      if (!this.#encoding) {
        this.#encoding = mark?.encoding ?? new TextDecoder(this.label).encoding;
        this.#width = this.#encoding.startsWith("utf-16") ? 2 : 1;
        this.#mayBeUtf16 = !mark && this.label === undefined && !this.lossy;
        bytes = bytes.subarray(mark?.bytes.length);
      }
      usable = bytes.length - (isLast ? 0 : bytes.length % this.#width);
    }
    this.#carry = usable < bytes.length ? new Uint8Array(bytes.subarray(usable)) : undefined;
    return bytes.subarray(0, usable);
  }

  #isEnding(bytes: Uint8Array, at: number): boolean {
    let unit = bytes[at];
    if (this.#encoding === "utf-16le") unit |= bytes[at + 1] << 8;
    if (this.#encoding === "utf-16be") unit = unit << 8 | bytes[at + 1];
    return unit === LF || unit === CR;
  }

  #decode(bytes: Uint8Array): string | undefined {
    const decoder = new TextDecoder(this.#encoding, { fatal: !this.lossy, ignoreBOM: true });
    try {
      // Node 20 takes windows-1252 for Latin-1 unless it streams, and streaming UTF-8 is slower.
      return this.#encoding === "utf-8"
        ? decoder.decode(bytes)
        : decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch {
      return undefined;
    }
  }

  /** The text of the lines before the first that does not decode. */
  #decodeGoodPart(bytes: Uint8Array): string {
    let text = "";
    for (let start = 0, at = 0; at + this.#width <= bytes.length; at += this.#width) {
      if (!this.#isEnding(bytes, at)) continue;
      const line = this.#decode(bytes.subarray(start, start = at + this.#width));
      if (line === undefined) break;
      text += line;
    }
    return text;
  }

  #decodeLines(bytes: Uint8Array): [string[], Error | undefined] {
    const whole = this.#decode(bytes);
    let text = whole ?? this.#decodeGoodPart(bytes);
    if (this.#afterCr && text[0] === "\n") text = text.slice(1);
    this.#afterCr = text.endsWith("\r");
    const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    if (!lines.at(-1)) lines.pop();

    const first = this.#linesRead + 1;
    let error: Error | undefined = whole !== undefined ? undefined : new DecodeError(
      first + lines.length,
      `it is not valid ${this.#encoding}; set the encoding option, or lossy to replace bad bytes`,
    );
    const long = text.length > this.maxLength
      ? lines.findIndex((line) => line.length > this.maxLength)
      : -1;
    if (long >= 0) error = new LineTooLongError(first + (lines.length = long), this.maxLength);
    const wide = this.#mayBeUtf16 && first < 3
      ? lines.slice(0, 2).findIndex((line, at) => looksLikeUtf16(line, first + at))
      : -1;
    if (wide >= 0) {
      error = new DecodeError(
        first + (lines.length = wide),
        "it looks like UTF-16 with no byte-order mark; set the encoding option to utf-16le or utf-16be",
      );
    }
    this.#linesRead += lines.length;
    return [lines, error];
  }
}

/**
 * UTF-16 is often valid UTF-8. It shows in the zero half of its first line ending, and in alphabets
 * whose every other byte is a low control code.
 */
function looksLikeUtf16(line: string, number: number): boolean {
  if (number > 1) return number === 2 && line[0] === "\0";
  const start = line.slice(0, 256);
  return line.endsWith("\0") || [...start].filter((unit) => unit < "\t").length * 3 > start.length;
}

function join(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

import * as most from "@most/core";
import { newDefaultScheduler } from "@most/scheduler";
import { Event, IO, Stream } from "@weft/fp";
import { readLines } from "@weft/fp/stream/file";
import { Effect, Stream as EffectStream } from "effect";
import {
  appendFileSync,
  closeSync,
  createReadStream,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
} from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import { createInterface } from "node:readline";
import * as rx from "rxjs";
import { type Contender, numbers, perSize, type Work } from "./work.ts";

const foldEffect = (
  stream: EffectStream.Stream<number, unknown>,
  add: (total: number, n: number) => number,
) => Effect.runPromise(EffectStream.runFold(stream, () => 0, add));

const rxPipeline: Contender = (size, { keep, change, add }) =>
  rx.lastValueFrom(rx.from(numbers(size)).pipe(rx.filter(keep), rx.map(change), rx.reduce(add, 0)));

const handPipeline: Contender = (size, { keep, change, add }) => {
  const items = numbers(size);
  let total = 0;
  for (let at = 0; at < size; at++) if (keep(items[at])) total = add(total, change(items[at]));
  return total;
};

export const pipeline: Work = {
  name: "Stream: filter, map, reduce",
  size: 1_000_000,
  targets: { Effect: 2, RxJS: 2.5 },
  contenders: {
    Weft: (size, { keep, change, add }) =>
      Stream.from(numbers(size)).filter(keep).map(change).reduce(add, 0).runOrThrow(),
    Effect: (size, { keep, change, add }) =>
      foldEffect(
        EffectStream.fromIterable(numbers(size)).pipe(
          EffectStream.filter(keep),
          EffectStream.map(change),
        ),
        add,
      ),
    RxJS: rxPipeline,
    "by hand": handPipeline,
  },
};

export const flatMap: Work = {
  name: "Stream: flatMap to three each",
  size: 50_000,
  targets: { Effect: 6, RxJS: 2.5 },
  contenders: {
    Weft: (size, { change, add }) =>
      Stream.from(numbers(size)).flatMap((n) => Stream.of(n, change(n), n)).reduce(add, 0)
        .runOrThrow(),
    Effect: (size, { change, add }) =>
      foldEffect(
        EffectStream.fromIterable(numbers(size)).pipe(
          EffectStream.flatMap((n) => EffectStream.make(n, change(n), n)),
        ),
        add,
      ),
    RxJS: (size, { change, add }) =>
      rx.lastValueFrom(
        rx.from(numbers(size)).pipe(rx.concatMap((n) => rx.of(n, change(n), n)), rx.reduce(add, 0)),
      ),
    "by hand"(size, { change, add }) {
      let total = 0;
      for (const n of numbers(size)) for (const item of [n, change(n), n]) total = add(total, item);
      return total;
    },
  },
};

// Unordered everywhere, because that is all that `mergeMap` offers.
export const mapIO: Work = {
  name: "Stream: mapIO of promises, 16 at once",
  size: 50_000,
  targets: { Effect: 4, RxJS: 4 },
  contenders: {
    Weft: (size, { change, add }) =>
      Stream.from(numbers(size))
        .mapIO((n) => IO.fromPromise(() => Promise.resolve(change(n))), {
          concurrency: 16,
          ordered: false,
        })
        .reduce(add, 0).runOrThrow(),
    Effect: (size, { change, add }) =>
      foldEffect(
        EffectStream.fromIterable(numbers(size)).pipe(
          EffectStream.mapEffect((n) => Effect.promise(() => Promise.resolve(change(n))), {
            concurrency: 16,
            unordered: true,
          }),
        ),
        add,
      ),
    RxJS: (size, { change, add }) =>
      rx.lastValueFrom(
        rx.from(numbers(size)).pipe(
          rx.mergeMap((n) => Promise.resolve(change(n)), 16),
          rx.reduce(add, 0),
        ),
      ),
    async "by hand"(size, { change, add }) {
      let next = 0;
      let total = 0;
      await Promise.all(Array.from({ length: 16 }, async () => {
        while (next < size) {
          const value = await Promise.resolve(change(next++));
          total = add(total, value);
        }
      }));
      return total;
    },
  },
};

/** A log of about `size` bytes, which is removed when the process ends. */
export const logFile = perSize((size) => {
  const folder = mkdtempSync(`${tmpdir()}/weft`);
  const path = `${folder}/log`;
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const line = (n: number) =>
    `2026-01-01T00:00:${n % 60} INFO GET /items/${n * 7919} took ${n % 997} ms${
      " for user".repeat(n % 7)
    }\n`;
  const block = new TextEncoder().encode(numbers(1000).map(line).join(""));
  for (let written = 0; written < size; written += block.length) appendFileSync(path, block);
  return path;
});

export const lines: Work = {
  name: "Lines of a log file, in bytes",
  size: 30_000_000,
  targets: { Effect: 1.1, "node:readline": 2.5 },
  contenders: {
    Weft: (size, { add }) =>
      readLines(logFile(size)).map((line) => line.length).reduce(add, 0).runOrThrow(),
    Effect: (size, { add }) =>
      foldEffect(
        EffectStream.fromAsyncIterable<Uint8Array, unknown>(
          createReadStream(logFile(size)),
          (error) => error,
        ).pipe(
          EffectStream.decodeText(),
          EffectStream.splitLines,
          EffectStream.map((line) => line.length),
        ),
        add,
      ),
    async "node:readline"(size, { add }) {
      let total = 0;
      for await (
        const line of createInterface({
          input: createReadStream(logFile(size)),
          crlfDelay: Infinity,
        })
      ) total = add(total, line.length);
      return total;
    },
    // It blocks, and knows only UTF-8 and LF.
    "by hand"(size, { add }) {
      const file = openSync(logFile(size), "r");
      const [buffer, decoder] = [new Uint8Array(2 ** 16), new TextDecoder()];
      let total = 0;
      let rest = "";
      for (let read; (read = readSync(file, buffer));) {
        const lines = (rest + decoder.decode(buffer.subarray(0, read), { stream: true })).split(
          "\n",
        );
        rest = lines.pop()!;
        for (const line of lines) total = add(total, line.length);
      }
      closeSync(file);
      return total;
    },
  },
};

/** @most/core has no array source, so this is the least that stands for one. */
export const mostFrom = (items: readonly number[]) =>
  most.newStream<number>((sink, scheduler) =>
    scheduler.scheduleTask(
      0,
      0,
      -1,
      most.propagateTask(
        (time, _, sink) => {
          for (let at = 0; at < items.length; at++) sink.event(time, items[at]);
          sink.end(time);
        },
        undefined,
        sink,
      ),
    )
  );

export const events: Work = {
  name: "Event: filter, map, reduce",
  size: 1_000_000,
  targets: { "most.js": 1, RxJS: 2.5 },
  contenders: {
    Weft: (size, { keep, change, add }) =>
      Event.from(numbers(size)).filter(keep).map(change).reduce(add, 0).runOrThrow(),
    // @most/core has no `reduce`, so `tap` stands for it.
    async "most.js"(size, { keep, change, add }) {
      const source = mostFrom(numbers(size));
      let total = 0;
      await most.runEffects(
        most.tap((n: number) => total = add(total, n), most.map(change, most.filter(keep, source))),
        newDefaultScheduler(),
      );
      return total;
    },
    RxJS: rxPipeline,
    "by hand": handPipeline,
  },
};

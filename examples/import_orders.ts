// Imports gzipped NDJSON into SQLite: deno task import ORDERS.ndjson.gz DATABASE DEAD_LETTERS

import { IO, Resource, Result, Text } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import { FileError, readBytes, writeLines } from "@weft/fp/stream/file";
import process from "node:process";
import { DatabaseSync } from "node:sqlite";
import { z } from "zod";
import { withProgress } from "./progress.ts";

const ORDER = z.object({ id: z.int(), shop: z.string(), cents: z.int().nonnegative() });

class BrokenArchive extends Error {
  override readonly name = "BrokenArchive";
}

const counts = { imported: 0, rejected: 0 };

function parse([text, index]: [string, number]) {
  return Result.try(() => JSON.parse(text))
    .flatMap((json) => Result.fromSchema(ORDER, json))
    .mapErr(({ message }) => JSON.stringify({ line: index + 1, problem: message, text }))
    .tapErr(() => counts.rejected++);
}

const importOrders = IO.fn(
  function* importOrders(db: DatabaseSync, archive: string, deadLetters: string) {
    db.exec("create table if not exists orders (id integer primary key, shop text, cents integer)");
    const insert = db.prepare("insert or replace into orders values (:id, :shop, :cents)");

    const bytes = readBytes(archive)
      .pipeThrough(() => new DecompressionStream("gzip"))
      .mapErr((cause) =>
        cause instanceof FileError
          ? cause
          : new BrokenArchive(`${archive} is cut short, or is no gzip`, { cause })
      );
    yield* Text.readLines(bytes)
      .zipWithIndex()
      .filter(([text]) => text.trim() !== "")
      .map(parse)
      .divertErr(writeLines(deadLetters))
      .batch(1000, { by: ({ shop }) => shop, maxOpen: 500 })
      .forEach((orders) => {
        db.exec("begin");
        for (const order of orders) insert.run(order);
        db.exec("commit");
        counts.imported += orders.length;
      });
  },
);

const [archive, database, deadLetters] = process.argv.slice(2);
const summary = () => `${counts.imported} imported, ${counts.rejected} rejected`;

const main = Resource.fromDisposable(IO.try(() => new DatabaseSync(database)))
  .use((db) => withProgress(importOrders(db, archive, deadLetters), summary))
  .ensuring(IO.sync(() => console.log(summary())));

runMain(
  (deadLetters ? main : IO.fail(new Error("Give ORDERS.ndjson.gz DATABASE DEAD_LETTERS"))).recover(
    (error) => {
      console.error(`${error.name}: ${error.message}`);
      process.exitCode = 1;
    },
  ),
);

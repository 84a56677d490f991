// Does one thing to a file, for tests that control its permissions, its user and its descriptors.

import { IO, Stream } from "@weft/fp";
import { WorkerPool } from "@weft/fp/io/worker";
import { readLines, writeLines } from "@weft/fp/stream/file";
import { writeFile } from "node:fs/promises";
import process from "node:process";

const [action, ...paths] = process.argv.slice(2);
const write = (path, lines = Stream.of("new")) => lines.into(writeLines(path)).drain();
const print = (text) => IO.sync(() => console.log(text));

const ACTIONS = {
  write,
  writeFile: (path) => IO.fromPromise(() => writeFile(path, "new\n")),
  between: (path) => print("header").and(write(path)).and(print("footer")),
  read: (path) => readLines(path).forEachIO(print),
  chdir: (path) => write(path, Stream.of("new").tap(() => process.chdir("/"))),
  log: (path) =>
    WorkerPool.make(new URL(path, import.meta.url), { size: 1 }).use((pool) => pool.call("log")),
};

for (const path of paths) {
  const result = await ACTIONS[action](path).run();
  if (!result.ok) console.log(path, result.error.code ?? result.error.message);
}

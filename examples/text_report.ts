// Counts the lines and words of text files of any size, a few files at a time.

import { IO, Result, type Stream, Text } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import { readLines } from "@weft/fp/stream/file";
import process from "node:process";
import { parseArgs } from "node:util";
import { withProgress } from "./progress.ts";

const HELP = `Usage: npm start -- [--json] [--encoding NAME] [FILE...]

Prints each file's lines and words, and the ten commonest words overall.
With no FILE it reads Weft's README, and - is standard input.

  --json           print JSON
  --encoding NAME  for files with no byte-order mark, such as windows-1252 (default utf-8)
  --help           print this`;

type Tally = Map<string, { count: number }>;

const overall: Tally = new Map();
let linesSoFar = 0;

function add(tally: Tally, word: string, count: number): void {
  const known = tally.get(word);
  if (known) known.count += count;
  // A new word is copied, or it would keep alive the whole chunk that it was cut from.
  else tally.set(` ${word}`.slice(1), { count });
}

const countFile = IO.fn(function* countFile(path: string, lines: Stream<string, Error>) {
  const file = { path, lines: 0, words: 0 };
  const tally: Tally = new Map();
  yield* lines.mapErr(({ message }) => ({ path, message })).forEach((line) => {
    const words = line.match(/\S+/g) ?? [];
    for (const word of words) add(tally, word, 1);
    file.words += words.length;
    file.lines++;
    linesSoFar++;
  });
  // Only now, so that a file which fails halfway adds nothing.
  tally.forEach(({ count }, word) => add(overall, word, count));
  return file;
});

function report(paths: string[], encoding?: string) {
  const open = (path: string | URL) =>
    path === "-" ? Text.readLines(process.stdin, { encoding }) : readLines(path, { encoding });
  const jobs = paths.length
    ? paths.map((path) => countFile(path, open(path)))
    : [countFile("README.md", open(new URL("../README.md", import.meta.url)))];

  return IO.parallel(jobs.map((job) => job.attempt()), { concurrency: 4 }).map((results) => {
    const [files, errors] = Result.partition(results);
    const counts = [...overall].map(([word, { count }]) => [word, count] as const);
    const top = counts.sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)).slice(0, 10);
    return { files, top, errors };
  });
}

const main = IO.gen(function* () {
  const { values: flags, positionals: paths } = yield* IO.try(() =>
    parseArgs({
      allowPositionals: true,
      options: {
        json: { type: "boolean" },
        encoding: { type: "string" },
        help: { type: "boolean" },
      },
    })
  );
  if (flags.help) return console.log(HELP);
  yield* IO.try(() => new TextDecoder(flags.encoding));

  const { files, top, errors } = yield* withProgress(
    report(paths, flags.encoding),
    () => `${linesSoFar.toLocaleString()} lines…`,
  );

  if (errors.length) process.exitCode = 1;
  if (flags.json) return console.log(JSON.stringify({ files, top, errors }));
  for (const { path, lines, words } of files) {
    console.log(`${path}: ${lines} lines, ${words} words`);
  }
  if (top.length) console.log("\nCommonest words:");
  for (const [word, count] of top) console.log(`${String(count).padStart(10)}  ${word}`);
  for (const { path, message } of errors) console.error(`${path}: ${message}`);
});

runMain(main.recover((error) => {
  console.error(`${error.message}\n\n${HELP}`);
  process.exitCode = 2;
}));

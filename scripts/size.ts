// Holds the bundle sizes, minified and gzipped, to their budgets.

import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";

const PROGRAMS = [
  {
    name: "Result alone",
    budget: 2_500,
    code: `import { Result } from "./mod.ts";
      console.log(Result.try(() => JSON.parse("1")).map((n) => n + 1).unwrapOr(0));`,
  },
  {
    name: "IO with parallel, timeout and retry",
    budget: 8_000,
    code: `import { IO } from "./mod.ts";
      IO.parallel([IO.fromPromise((signal) => fetch("/", { signal })).timeout(1).retry({ times: 1 })]).run();`,
  },
  {
    name: "A concurrent Stream",
    budget: 14_000,
    code: `import { IO, Stream } from "./mod.ts";
      Stream.range(0, 9).mapIO((n) => IO.of(n), { concurrency: 2 }).toArray().run();`,
  },
  { name: "Everything", budget: 25_000, code: `export * from "./mod.ts";` },
];

for (const { name, budget, code } of PROGRAMS) {
  const { outputFiles } = await build({
    stdin: { contents: code, resolveDir: `${import.meta.dirname}/..` },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${size > budget ? "OVER" : "ok  "} ${name}: ${size} of ${budget} bytes`);
  if (size > budget) Deno.exitCode = 1;
}
await stop();

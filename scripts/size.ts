// Holds the bundle sizes, minified and gzipped, under ceilings that are there to catch accidents.

import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";

const KB = 1024;

// Operators are methods, so a program pays for a whole type or for none of it. Where the ceiling is
// above the goal, the goal is missed: docs/performance.md says why.
const PROGRAMS = [
  { name: "Result alone", goal: 4, ceiling: 4.25, imports: "{ Result }" },
  {
    name: "IO with parallel, timeout and retry",
    goal: 13,
    ceiling: 14,
    imports: "{ IO, TimeoutError }",
  },
  { name: "A concurrent Stream", goal: 20, ceiling: 23.25, imports: "{ IO, Stream }" },
  { name: "Everything", goal: 40, ceiling: 40, imports: "*" },
];

for (const { name, goal, ceiling, imports } of PROGRAMS) {
  const { outputFiles } = await build({
    stdin: {
      contents: `export ${imports} from "./mod.ts";`,
      resolveDir: `${import.meta.dirname}/..`,
    },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length / KB;
  const mark = size > ceiling ? "OVER" : size > goal ? "miss" : "ok  ";
  console.log(`${mark} ${name}: ${size.toFixed(2)} KB (goal ${goal}, ceiling ${ceiling})`);
  if (size > ceiling) Deno.exitCode = 1;
}
await stop();

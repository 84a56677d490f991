// Holds the bundle sizes, minified and gzipped, to their budgets.

import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";

const KB = 1024;

// Operators are methods, so a program pays for a whole type or for none of it.
const PROGRAMS = [
  { name: "Result alone", budget: 2.5 * KB, imports: "{ Result }" },
  { name: "IO with parallel, timeout and retry", budget: 8 * KB, imports: "{ IO, TimeoutError }" },
  { name: "A concurrent Stream", budget: 14 * KB, imports: "{ IO, Stream }" },
  { name: "Everything", budget: 25 * KB, imports: "*" },
];

for (const { name, budget, imports } of PROGRAMS) {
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
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${size > budget ? "OVER" : "ok  "} ${name}: ${size} of ${budget} bytes`);
  if (size > budget) Deno.exitCode = 1;
}
await stop();

// Holds the bundle sizes, minified and gzipped, under ceilings that are there to catch accidents.

import { gzipSync } from "node:zlib";
import { build, stop } from "esbuild";

const KB = 1024;

// Operators are methods, so a program pays for a whole type or for none of it.
const PROGRAMS = [
  { name: "Result alone", ceiling: 4 * KB, imports: "{ Result }" },
  {
    name: "IO with parallel, timeout and retry",
    ceiling: 13 * KB,
    imports: "{ IO, TimeoutError }",
  },
  { name: "A concurrent Stream", ceiling: 20 * KB, imports: "{ IO, Stream }" },
  { name: "Everything", ceiling: 40 * KB, imports: "*" },
];

for (const { name, ceiling, imports } of PROGRAMS) {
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
  console.log(`${size > ceiling ? "OVER" : "ok  "} ${name}: ${size} of ${ceiling} bytes`);
  if (size > ceiling) Deno.exitCode = 1;
}
await stop();

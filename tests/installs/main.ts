// Whole programs under real signals, in Deno, Node and Bun.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { IO, Stream, Text } from "@weft/fp";
import {
  CHECKOUT,
  copyInto,
  exec,
  npmSpecOf,
  runtimes,
  withProject,
} from "../../scripts/project.ts";

Deno.test(
  "runMain",
  { ignore: Deno.build.os === "windows" },
  (t) =>
    withProject([npmSpecOf("esbuild")], async (folder) => {
      await copyInto(folder, "tests/installs/programs/main.mjs");
      await exec(folder, [
        "npx",
        "esbuild",
        `${CHECKOUT}examples/text_report.ts`,
        "--bundle",
        "--packages=external",
        "--format=esm",
        "--outfile=report.mjs",
      ]);
      await Deno.writeTextFile(`${folder}/words`, "warp and weft\nand\n");
      const { "Node 20": node, Bun: bun } = await runtimes();
      const HOSTS = {
        Deno: [Deno.execPath(), "run", "--no-prompt", "--no-lock", "--allow-read=."],
        Node: [node],
        Bun: [bun],
      };

      for (const [name, [path, ...flags]] of Object.entries(HOSTS)) {
        /**
         * Sends the signal that `signals` has for each line. It reads slowly, so that the pipe
         * fills.
         */
        const run = async (args, signals = {}, input = "") => {
          const child = new Deno.Command(path, {
            args: [...flags, ...args],
            cwd: folder,
            stdin: "piped",
            stdout: "piped",
            stderr: "piped",
            env: { NO_COLOR: "1" },
            signal: AbortSignal.timeout(60_000),
          }).spawn();
          await new Response(input).body.pipeTo(child.stdin).catch(() => {});
          const err = new Response(child.stderr).text();
          const lines = await Text.readLines(
            Stream.fromAsync(child.stdout).mapIO((chunk) => IO.of(chunk).delay(2)),
          )
            .tap((line) => signals[line] && child.kill(signals[line]))
            .map((line) => line.length > 1000 ? line.length : line).toArray().runOrThrow();
          return { code: (await child.status).code, lines, err: await err };
        };

        await t.step(
          `${name}: a signal cancels, cleans up and exits, with all its output`,
          async () => {
            for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143]]) {
              assertEquals(await run(["main.mjs", "signalled"], { ready: signal }), {
                code,
                lines: ["ready", 2 ** 20, "cleaned"],
                err: "",
              });
            }
          },
        );
        await t.step(`${name}: a second signal prints the dump and exits at once`, async () => {
          const { code, err } = await run(["main.mjs", "stubborn"], {
            ready: "SIGTERM",
            cleaning: "SIGINT",
          });
          assertEquals(code, 130);
          assertStringIncludes(err, "fiber 1 waits for IO.never\n    at waitForEver");
        });
        await t.step(
          `${name}: a failure, a defect and a stuck program say where, and exit with 1`,
          async () => {
            const outputs = {
              fails: [2 ** 20, "cleaned"],
              crashes: [],
              stuck: ["cleaned"],
              stuckTwice: [],
            };
            for (const [program, expected] of Object.entries(outputs)) {
              const { code, lines, err } = await run(["main.mjs", program]);
              assertEquals([code, lines], [1, expected], `${program}: ${err}`);
              assertStringIncludes(err, "at waitForEver");
            }
          },
        );
        await t.step(`${name}: a success keeps the program's exit code`, async () => {
          assertEquals(await run(["main.mjs", "succeeds"]), { code: 3, lines: [2 ** 20], err: "" });
        });
        await t.step(`${name}: the text report runs`, async () => {
          const { code, lines } = await run(["report.mjs", "words", "-"], {}, "and");
          assertEquals([code, lines.slice(0, 2)], [0, [
            "words: 2 lines, 4 words",
            "-: 1 lines, 1 words",
          ]]);
        });
      }
    }),
);

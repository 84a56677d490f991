// The import example at ten times the rows: ten times as long, and no more memory. Linux only.

import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import config from "../deno.json" with { type: "json" };
import { CHECKOUT } from "../scripts/project.ts";
import { verdict } from "./measure.ts";

function* rows(count: number): Generator<string> {
  for (let start = 0; start < count; start += 1000) {
    const row = (id: number) =>
      JSON.stringify({ id, shop: `shop ${id % 7}`, cents: id % 100 ? id * 7919 % 10_000 : -1 });
    yield Array.from({ length: 1000 }, (_, n) => `${row(start + n)}\n`).join("");
  }
}

async function measure(
  folder: string,
  count: number,
): Promise<{ seconds: number; megabytes: number }> {
  const [archive, database, dead] = ["gz", "db", "dead"].map((name) =>
    `${folder}/${count}.${name}`
  );
  await pipeline(rows(count), createGzip(), createWriteStream(archive));
  const began = performance.now();
  const args = [...config.tasks.import.split(" ").slice(1), archive, database, dead];
  const child = new Deno.Command(Deno.execPath(), { args, cwd: CHECKOUT }).spawn();
  let megabytes = 0;
  const sampling = setInterval(async () => {
    const status = await Deno.readTextFile(`/proc/${child.pid}/status`).catch(() => "");
    megabytes = Math.max(megabytes, Number(/VmHWM:\s+(\d+)/.exec(status)?.[1] ?? 0) / 1024);
  }, 50);
  const { success } = await child.status;
  clearInterval(sampling);
  if (!success) throw new Error("The import failed");
  return { seconds: (performance.now() - began) / 1000, megabytes };
}

const folder = await Deno.makeTempDir();
try {
  const [small, large] = [await measure(folder, 500_000), await measure(folder, 5_000_000)];
  const growth = large.seconds / small.seconds;
  verdict("Time for 500,000 rows and 5,000,000", `${growth.toFixed(1)} times`, growth <= 12.5);
  verdict(
    "Peak memory",
    `${small.megabytes.toFixed(0)} MB and ${large.megabytes.toFixed(0)} MB`,
    large.megabytes < 1.15 * small.megabytes,
  );
} finally {
  await Deno.remove(folder, { recursive: true });
}

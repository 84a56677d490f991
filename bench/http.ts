// Requests a second of the handlers in http_server.ts, under a bounded load on loopback.

import { Text } from "@weft/fp";
import { type Host, withHosts } from "./hosts.ts";
import { median } from "./measure.ts";

const CONNECTIONS = 32;
const ROUNDS = 5;
const REQUEST = new TextEncoder().encode("GET / HTTP/1.1\r\nhost: bench\r\n\r\n");

/** Bare sockets, since `fetch` would cost more than the server does. */
async function load(port: number, ms: number): Promise<number> {
  const until = performance.now() + ms;
  let answered = 0;
  await Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    using connection = await Deno.connect({ hostname: "127.0.0.1", port });
    const buffer = new Uint8Array(1024);
    for (; performance.now() < until; answered++) {
      await connection.write(REQUEST);
      // The answer ends with the bracket of its JSON.
      let end;
      while (end !== "]".charCodeAt(0)) {
        const count = await connection.read(buffer);
        if (count === null) throw new Error("The server hung up");
        end = buffer[count - 1];
      }
    }
  }));
  return answered / ms * 1000;
}

async function measure(
  { command: [path, ...args], folder }: Host,
  handler: string,
): Promise<number> {
  await using server = new Deno.Command(path, {
    args: [...args, handler],
    cwd: folder,
    stdout: "piped",
    env: { NO_COLOR: "1" },
  }).spawn();
  const port = Number(await Text.readLines(server.stdout).head().runOrThrow());
  await load(port, 1000);
  return await load(port, 1500);
}

await withHosts("http_server.ts", async (hosts) => {
  console.log("| Runtime | Weft | Effect | By hand |\n| - | -: | -: | -: |");
  for (const host of hosts) {
    const rates: Record<string, number[]> = { Weft: [], Effect: [], "by hand": [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const handler in rates) rates[handler].push(await measure(host, handler));
    }
    const cells = Object.values(rates).map((all) =>
      (Math.round(median(all) / 100) * 100).toLocaleString("en")
    );
    console.log(`| ${host.name} | ${cells.join(" | ")} |`);
  }
});

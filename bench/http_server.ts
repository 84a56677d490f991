// One handler written three ways, on loopback. It prints its port, and ends after a minute.

import { IO } from "@weft/fp";
import { Effect } from "effect";
import { createServer } from "node:http";
import process from "node:process";

/** Stands for a database: it answers on the next turn of the event loop. */
const query = (n: number) => new Promise<number>((resolve) => setImmediate(resolve, n + 1));

const weft = IO.fn(function* (id: number) {
  const user = yield* IO.fromPromise(() => query(id));
  const lookUp = (n: number) => IO.fromPromise(() => query(n)).retry({ times: 2 });
  return yield* IO.parallel([lookUp(user), lookUp(user + 1)]);
});

const effect = Effect.fnUntraced(function* (id: number) {
  const user = yield* Effect.tryPromise(() => query(id));
  const lookUp = (n: number) => Effect.retry(Effect.tryPromise(() => query(n)), { times: 2 });
  return yield* Effect.all([lookUp(user), lookUp(user + 1)], { concurrency: "unbounded" });
});

async function byHand(id: number): Promise<number[]> {
  const user = await query(id);
  const lookUp = (n: number) => query(n).catch(() => query(n)).catch(() => query(n));
  return await Promise.all([lookUp(user), lookUp(user + 1)]);
}

const HANDLERS: Record<string, (id: number) => Promise<number[]>> = {
  Weft: (id) => weft(id).timeout(5000).runOrThrow(),
  Effect: (id) => Effect.runPromise(Effect.timeout(effect(id), 5000)),
  "by hand": (id) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(reject, 5000);
      byHand(id).then(resolve, reject).finally(() => clearTimeout(timer));
    }),
};

const handle = HANDLERS[process.argv[2]];
const server = createServer(async (_, response) => response.end(JSON.stringify(await handle(1))));
server.listen(0, "127.0.0.1", () => console.log(Object(server.address()).port));
setTimeout(() => process.exit(), 60_000);

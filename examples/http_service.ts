// A shop's order service, to start from: deno task service [--port 8000] [--database shop.db]
//
//   curl -d '{"sku":"wool","quantity":2}' localhost:8000/orders
//   curl localhost:8000/orders/1

import { IO, Resource, Supervisor } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import { parseArgs } from "node:util";
import { serve } from "./serve.ts";
import { openDatabase } from "./shop/database.ts";
import { flakyWarehouse } from "./shop/flaky_warehouse.ts";
import { log } from "./shop/observe.ts";
import { routes } from "./shop/routes.ts";
import { warehouseAt } from "./shop/warehouse.ts";

const { values: flags } = parseArgs({
  options: {
    port: { type: "string", default: "8000" },
    database: { type: "string", default: "shop.db" },
  },
});

// SIGTERM releases these from the last to the first. The server stops accepting and answers what it
// has, the supervisor sees to work whose client has gone, and only then does the database close.
const service = Resource.gen(function* () {
  const warehouse = warehouseAt(yield* serve(flakyWarehouse()));
  const database = yield* openDatabase(flags.database);
  const supervisor = yield* Supervisor.make({ grace: 5000 });
  return yield* serve(routes({ warehouse, database, supervisor }).fetch, Number(flags.port));
});

runMain(service.use((url) => log(`listening on ${url}`).and(IO.never())).onCancel(log("drained")));

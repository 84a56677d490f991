// A loopback server as a Resource, for the examples that need one.

import { IO, Resource } from "@weft/fp";

/** Gives the server's address. Releasing it waits for the requests that are under way. */
export function serve(
  handler: (request: Request) => Response | Promise<Response>,
  port = 0,
): Resource<string, Error> {
  const start = IO.try(() => Deno.serve({ hostname: "127.0.0.1", port, onListen() {} }, handler));
  return Resource.make(start, (server) => IO.fromPromise(() => server.shutdown()))
    .map(({ addr }) => `http://127.0.0.1:${addr.port}`);
}

// Fetches many pages from a flaky server, with a limit, timeouts and retries. Ctrl-C stops it.

import { IO, Stream } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import { serve } from "./serve.ts";

class HttpError extends Error {
  override readonly name = "HttpError";

  constructor(readonly status: number) {
    super(`HTTP ${status}`);
  }
}

function fetchPage(url: string) {
  // One promise covers the body too, so that the timeout aborts a download that stalls halfway.
  const attempt = IO.fromPromise(async (signal) => {
    const response = await fetch(url, { signal });
    const body = await response.text();
    if (!response.ok) throw new HttpError(response.status);
    return body;
  });
  return attempt.timeout(500).retry({
    times: 4,
    delay: 20,
    factor: 2,
    jitter: 0.5,
    while: (error) => !(error instanceof HttpError) || error.status >= 500,
  });
}

/** Page 13 does not exist. On the first try, every third page fails and every tenth hangs. */
function flakySite(): (request: Request) => Promise<Response> {
  const tried = new Set<number>();
  return (request) => {
    const page = Number(new URL(request.url).pathname.slice(1));
    const isFirstTry = !tried.has(page);
    tried.add(page);
    const status = page === 13 ? 404 : isFirstTry && page % 3 === 0 ? 503 : 200;
    return IO.of(new Response(`page ${page}`, { status }))
      .delay(isFirstTry && page % 10 === 0 ? 5000 : 5)
      .runOrThrow({ signal: request.signal })
      .catch(() => new Response(null, { status: 499 }));
  };
}

const main = serve(flakySite()).use((site) =>
  Stream.range(1, 31)
    .mapIO(
      (page) => fetchPage(`${site}/${page}`).recover(({ message }) => `page ${page}: ${message}`),
      { concurrency: 5 },
    )
    .forEach((line) => console.log(line))
);

runMain(main.onCancel(IO.sync(() => console.log("stopped"))));

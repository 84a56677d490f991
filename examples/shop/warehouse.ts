// A client for an upstream that limits its callers, and is sometimes busy.

import { Cache, IO, RateLimiter, Resource } from "@weft/fp";
import { span } from "./observe.ts";

export class NotFound extends Error {
  override readonly name = "NotFound";
}

export class OutOfStock extends Error {
  override readonly name = "OutOfStock";
}

export class Busy extends Error {
  override readonly name = "Busy";

  constructor(readonly retryAfter: number | undefined) {
    super("The warehouse is busy");
  }
}

export type Warehouse = ReturnType<typeof warehouseAt>;

export function warehouseAt(url: string) {
  const limiter = new RateLimiter({ limit: 200, per: 1000 });

  const ask = IO.fn(function* ask(path: string, signal: AbortSignal) {
    const response = yield* IO.fromPromise(() => fetch(url + path, { signal }));
    const body = yield* IO.fromPromise(() => response.text());
    if (response.status === 404) return yield* IO.fail(new NotFound(body));
    if (response.status === 409) return yield* IO.fail(new OutOfStock(body));
    if (response.ok) return body;
    const seconds = Number(response.headers.get("retry-after") ?? NaN);
    return yield* IO.fail(new Busy(seconds >= 0 ? seconds * 1000 : undefined));
  });

  const call = (path: string) =>
    span(
      `warehouse ${path}`,
      limiter.withPermit(Resource.signal().use((signal) => ask(path, signal))),
    )
      .retry({
        times: 5,
        delay: 10,
        factor: 2,
        jitter: 0.5,
        within: 2000,
        while: (error) => error instanceof Busy,
        after: (error) => error instanceof Busy ? error.retryAfter : undefined,
      });

  const prices = new Cache((sku: string) => call(`/price/${sku}`).map(Number), {
    capacity: 1000,
    ttl: 60_000,
  });
  return {
    priceOf: (sku: string) => prices.get(sku),
    reserve: (sku: string, quantity: number) => call(`/reserve/${sku}/${quantity}`),
  };
}

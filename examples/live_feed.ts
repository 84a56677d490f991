// Follows server-sent events through a dropped connection and a silent one, for two consumers.

import { IO, Resource, Stream } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import { EventSourceParserStream } from "eventsource-parser/stream";
import { serve } from "./serve.ts";

function follow(url: string, idleTimeout: number) {
  let lastId = "";
  const connect = (signal: AbortSignal) =>
    IO.fromPromise(() => fetch(url, { signal, headers: { "last-event-id": lastId } }))
      .ensure(({ ok }) => ok, ({ status }) => new Error(`HTTP ${status}`));

  // The signal aborts however a connection ends, and that closes its socket.
  return Stream.fromResource(Resource.signal())
    .mapIO(connect)
    .flatMap(({ body }) => Stream.fromAsync(body!))
    // On the bytes, so that a keep-alive comment counts as a sign of life.
    .timeout(idleTimeout)
    .pipeThrough(() => new TextDecoderStream())
    .pipeThrough(() => new EventSourceParserStream())
    .tap(({ id }) => lastId = id ?? lastId)
    .concat(Stream.fail(new Error("The server hung up")))
    .retry({
      times: 5,
      delay: 20,
      factor: 2,
      onRetry: ({ name }) => console.log(`reconnecting after ${name}`),
    });
}

/** Counts from the id after the last. It hangs up after 3, and falls silent after 5. */
function feed(request: Request): Response {
  const first = Number(request.headers.get("last-event-id")) + 1;
  const events = Stream.range(first, first <= 3 ? 4 : Infinity)
    .mapIO((id) =>
      IO.of(`id: ${id}\ndata: ${id * 10}\n\n`).delay(id === 6 && first < 6 ? Infinity : 5)
    )
    .pipeThrough(() => new TextEncoderStream())
    .ensuring(IO.sync(() => console.log(`server: closed the feed from ${first}`)));
  return new Response(events.toReadableStream(), {
    headers: { "content-type": "text/event-stream" },
  });
}

// Shutting the server down waits for its connections, so this ends only if the client closes them.
runMain(
  serve(feed).use((url) =>
    follow(url, 1000).take(8).fanOut(
      (events) => events.forEach(({ id, data }) => console.log(`event ${id}: ${data}`)),
      (events) => events.reduce((total, { data }) => total + Number(data), 0),
    ).tap(([, total]) => console.log(`total: ${total}`))
  ),
);

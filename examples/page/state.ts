// What the page knows and does, with no React in it.

import { type Cell, Event, IO } from "@weft/fp";

export type Search =
  | { readonly status: "idle" | "loading" }
  | { readonly status: "found"; readonly words: string[] }
  | { readonly status: "failed"; readonly message: string };

function fetchJson<A>(path: string, method = "GET") {
  return IO.fromPromise(async (signal): Promise<A> => {
    const response = await fetch(path, { method, signal });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }).timeout(5000);
}

function searching(text: string): Event<Search> {
  if (text === "") return Event.of({ status: "idle" });
  const outcome = fetchJson<string[]>(`/search?q=${encodeURIComponent(text)}`).match({
    ok: (words): Search => ({ status: "found", words }),
    err: ({ message }): Search => ({ status: "failed", message }),
  });
  // The wait is inside, so that the next key cancels the wait or the request alike.
  return Event.fromIO(outcome.delay(200)).startWith<Search>({ status: "loading" });
}

export const query: Cell<string> = Event.cell("");
export const search: Cell<Search> = Event.cell<Search>({ status: "idle" });
export const order: Cell<string> = Event.cell("Order");

const clicks = Event.emitter<unknown>();
export const submit: (click: unknown) => void = clicks.emit;

const ordering = fetchJson<number>("/orders", "POST")
  .match({ ok: (number) => `Order ${number} placed`, err: () => "Try again" });

query.event.map((text) => text.trim()).changes().switchMap(searching).subscribe(search.set);
clicks.event.exhaustMap(() => Event.fromIO(ordering).startWith("Sending…")).subscribe(order.set);

// Searches when the typing pauses, and cancels a request that a newer one has made stale.

import { Event, IO } from "@weft/fp";

export function searchResults(
  typed: Event<string>,
  search: (query: string) => IO<string[], Error>,
): Event<string> {
  return typed
    .map((text) => text.trim())
    .debounce(200)
    .changes()
    .switchMap((query) =>
      Event.fromIO(
        search(query).timeout(2000).match({
          ok: (hits) => `${query}: ${hits.join(", ")}`,
          err: (error) => `${query}: ${error.message}`,
        }),
      )
    );
}

if (import.meta.main) {
  const words = ["warp", "weave", "weft", "wool"];
  const search = (query: string) =>
    IO.sync(() => words.filter((word) => word.startsWith(query)))
      .delay(400)
      .onCancel(IO.sync(() => console.log(`${query}: cancelled`)));
  const typed = Event.merge(Event.after(0, "w"), Event.after(50, "we"), Event.after(450, "wef"));
  await searchResults(typed, search).subscribe((line) => console.log(line)).done;
}

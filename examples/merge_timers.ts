// Two timelines on one clock. Prints 1, 2, 42, 4, 5 over five seconds.

import { Event } from "@weft/fp";

const counts = Event.interval(1000).runningCount().filter((n) => n !== 3);
const answer = Event.after(2000, 21).map((n) => n * 2);

// Both are due at two seconds. The interval was scheduled first, and keeps its place.
export const merged: Event<number> = Event.merge(counts, answer).take(5);

if (import.meta.main) await merged.subscribe((n) => console.log(n)).done;

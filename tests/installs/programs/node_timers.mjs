// Node's own test runner fakes the timers and Date, and cannot fake `performance`.

import { Event } from "@weft/fp";
import { mock } from "node:test";

mock.timers.enable({ apis: ["setTimeout", "Date"] });
const { event, emit } = Event.emitter();
const seen = [];
event.throttle(100).delay(1000).subscribe((value) => seen.push(`${value}@${Date.now()}`));
for (let ms = 0; ms < 2000; ms++) {
  if (ms % 400 === 0 && ms < 1000) emit(ms);
  mock.timers.tick(1);
}
console.log(seen.join(" "));

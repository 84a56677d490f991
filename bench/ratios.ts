// Holds each peer's time over Weft's to its target. An argument picks the works by name.

import { medians, verdict } from "./measure.ts";
import { MEASURED } from "./work.ts";
import { warmUp, WORKS } from "./works.ts";

await warmUp();

for (const { name, size, contenders, targets } of WORKS) {
  if (!name.includes(Deno.args[0] ?? "")) continue;
  const names = Object.keys(contenders);
  const times = await medians(
    names.map((contender) => () => contenders[contender](size, MEASURED)),
    21,
  );
  const ratio = (contender: string) => times[names.indexOf(contender)] / times[0];
  const figures = names.slice(1).map((peer) =>
    `${peer} ${ratio(peer).toFixed(2)}${peer in targets ? ` of ${targets[peer]}` : ""}`
  );
  verdict(
    name,
    `Weft ${times[0].toFixed(1)} ms; ${figures.join(", ")}`,
    Object.entries(targets).every(([peer, least]) => ratio(peer) >= least),
  );
}

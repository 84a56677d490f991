// Each work at ten times the size should take at most about twelve times as long.

import { medians, verdict } from "./measure.ts";
import { repeated, SERVICE_STEPS } from "./service_works.ts";
import { MEASURED } from "./work.ts";
import { LONG_WORKS, warmUp } from "./works.ts";

await warmUp(LONG_WORKS);

for (const { name, size, contenders } of LONG_WORKS) {
  const growthOf = async (contender: string) => {
    const [small, large] = await medians(
      [size, 10 * size].map((n) => () => contenders[contender](n, MEASURED)),
      7,
    );
    return large / small;
  };
  const [weft, hand] = [await growthOf("Weft"), await growthOf("by hand")];
  verdict(name, `${weft.toFixed(1)} times, and ${hand.toFixed(1)} by hand`, weft <= 12.5);
}

for (const [name, steps] of Object.entries(SERVICE_STEPS)) {
  const [small, large] = await medians(
    [100_000, 1_000_000].map((n) => () => repeated(steps, n)),
    3,
  );
  verdict(name, `${(large / small).toFixed(1)} times`, large / small <= 12.5);
}

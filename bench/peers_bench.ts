import { MEASURED } from "./work.ts";
import { checkAgreement, warmUp, WORKS } from "./works.ts";

await warmUp();

for (const work of WORKS) {
  await checkAgreement(work, work.size, MEASURED);
  for (const [name, run] of Object.entries(work.contenders)) {
    Deno.bench(name, { group: work.name, baseline: name === "Weft" }, async () => {
      await run(work.size, MEASURED);
    });
  }
}

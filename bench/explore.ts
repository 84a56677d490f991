// Prints how soon each planted bug is found, and the runs a second on three runtimes.

import type { Finding } from "./explore_suite.ts";
import { withHosts } from "./hosts.ts";
import { median, verdict } from "./measure.ts";

await withHosts("explore_suite.ts", async (hosts) => {
  let findings: Finding[] = [];
  const by = (name: string): Finding[] => findings.filter(({ finder }) => finder === name);
  for (const host of hosts) {
    findings = (await host.run()).trim().split("\n").map((line) => JSON.parse(line));
    const speedsOf = (name: string): number[] =>
      by(name).map((one) => Math.round(one.runsPerSecond));
    const [explores, simulates] = [speedsOf("explore"), speedsOf("simulate")];
    verdict(
      `${host.name}, runs a second`,
      `explore ${median(explores)} (least ${Math.min(...explores)}), simulate ${median(simulates)}`,
      median(explores) >= 5000,
    );
  }

  // The searches are seeded, so these figures are the same on every runtime.
  console.log("| Bug | `explore`, median | Worst | `simulate`, median |\n| - | -: | -: | -: |");
  for (const [row, { bug, median, worst }] of by("explore").entries()) {
    const cells = [median, worst, by("simulate")[row].median].map((run) => run || "not found");
    console.log(`| ${bug} | ${cells.join(" | ")} |`);
    if (!worst) Deno.exitCode = 1;
  }
});

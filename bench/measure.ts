import process from "node:process";

/** The median milliseconds of each task. They take turns, so that a noisy moment hits all alike. */
export async function medians(
  tasks: readonly (() => unknown)[],
  rounds: number,
): Promise<number[]> {
  const times = tasks.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, task] of tasks.entries()) {
      const began = performance.now();
      await task();
      times[index].push(performance.now() - began);
    }
  }
  return times.map(median);
}

export function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

/** Prints a figure against its target, and fails the process if it falls short. */
export function verdict(label: string, figure: string, met: boolean): void {
  console.log(`${met ? "ok   " : "SHORT"} ${label}: ${figure}`);
  if (!met) process.exitCode = 1;
}

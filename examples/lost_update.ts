// fast-check finds a lost update by trying seeds, the seed replays it, and a lock fixes it.

import { IO, Semaphore, simulate } from "@weft/fp";
import * as fc from "fast-check";

/** Two deposits of 10 at once. Each reads the balance, and then writes it. */
function twoDeposits(guard: (deposit: IO<unknown>) => IO<unknown>): IO<number> {
  return IO.suspend(() => {
    let balance = 0;
    const deposit = IO.sync(() => balance).flatMap((seen) => IO.sync(() => balance = seen + 10));
    return IO.parallel([guard(deposit), guard(deposit)]).map(() => balance);
  });
}

async function balanceUnder(program: IO<number>, seed?: number): Promise<number | undefined> {
  const { exit } = await simulate(program, { seed });
  return exit.kind === "ok" ? exit.value : undefined;
}

async function findBadSeed(program: IO<number>): Promise<number | undefined> {
  let badSeed;
  const keepsBoth = fc.asyncProperty(fc.nat(), async (seed) => {
    if (await balanceUnder(program, seed) === 20) return true;
    badSeed = seed;
    return false;
  });
  // In a test this rejection is the report, and it names the seed too.
  await fc.assert(keepsBoth, { seed: 1, numRuns: 200 }).catch(() => {});
  return badSeed;
}

const racy = twoDeposits((deposit) => deposit);
console.log(`In the usual order the balance is ${await balanceUnder(racy)}`);
const seed = await findBadSeed(racy);
console.log(`With seed ${seed} the balance is ${await balanceUnder(racy, seed)}`);

const lock = new Semaphore(1);
const fixed = twoDeposits((deposit) => lock.withPermit(deposit));
console.log(`With a lock, the bad seed is ${await findBadSeed(fixed) ?? "not found"}`);

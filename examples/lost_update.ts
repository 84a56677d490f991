// `explore` finds a lost update and shows it, its replay repeats it, and a lock fixes it.

import { IO, Semaphore } from "@weft/fp";
import { explore, RaceError } from "@weft/fp/explore";

/** Two deposits of 10 at once. Each reads the balance, and then writes it. */
const twoDeposits = IO.fn(function* (isLocked: boolean) {
  const lock = new Semaphore(1);
  let balance = 0;
  const deposit = IO.gen(function* () {
    const seen = yield* IO.sync(() => balance);
    yield* IO.sync(() => balance = seen + 10);
  });
  const guarded = isLocked ? lock.withPermit(deposit) : deposit;
  yield* IO.parallel([guarded, guarded]);
  if (balance !== 20) yield* IO.fail(new Error(`the balance is ${balance}`));
});

async function findRace(isLocked: boolean, replay?: string): Promise<RaceError | undefined> {
  try {
    await explore(twoDeposits(isLocked), { replay });
    return undefined;
  } catch (error) {
    // In a test, this rejection is the report.
    if (error instanceof RaceError) return error;
    throw error;
  }
}

console.log(`In the usual order: ${await twoDeposits(false).run()}`);
const race = await findRace(false);
console.log(race?.message);
const again = await findRace(false, race?.replay);
console.log(`The replay shows the same trace: ${again?.trace === race?.trace}`);
console.log(`With a lock: ${(await findRace(true))?.message ?? "no race"}`);

// Making sure of a bad run, and telling the user of it.

import { encode, follow } from "./_decisions.ts";
import { Journal } from "./_journal.ts";
import { headlineOf, isSameProblem } from "./_problems.ts";
import { table } from "./_table.ts";
import { type Setting, Trial } from "./_trial.ts";
import { RaceError } from "./race_error.ts";

const rerun = (setting: Setting, trial: Trial, journal?: Journal): Promise<Trial> =>
  new Trial(setting, follow(trial.plan), journal).run();

function isRepeatOf(trial: Trial, again: Trial): boolean {
  return again.steps === trial.steps &&
    (trial.problem ? isSameProblem(trial.problem, again.problem) : !again.problem);
}

function notRepeatable({ problem }: Trial): Error {
  const advice = "Make its state inside the IO, and mock what it takes from real time, " +
    "Math.random or I/O.";
  return new Error(
    `Cannot call explore(): the program is not repeatable. ${advice}\n` +
      `The same schedule gave different runs. In one of them:\n${headlineOf(problem!)}`,
    { cause: problem!.cause },
  );
}

/**
 * Whether a bad run is bad again on replay. It is not if it only took a slow mock for a hung one.
 * The first run is replayed too, since state that outlives a run can make every later one bad.
 */
export async function confirm(setting: Setting, bad: Trial, first: Trial): Promise<boolean> {
  if (bad.ranOutOfPatience && bad !== first) setting.patience.renew();
  const again = await rerun(setting, bad);
  if (!isRepeatOf(bad, again)) {
    if (bad.ranOutOfPatience && !again.problem) return false;
    throw notRepeatable(bad);
  }
  if (!isRepeatOf(first, await rerun(setting, first))) throw notRepeatable(bad);
  return true;
}

/** Replays a bad run for the last time, with source lines. */
export async function show(setting: Setting, bad: Trial, origin: string): Promise<Error> {
  const journal = new Journal();
  const again = await rerun(setting, bad, journal);
  return isRepeatOf(bad, again) ? raceError(again, journal, origin) : notRepeatable(bad);
}

export function raceError({ problem, plan }: Trial, journal: Journal, origin: string): RaceError {
  return new RaceError(`${headlineOf(problem!)}\n${origin}`, {
    cause: problem!.cause,
    trace: table(journal.entries),
    replay: encode(plan),
  });
}

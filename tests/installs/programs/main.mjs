// Programs for runMain, by name.

import { Deferred, IO } from "@weft/fp";
import { runMain } from "@weft/fp/main";
import process from "node:process";

const say = (text) => IO.sync(() => console.log(text));
const waitForEver = IO.fn(function* waitForEver(wait) {
  yield* wait;
});
const much = say("x".repeat(2 ** 20));

runMain(
  {
    signalled: say("ready").and(IO.never()).ensuring(IO.sleep(20).and(much).and(say("cleaned"))),
    stubborn: say("ready").and(IO.never()).ensuring(say("cleaning").and(waitForEver(IO.never()))),
    fails: much.and(waitForEver(IO.fail(new Error("no")))).ensuring(say("cleaned")),
    crashes: waitForEver(IO.sync(() => JSON.parse("{"))),
    succeeds: IO.sleep(1).and(much).tap(() => process.exitCode = 3),
    stuck: waitForEver(new Deferred().wait()).ensuring(say("cleaned").delay(1)),
    stuckTwice: waitForEver(new Deferred().wait()).ensuring(new Deferred().wait()),
  }[process.argv[2]],
);

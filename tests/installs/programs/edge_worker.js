// A worker for workerd, which runs this handler once and opens no socket.

import { Event, IO, simulate, Stream } from "@weft/fp";

const forever = () => IO.of(1).flatMap(forever);

export default {
  async test() {
    const outcome = await IO.sequence([
      Stream.range(0, 3e6).count(),
      forever().timeout(20).recover((error) => error.name),
      Event.interval(1).take(3).count(),
      IO.fromPromise(() => simulate(IO.sleep(60_000))).map(({ elapsed }) => elapsed),
    ]).runOrThrow();
    const aborted = await forever().runExit({ signal: AbortSignal.timeout(20) });
    console.log(`outcome: ${outcome},${aborted.kind}`);
  },
};

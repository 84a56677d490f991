// A status line on a terminal, for the examples that run long.

import { IO, Stream } from "@weft/fp";
import process from "node:process";

/** Runs `work`, and shows `status` four times a second meanwhile. */
export function withProgress<A, E>(work: IO<A, E>, status: () => string): IO<A, E> {
  if (!process.stderr.isTTY) return work;
  const show = (text: () => string) => IO.sync(() => process.stderr.write(`\r\x1b[K${text()}`));
  const showing = Stream.fromIO(show(status).delay(250)).repeat().drain().ensuring(show(() => ""));
  // It never ends, so it loses the race, and then clears its line.
  return IO.race([work, showing.and(IO.never())]);
}

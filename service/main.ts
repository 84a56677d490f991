/**
 * Runs an IO as the whole of a program, in Deno, Node and Bun.
 *
 * @module
 */

import { writeSync } from "node:fs";
import process from "node:process";
import { doNothing } from "../internal/callbacks.ts";
import { codeOf, stackTraceOf } from "../internal/errors.ts";
import type { IO } from "../io/io.ts";
import { dump } from "../runtime/dump.ts";
import { isProblem, payloadOf } from "../runtime/exit.ts";
import { argument } from "../runtime/instruction.ts";
import { launch, rootFiber } from "../runtime/run.ts";
import { Scheduler } from "../runtime/scheduler.ts";

/** The shell's convention: 128 and the signal's number. */
const CODES = { SIGINT: 130, SIGTERM: 143 };

/**
 * Runs the program, and sees to signals, errors and the exit code.
 *
 * SIGINT and SIGTERM cancel it, and after its cleanup the process exits with 130 or 143. A second
 * signal prints the dump and exits at once. A failure or a defect prints its trace and exits with
 * 1, and so does a program that can never go on, after its dump and its cleanup. After a success
 * the process ends by itself, with the `process.exitCode` that the program set.
 *
 * It gives no promise, since Deno could not tell an `await` of one from a program that is stuck.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { IO } from "@weft/fp";
 * import { runMain } from "@weft/fp/main";
 *
 * let started = false;
 * runMain(IO.sync(() => started = true));
 * assertEquals(started, true);
 * ```
 */
export function runMain(io: IO<unknown, unknown>): void {
  const source = argument("runMain", io);
  const scheduler = new Scheduler({});
  const controller = new AbortController();
  /** The exit code, once the program has been told to stop. */
  let stopping: number | undefined;

  const onSignal = (signal: keyof typeof CODES): void => {
    if (stopping !== undefined) {
      printNow(`Stopped by a second signal, while waiting here:\n${dump(scheduler)}`);
      process.exit(CODES[signal]);
    }
    stopping = CODES[signal];
    controller.abort(new Error(`Stopped by ${signal}`));
  };
  // The host has nothing left to wait for, so nothing can wake a fiber again.
  const onStuck = (): void => {
    console.error(`Cannot go on: every fiber is waiting\n${dump(scheduler)}`);
    if (controller.signal.aborted) return void exitAfterOutput(1);
    stopping = 1;
    controller.abort(new Error("The program could not go on"));
    // A turn of the event loop, so that the host asks again if the cleanup is stuck too.
    setTimeout(doNothing);
  };
  const listeners = {
    SIGINT: () => onSignal("SIGINT"),
    SIGTERM: () => onSignal("SIGTERM"),
    beforeExit: onStuck,
  };
  for (const [event, listener] of Object.entries(listeners)) process.on(event, listener);

  const root = rootFiber(source, scheduler, controller.signal, (exit) => {
    for (const [event, listener] of Object.entries(listeners)) process.off(event, listener);
    if (isProblem(exit)) console.error(stackTraceOf(payloadOf(exit)));
    if (exit.kind !== "ok") exitAfterOutput(stopping ?? 1);
  });
  launch(root);
}

/** `process.exit` drops what a pipe has not taken yet. */
async function exitAfterOutput(code: number): Promise<void> {
  process.exitCode = code;
  for (const stream of [process.stdout, process.stderr]) {
    // If the reader has gone, there is nobody to tell.
    stream.on("error", doNothing);
    await new Promise((resolve) => stream.write("", resolve));
  }
  process.exit(code);
}

function printNow(text: string): void {
  const bytes = new TextEncoder().encode(`${text}\n`);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(2, bytes, at);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") return;
    }
  }
}

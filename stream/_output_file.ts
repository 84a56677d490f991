// Opening a path for a sink: a draft for a file that is replaced, and otherwise the thing itself.

import { type FileHandle, open, stat } from "node:fs/promises";
import { doNothing } from "../internal/callbacks.ts";
import { codeOf } from "../internal/errors.ts";
import { statOf, whenReady, writeTo } from "./_descriptor.ts";
import { Draft } from "./_draft.ts";
import { type Output, STALL_MS, writeAll } from "./_output.ts";
import { absolute, locate } from "./_paths.ts";

export async function openOutput(
  given: string,
  append: boolean,
  inPlace: boolean,
): Promise<Output> {
  const path = absolute(given);
  const place = await locate(path);
  const { descriptor } = place;
  if (statOf(descriptor)) {
    return new Direct((bytes) => whenReady(() => writeTo(descriptor!, bytes)), async () => {});
  }
  // Another process's descriptor may lead to a file too, which must not be replaced either.
  if (append || descriptor !== undefined || /^\/proc\/\w+\/fd\//.test(path)) {
    return direct(await open(path, "a"));
  }
  // The system says why such a path cannot be written.
  if (path === "" || place.path === place.folder) return direct(await open(path, "w"));
  const old = await stat(path).catch((error) => {
    if (codeOf(error) !== "ENOENT") throw error;
  });
  if (old && !old.isFile()) return direct(await open(path, "w"));
  return await Draft.open(place, old || undefined, inPlace);
}

function direct(handle: FileHandle): Output {
  return new Direct(
    async (bytes) => (await handle.write(bytes)).bytesWritten,
    () => handle.close(),
  );
}

/** What is written is out at once, and stays whatever happens next. */
class Direct implements Output {
  readonly keepsPartialWork = true;
  readonly #writeSome: (bytes: Uint8Array) => Promise<number>;
  readonly #close: () => Promise<void>;
  /** A write that was cancelled goes on, and the next must wait for it. */
  #lastWrite: Promise<void> = Promise.resolve();
  #writing = 0;
  #closing: Promise<void> | undefined;

  constructor(writeSome: (bytes: Uint8Array) => Promise<number>, close: () => Promise<void>) {
    this.#writeSome = writeSome;
    this.#close = close;
  }

  write(bytes: Uint8Array): Promise<void> {
    this.#writing++;
    return this.#lastWrite = this.#lastWrite
      .then(() => writeAll(this.#writeSome, bytes))
      .finally(() => this.#writing--);
  }

  commit(): Promise<void> {
    return this.#closing ??= this.#lastWrite.catch(doNothing).then(this.#close);
  }

  async release(): Promise<void> {
    if (this.#closing) return;
    const closed = this.commit();
    // A reader that has stalled could hold up a write for ever.
    await (this.#writing > 0 ? atMost(STALL_MS, closed) : closed);
  }
}

async function atMost(ms: number, work: Promise<void>): Promise<void> {
  let timer;
  await Promise.race([work, new Promise((resolve) => timer = setTimeout(resolve, ms))])
    .finally(() => clearTimeout(timer!));
}

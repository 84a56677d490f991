// Writing a file so that readers see either all of the old content or all of the new.

import {
  access,
  constants,
  type FileHandle,
  open,
  readlink,
  realpath,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { codeOf } from "../internal/errors.ts";

/** Paths that stand for an open descriptor, even when it leads to a regular file. */
const DESCRIPTOR = /^\/dev\/std(out|err)$|^\/(dev|proc\/\w+)\/fd\//;

export class OutputFile {
  #committed = false;

  private constructor(
    readonly handle: FileHandle,
    /** Absent when writing in place. */
    readonly swap?: { readonly draft: string; readonly target: string },
  ) {}

  static async open(path: string, append: boolean): Promise<OutputFile> {
    const old = await stat(path).catch(unlessMissing);
    if (append || DESCRIPTOR.test(path)) return new OutputFile(await open(path, "a"));
    if (old && !old.isFile()) return new OutputFile(await open(path, "w"));
    // A rename would succeed even where a write is forbidden.
    if (old) await access(path, constants.W_OK);

    const target = await followLinks(path);
    // Beside the target, because a rename cannot cross file systems.
    const draft = join(dirname(target), `.${crypto.randomUUID()}.tmp`);
    const handle = await open(draft, "wx", old ? 0o600 : 0o666);
    if (old) {
      // Not every user may give a file away, and not every file system has owners or modes.
      await handle.chown(old.uid, old.gid).catch(() => {});
      await handle.chmod(old.mode & 0o7777).catch(() => {});
    }
    return new OutputFile(handle, { draft, target });
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      at += (await this.handle.write(bytes, at, bytes.length - at)).bytesWritten;
    }
  }

  async commit(): Promise<void> {
    // Without the sync, a crash could leave the new name on content that never reached the disk.
    if (this.swap) await this.handle.sync();
    await this.handle.close();
    if (this.swap) await rename(this.swap.draft, this.swap.target);
    this.#committed = true;
  }

  async release(): Promise<void> {
    if (this.#committed) return;
    try {
      await this.handle.close();
    } finally {
      if (this.swap) await rm(this.swap.draft, { force: true });
    }
  }
}

function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== "ENOENT") throw error;
}

/** Where a path leads, even through a link to a file that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(unlessMissing);
  if (real) return real;
  const link = await readlink(path).catch(unlessMissing);
  return link ? followLinks(resolve(await realpath(dirname(path)), link)) : path;
}

// A user's project, in a folder outside the checkout.

import { assertEquals } from "@std/assert";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { withFolder } from "../support.ts";

export const ROOT = new URL("../../", import.meta.url);
export const CHECKOUT = fileURLToPath(ROOT);

const NPM_RUNTIMES = {
  "Node 20": "node@20.20.2",
  "the current Node": "node@26.10.0",
  Bun: "bun@1.5.0",
};

/** Runs a command, which must end with the code `expected`. */
export async function exec(cwd, [command, ...args], env = {}, expected = 0) {
  const { code, stdout, stderr } = await new Deno.Command(command, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
    signal: AbortSignal.timeout(600_000),
  }).output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assertEquals(code, expected, `${command} ${args.join(" ")}\n${out}${err}`);
  return { out, err };
}

/** The path of each runtime that comes from npm. A signal sent to npx would not reach it. */
export async function runtimes() {
  const paths = {};
  for (const [name, spec] of Object.entries(NPM_RUNTIMES)) {
    const { out } = await exec(tmpdir(), ["npx", "-y", spec, "-p", "process.execPath"]);
    paths[name] = out.trim();
  }
  return paths;
}

export const npmSpecOf = (name) => config.imports[name].replace("npm:", "");

/** Packs the package, and calls `body` with a folder in which it is installed beside `packages`. */
export function withProject(packages, body) {
  return withFolder(async (folder) => {
    await exec(CHECKOUT, ["npm", "pack", "--pack-destination", folder]);
    const tarball = `${folder}/weft-fp-${config.version}.tgz`;
    await Deno.writeTextFile(`${folder}/package.json`, '{ "private": true, "type": "module" }');
    await exec(folder, ["npm", "install", "--no-audit", tarball, ...packages]);
    return await body(folder, tarball);
  });
}

/** Copies files from beside this one. */
export async function copyInto(folder, ...names) {
  for (const name of names) {
    await Deno.copyFile(new URL(name, import.meta.url), `${folder}/${name.split("/").at(-1)}`);
  }
}

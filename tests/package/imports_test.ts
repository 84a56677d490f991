import { assert, assertEquals } from "@std/assert";
import config from "../../deno.json" with { type: "json" };

const ROOT = new URL("../../", import.meta.url);
const MAY_IMPORT = {
  fn: [],
  option: ["fn"],
  result: ["fn", "option"],
  either: ["fn", "option", "result"],
  reader: ["fn"],
  state: ["fn"],
  writer: ["fn"],
  io: ["fn", "option", "result"],
  stream: ["fn", "option", "result", "io"],
  event: ["fn", "option", "result", "io"],
};

const codeOf = (path) =>
  Deno.readTextFileSync(new URL(path, ROOT)).replace(/\/\*[^]*?\*\/|\/\/ .*/g, "");

/** Type imports count too. */
const importsOf = (path) =>
  [...codeOf(path).matchAll(/(?:from |import ?\(?)"([^"]+)"/g)]
    .map(([, target]) =>
      target.startsWith(".")
        ? new URL(target, new URL(path, ROOT)).href.slice(ROOT.href.length)
        : target
    );

function reachable(path, trail = [], seen = new Set()) {
  assert(!trail.includes(path), `A circle: ${[...trail, path].join(" > ")}`);
  if (!seen.has(path) && !path.includes(":")) {
    for (const next of importsOf(path)) reachable(next, [...trail, path], seen);
  }
  return seen.add(path);
}

Deno.test("imports point one way, form no circle, and leave no file unused", () => {
  const used = new Set(
    Object.values(config.exports).flatMap((entry) => [...reachable(entry.slice(2))]),
  );
  for (const [folder, allowed] of Object.entries(MAY_IMPORT)) {
    for (const { name } of Deno.readDirSync(new URL(folder, ROOT))) {
      const path = `${folder}/${name}`;
      assert(used.has(path), `${path} is unused`);
      const stray = importsOf(path).filter((target) =>
        !target.startsWith("node:") && ![folder, ...allowed].includes(target.split("/")[0])
      );
      assertEquals(stray, [], `${path} imports against the direction`);
    }
  }
});

Deno.test("the root module pulls in nothing host-specific, and nothing that Node 20 lacks", () => {
  const forbidden =
    /\b(Deno|Bun|process|Buffer|require|setImmediate|eval|Function|withResolvers|SuppressedError)\s*[.(]|^\s*(await )?using /m;
  for (const path of reachable("mod.ts")) {
    assert(!path.includes(":"), `The root module imports ${path}`);
    assertEquals(codeOf(path).match(forbidden)?.[0], undefined, path);
  }
});

Deno.test("package.json has the name, version and subpaths of deno.json", () => {
  const { name, version, exports } = JSON.parse(
    Deno.readTextFileSync(new URL("package.json", ROOT)),
  );
  const packed = Object.entries(config.exports).map((
    [subpath, file],
  ) => [subpath, file.replace(/^\.(.*)ts$/, "./dist$1js")]);
  assertEquals([name, version, exports], [config.name, config.version, Object.fromEntries(packed)]);
});

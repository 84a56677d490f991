// The plugin in the real ESLint and the real `deno lint`, on the installed package.

import { assertEquals } from "@std/assert";
import * as fs from "node:fs";
import config from "../../deno.json" with { type: "json" };
import { CHECKOUT, npmSpecOf, runtimes, withProject } from "../../scripts/project.ts";

const PACKAGES = ["eslint@10.17.0", "typescript-eslint@8.76.0", npmSpecOf("typescript")];
const ESLINT_CONFIG = `import weft from "@weft/fp/lint";
import ts from "typescript-eslint";
export default [
  ts.configs.base,
  { files: ["**/*.ts", "**/*.tsx"], languageOptions: { parserOptions: { projectService: true } } },
  weft.configs.recommended,
];`;
const COMPILER = {
  strict: true,
  module: "nodenext",
  target: "esnext",
  allowImportingTsExtensions: true,
  noEmit: true,
  jsx: "preserve",
};

const caseOf = (name) =>
  fs.readFileSync(new URL(`lint_cases/${name}.ts.txt`, import.meta.url), "utf8");
const marks = caseOf("wrong").split("\n").flatMap((line, index) => {
  const [, typed, rule, fixed] = / \/\/ (typed )?(no-[a-z-]+)(?:: (.*))?$/.exec(line) ?? [];
  return rule ? { line: index + 1, typed, rule, fixed } : [];
});

/** Every example, and every snippet of the docs, as a file of its own. */
function* ownCode() {
  for (const path of fs.globSync("examples/**/*.{ts,tsx}", { cwd: CHECKOUT })) {
    yield [path, fs.readFileSync(CHECKOUT + path, "utf8")];
  }
  const patterns = [
    "*.md",
    "mod.ts",
    "docs/*.md",
    ...config.publish.include.map((folder) => `${folder}/*.ts`),
  ];
  for (const path of fs.globSync(patterns, { cwd: CHECKOUT })) {
    const text = fs.readFileSync(CHECKOUT + path, "utf8");
    for (const { 1: code, index } of text.matchAll(/```ts\n([^]*?)```/g)) {
      const line = text.slice(0, index).split("\n").length;
      yield [
        `snippets/${path.replace("/", "-")}-${line}.ts`,
        code.replace(/^ *\* ?/gm, "") + "export {};",
      ];
    }
  }
}

Deno.test("the lint plugin", (t) =>
  withProject(PACKAGES, async (folder) => {
    const write = (path, text) => {
      fs.mkdirSync(`${folder}/${path}`.replace(/[^/]*$/, ""), { recursive: true });
      fs.writeFileSync(`${folder}/${path}`, text);
    };
    write("eslint.config.js", ESLINT_CONFIG);
    write("tsconfig.json", JSON.stringify({ compilerOptions: COMPILER }));
    write(
      "deno.json",
      JSON.stringify({
        lint: { plugins: ["./node_modules/@weft/fp/dist/lint/mod.js"], rules: { tags: [] } },
      }),
    );
    write("cases/right.ts", caseOf("right"));
    for (const [path, code] of ownCode()) write(path, code);

    const eslint = [
      (await runtimes())["the current Node"],
      "node_modules/eslint/bin/eslint.js",
      "--format",
      "json",
    ];
    const LINTERS = {
      ESLint: [eslint, (files) =>
        files.flatMap(({ filePath, messages }) =>
          messages.map(({ line, ruleId, message }) => [filePath, line, ruleId ?? message])
        )],
      "deno lint": [
        [Deno.execPath(), "lint", "--json"],
        (
          { diagnostics, errors },
        ) => [
          ...diagnostics.map(({ filename, range, code }) => [filename, range.start.line, code]),
          ...errors.map(({ file_path, message }) => [file_path, 0, message]),
        ],
      ],
    };
    for (const [name, [command, parse]] of Object.entries(LINTERS)) {
      const lint = async (...args) => {
        const { stdout, stderr } = await new Deno.Command(command[0], {
          args: [...command.slice(1), ...args],
          cwd: folder,
        }).output();
        const [out, err] = [stdout, stderr].map((bytes) =>
          new TextDecoder().decode(bytes)
        );
        if (!out) throw new Error(err);
        return parse(JSON.parse(out)).map(([path, line, rule]) =>
          `${path.split("/").at(-1)}:${line} ${rule}`
        ).sort();
      };
      const wanted = marks.filter(({ typed }) => !typed || name === "ESLint");

      await t.step(
        `${name} reports each mistake and nothing else, and makes the safe fixes`,
        async () => {
          write("cases/wrong.ts", caseOf("wrong"));
          assertEquals(
            await lint("cases"),
            wanted.map(({ line, rule }) => `wrong.ts:${line} weft/${rule}`).sort(),
          );
          await lint("--fix", "cases");
          const lines = fs.readFileSync(`${folder}/cases/wrong.ts`, "utf8").split("\n");
          const fixes = wanted.filter(({ fixed }) => fixed);
          assertEquals(
            fixes.map(({ line }) => lines[line - 1].split("//")[0].trim()),
            fixes.map(({ fixed }) => fixed),
          );
        },
      );
      await t.step(`${name} passes the project's examples and doc snippets`, async () => {
        assertEquals(await lint("examples", "snippets"), []);
      });
    }
  }));

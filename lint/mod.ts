/**
 * A plugin for ESLint and for `deno lint`, which finds Weft code that compiles and does the wrong
 * thing in silence. With typescript-eslint's type information it sees across files.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import weft from "@weft/fp/lint";
 *
 * assertEquals(weft.configs.recommended.rules["weft/no-dropped-work"], "error");
 * ```
 *
 * @module
 */

import { type Context, LintedFile } from "./_file.ts";
import { RULES } from "./_rules.ts";

/** A plugin, in a shape that both linters take. */
export interface LintPlugin {
  /** The prefix of its rules. */
  readonly name: string;
  /** Its name for ESLint. */
  readonly meta: { readonly name: string };
  /** The rules, by name. */
  readonly rules: Record<string, {
    readonly meta: {
      readonly type: "problem";
      readonly fixable: "code";
      readonly docs: { readonly description: string };
    };
    create(context: unknown): Record<string, (node: unknown) => void>;
  }>;
  /** For ESLint: `recommended` turns every rule on. */
  readonly configs: {
    readonly recommended: {
      readonly plugins: Record<string, Pick<LintPlugin, "meta" | "rules">>;
      readonly rules: Record<string, "error">;
    };
  };
}

function makePlugin(): LintPlugin {
  const recommended: LintPlugin["configs"]["recommended"] = { plugins: {}, rules: {} };
  const plugin: LintPlugin = {
    name: "weft",
    meta: { name: "weft" },
    rules: {},
    configs: { recommended },
  };
  recommended.plugins.weft = plugin;
  for (const [name, { description, visit }] of Object.entries(RULES)) {
    recommended.rules[`weft/${name}`] = "error";
    plugin.rules[name] = {
      meta: { type: "problem", fixable: "code", docs: { description } },
      // Each linter has its own types for these, of which the rules use what both have.
      create: (context) =>
        visit(new LintedFile(context as Context)) as Record<string, (node: unknown) => void>,
    };
  }
  return plugin;
}

/** The plugin. */
const plugin: LintPlugin = /* @__PURE__ */ makePlugin();

export default plugin;

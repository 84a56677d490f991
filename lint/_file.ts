// One file under the linter: what can be known of its expressions, and how a problem is reported.

import { guessHeldKinds, guessKind, guessReturnedKind, staticNamedBy } from "./_guess.ts";
import { enclosingFunction, isSame, type Node, resultOf } from "./_syntax.ts";
import { type ParserServices, Types } from "./_types.ts";

export interface Fixer {
  insertTextBefore(node: Node, text: string): unknown;
  replaceText(node: Node, text: string): unknown;
}

export type Fix = (fixer: Fixer) => unknown;

export interface Context {
  readonly sourceCode: { getText(node: Node): string; readonly parserServices?: ParserServices };
  report(problem: { node: Node; message: string; fix?: Fix }): void;
}

const BODY_TAKERS = /^(IO|Resource|Result|Option|Either|Reader|State|Writer)\.(gen|fn)$/;
const NEEDS_NO_BRACKETS = ["Identifier", "CallExpression", "MemberExpression"];

export class LintedFile {
  /** Absent in Deno, and in ESLint without type information. */
  readonly types: Types | undefined;
  readonly #context: Context;

  constructor(context: Context) {
    const services = context.sourceCode.parserServices;
    const checker = services?.program?.getTypeChecker();
    this.types = checker && new Types(checker, services!.esTreeNodeToTSNodeMap);
    this.#context = context;
  }

  /** The kind that `node` may have, of those in `wanted`. */
  mayBe(node: Node, wanted: readonly string[]): string | undefined {
    const kinds = this.types?.kindsOf(node) ?? [guessKind(node)];
    return kinds.find((kind) => wanted.includes(kind!));
  }

  /** The kind that `node` has for certain, of those in `wanted`. */
  is(node: Node, wanted: readonly string[]): string | undefined {
    const [kind, ...others] = this.types?.kindsOf(node) ?? [guessKind(node)];
    return wanted.includes(kind!) && others.every((other) => other === kind) ? kind : undefined;
  }

  kindsReturnedBy(fn: Node): (string | undefined)[] {
    return this.types?.kindsReturnedBy(fn) ?? [guessReturnedKind(fn)];
  }

  kindsAwaitedFrom(fn: Node): (string | undefined)[] {
    const result = fn.async && !fn.generator ? resultOf(fn) : undefined;
    return this.types?.kindsAwaitedFrom(fn) ?? [result ? guessKind(result) : guessReturnedKind(fn)];
  }

  kindsHeldBy(array: Node): (string | undefined)[] {
    return this.types?.kindsHeldBy(array) ?? guessHeldKinds(array);
  }

  report(node: Node, message: string, fix?: Fix | false): void {
    this.#context.report(fix ? { node, message, fix } : { node, message });
  }

  /** A fix that puts text around `node`, with brackets where it needs them. */
  wrap(node: Node, before: string, after = ""): Fix {
    const text = this.#context.sourceCode.getText(node);
    const operand = NEEDS_NO_BRACKETS.includes(node.type) ? text : `(${text})`;
    return (fixer) => fixer.replaceText(node, before + operand + after);
  }
}

/** The type whose `gen` or `fn` is given `argument`, if any is. */
export function takerOf(argument: Node): string | undefined {
  const { parent } = argument;
  const isBody = parent.type === "CallExpression" && isSame(parent.arguments[0], argument);
  return isBody ? BODY_TAKERS.exec(staticNamedBy(parent) ?? "")?.[1] : undefined;
}

/** Whether `yield*` at `node` would take a value of this kind. */
export function canYield(node: Node, kind: string): boolean {
  const body = enclosingFunction(node);
  const taker = body?.generator ? takerOf(body) : undefined;
  const accepted = { IO: ["Result"], Resource: ["IO", "Result"] };
  return kind === taker || !!taker && !!Reflect.get(accepted, taker)?.includes(kind);
}

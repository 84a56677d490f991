// The rules. Each finds code that compiles, and does the wrong thing in silence.

import { canYield, type Fix, type LintedFile, takerOf } from "./_file.ts";
import { staticNamedBy } from "./_guess.ts";
import {
  branchesOf,
  declarationOf,
  enclosingFunction,
  isFunction,
  isSame,
  methodName,
  type Node,
  shortBodyOf,
  unwrap,
} from "./_syntax.ts";

export interface Rule {
  readonly description: string;
  visit(file: LintedFile): Record<string, (node: Node) => void>;
}

const HOW_TO_START: Record<string, string> = {
  IO: "yield* it, or call run() or runOrThrow()",
  Stream: "consume it with drain() or toArray(), and run that",
  Resource: "call use(), and run that",
  Event: "call subscribe()",
  Future: "subscribe to its event",
};
const LAZY = Object.keys(HOW_TO_START);
const HOW_TO_TEST: Record<string, string> = {
  Result: ".ok",
  Option: ".some",
  Either: ".isRight()",
};
const IN_PLACE_OF_PROMISE: Record<string, string> = {
  all: "parallel",
  allSettled: "parallel",
  race: "race",
  any: "any",
};
const FAILURES = ["IO.fail", "Result.err", "Option.none", "Either.left"];
const TAKES_A_HANDLER =
  /^(subscribe|forEach|addEventListener|setTimeout|setInterval|queueMicrotask)$/;
const TAKES_A_TEST = /^(filter|find|findIndex|findLast|findLastIndex|some|every)$/;

/** The parts of a statement whose values go nowhere. What `yield*` gives may be left unused. */
function droppedBy({ expression }: Node): Node[] {
  return branchesOf(expression).filter(({ type }) =>
    !["AssignmentExpression", "YieldExpression"].includes(type)
  );
}

function yieldFix(file: LintedFile, statement: Node, node: Node, kind: string): Fix | false {
  return isSame(statement.expression, node) && canYield(node, kind) && !!file.is(node, [kind]) &&
    file.wrap(node, "yield* ");
}

function renameFix(call: Node, name: string): Fix {
  return (fixer) => fixer.replaceText(unwrap(call.callee).property, name);
}

const droppedWork: Rule = {
  description: "An IO or a Stream that is made and dropped does nothing.",
  visit: (file) => ({
    ExpressionStatement(statement): void {
      for (const node of droppedBy(statement)) {
        if (methodName(node) === "map" && file.kindsHeldBy(node).includes("IO")) {
          file.report(
            node,
            "These IOs are dropped, and so do nothing: use IO.traverse(), and run that.",
          );
        }
        const kind = node.type !== "AwaitExpression" && file.mayBe(node, LAZY);
        if (!kind) continue;
        const message = `This ${kind} is dropped, and so does nothing: ${HOW_TO_START[kind]}.`;
        file.report(node, message, yieldFix(file, statement, node, kind));
      }
    },
    CallExpression(call): void {
      const takesHandler = TAKES_A_HANDLER.test(methodName(call) ?? call.callee.name ?? "");
      for (const callback of call.arguments) {
        if (!takesHandler && !file.types?.isResultUnused(callback)) continue;
        const kind = file.kindsAwaitedFrom(callback).find((kind) => LAZY.includes(kind!));
        if (!kind) continue;
        file.report(
          callback,
          `The ${kind} that this callback returns is dropped: ${
            HOW_TO_START[kind]
          }. In a pipeline, use flatMap() or forEachIO().`,
        );
      }
    },
  }),
};

const ignoredResult: Rule = {
  description: "A Result that is ignored hides a failure.",
  visit: (file) => ({
    ExpressionStatement(statement): void {
      for (const node of droppedBy(statement)) {
        const call = node.type === "AwaitExpression" ? unwrap(node.argument) : node;
        if (methodName(call) === "tapErr" || !file.mayBe(node, ["Result", "Promise<Result>"])) {
          continue;
        }
        const advice = methodName(call) === "run" ? "call runOrThrow()" : "yield* it, unwrap() it";
        const message =
          `This Result is ignored, and a failure with it: ${advice}, test its ok, or write void before it.`;
        file.report(node, message, yieldFix(file, statement, node, "Result"));
      }
    },
  }),
};

const awaitedIO: Rule = {
  description: "Awaiting an IO does not run it.",
  visit: (file) => ({
    AwaitExpression({ argument }): void {
      const kind = file.mayBe(argument, LAZY);
      if (!kind) return;
      const advice = kind === "IO" ? "await its runOrThrow() or run()" : HOW_TO_START[kind];
      const fix = !!file.is(argument, ["IO"]) && file.wrap(argument, "", ".runOrThrow()");
      file.report(argument, `await does not run this ${kind}: ${advice}.`, fix);
    },
    CallExpression(call): void {
      const [ios] = call.arguments;
      const name = methodName(call) ?? "";
      if (!ios || !Object.hasOwn(IN_PLACE_OF_PROMISE, name)) return;
      if (unwrap(call.callee).object.name !== "Promise") return;
      if (!file.kindsHeldBy(ios).includes("IO")) return;
      file.report(
        ios,
        `Promise.${name}() does not run these IOs: use IO.${
          IN_PLACE_OF_PROMISE[name]
        }(), and run that.`,
      );
    },
  }),
};

const valueAsCondition: Rule = {
  description: "An IO or a Result is always true as a condition.",
  visit(file): Record<string, (node: Node) => void> {
    const check = (node: Node | undefined, canFix = true): void => {
      if (!node) return;
      // Its left side is met on its own.
      if (node.type === "LogicalExpression" && node.operator !== "??") {
        return check(node.right, canFix);
      }
      const kind = file.is(node, [...LAZY, ...Object.keys(HOW_TO_TEST)]);
      if (!kind) return;
      const member = HOW_TO_TEST[kind];
      const fix = member
        ? file.wrap(node, "", member)
        : canYield(node, kind) && file.wrap(node, "(yield* ", ")");
      const advice = member ? `test its ${member}` : "yield* it or run it, and test its value";
      file.report(node, `This ${kind} is always true as a condition: ${advice}.`, canFix && fix);
    };
    const checkTest = ({ test }: Node): void => check(test);
    return {
      IfStatement: checkTest,
      WhileStatement: checkTest,
      DoWhileStatement: checkTest,
      ForStatement: checkTest,
      ConditionalExpression: checkTest,
      UnaryExpression(node): void {
        if (node.operator === "!") check(node.argument);
      },
      LogicalExpression(node): void {
        // The value of `a || b` may be used, and a fix would change it.
        if (node.operator !== "??") check(node.left, node.operator === "&&");
      },
      CallExpression(call): void {
        const [test] = call.arguments;
        if (test && TAKES_A_TEST.test(methodName(call) ?? "") && !staticNamedBy(call)) {
          check(shortBodyOf(test));
        }
      },
    };
  },
};

const unyieldedFailure: Rule = {
  description: "A failure that a generator returns is a success that holds it.",
  visit: (file) => ({
    ReturnStatement(statement): void {
      const body = enclosingFunction(statement);
      if (!statement.argument || !body?.generator || body.async) return;
      for (const node of branchesOf(statement.argument)) {
        const name = staticNamedBy(node) ?? "";
        const kind = FAILURES.includes(name) ? name.split(".")[0] : file.types?.failureKindOf(node);
        // `Option.none` is an ordinary value for an IO to give, and so is a Left.
        const isMeantToFail = kind &&
          (canYield(node, kind) || !takerOf(body) && ["IO", "Result"].includes(kind));
        if (!isMeantToFail) continue;
        const before = node.parent.type === "LogicalExpression" ? "(yield* " : "yield* ";
        file.report(
          node,
          `This returns the failure as a value, and does not fail: write yield* before it.`,
          file.wrap(node, before, before[0] === "(" ? ")" : ""),
        );
      }
    },
  }),
};

const ioFromRecover: Rule = {
  description: "An IO that `recover` gives is a value, and is not run.",
  visit: (file) => ({
    CallExpression(call): void {
      const name = methodName(call) ?? "";
      const callback = call.arguments[name === "recoverIf" ? 1 : 0];
      if (!/^recover(If|Defect)?$/.test(name) || !callback) return;
      const kinds = file.kindsReturnedBy(callback);
      if (!kinds.includes("IO")) return;
      const canRename = name === "recover" && kinds.every((kind) => kind === "IO") &&
        !!file.is(unwrap(call.callee).object, ["IO"]);
      file.report(
        callback,
        `${name}() takes this IO as a value, and does not run it: use recoverWith() or recoverNamed(), or flatten() after it.`,
        canRename && renameFix(call, "recoverWith"),
      );
    },
  }),
};

const asyncInSync: Rule = {
  description: "`IO.sync` does not wait for a promise.",
  visit: (file) => ({
    CallExpression(call): void {
      const [argument] = call.arguments;
      if (!argument || staticNamedBy(call) !== "IO.sync") return;
      const declaration = argument.type === "Identifier" ? declarationOf(argument) : argument;
      const callback = declaration?.init ?? declaration;
      const isAsync = !!callback?.async && !callback.generator;
      if (!isAsync && !file.types?.returnsPromise(argument)) return;
      const message =
        "IO.sync() does not wait for this promise, or see it fail: use IO.fromPromise().";
      file.report(argument, message, isAsync && renameFix(call, "fromPromise"));
    },
  }),
};

function isInFinally(node: Node): boolean {
  for (let at = node; !isFunction(at); at = at.parent) {
    if (at.parent.type === "TryStatement" && isSame(at.parent.finalizer, at)) return true;
  }
  return false;
}

const yieldInHelperFinally: Rule = {
  description: "After a plain helper's `finally` has yielded, some hosts let its caller run on.",
  visit(file): Record<string, (node: Node) => void> {
    const bodyNames = new Set<string>();
    const suspects: Node[] = [];
    /** Where the generators begin that are seen to yield one of Weft's values. */
    const helpers = new Set<number>();
    return {
      CallExpression({ arguments: [first] }): void {
        if (first?.type === "Identifier" && takerOf(first)) bodyNames.add(first.name);
      },
      YieldExpression(node): void {
        const body = enclosingFunction(node)!;
        if (!node.delegate || body.async || takerOf(body)) return;
        if (file.mayBe(node.argument, ["IO", "Resource", "Result", "Option", "Either"])) {
          helpers.add(body.range[0]);
        }
        if (isInFinally(node)) suspects.push(node);
      },
      "Program:exit"(): void {
        for (const node of suspects) {
          const body = enclosingFunction(node)!;
          if (
            !helpers.has(body.range[0]) || bodyNames.has((body.id ?? body.parent.id)?.name ?? "")
          ) continue;
          file.report(
            node,
            "A yield* in the finally of a plain generator is not safe on every host: wrap the generator in IO.fn() or Result.fn().",
          );
        }
      },
    };
  },
};

export const RULES: Record<string, Rule> = {
  "no-dropped-work": droppedWork,
  "no-ignored-result": ignoredResult,
  "no-awaited-io": awaitedIO,
  "no-value-as-condition": valueAsCondition,
  "no-unyielded-failure": unyieldedFailure,
  "no-io-from-recover": ioFromRecover,
  "no-async-in-sync": asyncInSync,
  "no-yield-in-helper-finally": yieldInHelperFinally,
};

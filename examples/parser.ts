// An arithmetic parser whose state is the position in the tokens. Nesting needs no native stack.

import { Result, State } from "@weft/fp";

type Input = { readonly tokens: readonly string[]; readonly at: number };
type Parser = State<Input, Result<number, string>>;

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

const peek = State.gets(({ tokens, at }: Input) => tokens[at] ?? "the end");
const take = peek.flatTap(() => State.modify((input: Input) => ({ ...input, at: input.at + 1 })));

function followedBy(parser: Parser, wanted: string): Parser {
  return parser.zip(
    take,
    (value, token) =>
      value.ensure(() => token === wanted, () => `expected ${wanted}, got ${token}`),
  );
}

const factor: Parser = take.flatMap((token): Parser => {
  if (token === "(") return followedBy(expression, ")");
  if (token === "-") return factor.map((value) => value.map((n) => -n));
  return State.of(
    /^\d/.test(token) ? Result.ok(Number(token)) : Result.err(`expected a number, got ${token}`),
  );
});

/** Operands joined by any of `operators`, from the left. */
function chain(operand: Parser, ...operators: string[]): Parser {
  return State.gen(function* () {
    let total = yield* operand;
    while (total.ok && operators.includes(yield* peek)) {
      const operate = OPERATORS[yield* take];
      total = total.zip(yield* operand, operate);
    }
    return total;
  });
}

const expression: Parser = chain(chain(factor, "*", "/"), "+", "-");

export function evaluate(text: string): Result<number, string> {
  const tokens = text.match(/\d+(\.\d+)?|\S/g) ?? [];
  return followedBy(expression, "the end").run({ tokens, at: 0 })[0];
}

if (import.meta.main) {
  for (const text of Deno.args.length ? Deno.args : ["2 * (3 + 4) - 10 / 4", "2 * (3 +"]) {
    console.log(`${text} = ${evaluate(text)}`);
  }
}

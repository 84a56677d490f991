// A ledger whose audit trail is part of its result, so that no change can skip it.

import { Monoid, Writer } from "@weft/fp";

type Balances = Readonly<Record<string, number>>;
type Transfer = { from: string; to: string; amount: number };

const trail = Monoid.array<string>();

function post(balances: Balances, { from, to, amount }: Transfer): Writer<string[], Balances> {
  const held = balances[from] ?? 0;
  if (held < amount) {
    return Writer.tellWith(balances, [`refused ${amount} from ${from}, who has ${held}`], trail);
  }
  const debited = { ...balances, [from]: held - amount };
  return Writer.tellWith({ ...debited, [to]: (debited[to] ?? 0) + amount }, [
    `moved ${amount} from ${from} to ${to}`,
  ], trail);
}

const transfers = [
  { from: "shop", to: "mill", amount: 70 },
  { from: "shop", to: "dyer", amount: 50 },
  { from: "mill", to: "dyer", amount: 20 },
];

const [balances, audit] = Writer.gen(function* () {
  let balances: Balances = { shop: 100 };
  for (const transfer of transfers) balances = yield* post(balances, transfer);
  return balances;
}, trail).censor((entries) => entries.map((entry, index) => `${index + 1}. ${entry}`)).run();

console.log([...audit, JSON.stringify(balances)].join("\n"));

// Every Result operator that has a counterpart in neverthrow. A Result has no runs to be short.

import { Result } from "@weft/fp";
import * as N from "neverthrow";
import type { Callbacks, Contender, Work } from "./work.ts";

type Use<R> = (result: R, callbacks: Callbacks) => number;
type Ours = Result<number, number>;
type Theirs = N.Result<number, number>;

const theirOk = (n: number): Theirs => N.ok(n);

const doubled = Result.fn(function* (result: Ours) {
  return 2 * (yield* result);
});

function* theirDoubled(result: Theirs) {
  return N.ok(2 * (yield* result));
}

const OPERATORS: Record<string, [Use<Ours>, Use<Theirs>]> = {
  isOk: [(r) => r.isOk() ? r.value : 0, (r) => r.isOk() ? r.value : 0],
  unwrapOr: [(r) => r.unwrapOr(0), (r) => r.unwrapOr(0)],
  map: [(r, c) => r.map(c.change).unwrapOr(0), (r, c) => r.map(c.change).unwrapOr(0)],
  mapErr: [(r, c) => r.mapErr(c.change).unwrapOr(0), (r, c) => r.mapErr(c.change).unwrapOr(0)],
  flatMap: [(r) => r.flatMap(Result.ok).unwrapOr(0), (r) => r.andThen(theirOk).unwrapOr(0)],
  flatTap: [(r) => r.flatTap(Result.ok).unwrapOr(0), (r) => r.andThrough(theirOk).unwrapOr(0)],
  recoverWith: [
    (r) => r.recoverWith(Result.ok).unwrapOr(0),
    (r) => r.orElse(theirOk).unwrapOr(0),
  ],
  tap: [(r, c) => r.tap(c.change).unwrapOr(0), (r, c) => r.andTee(c.change).unwrapOr(0)],
  tapErr: [(r, c) => r.tapErr(c.change).unwrapOr(0), (r, c) => r.orTee(c.change).unwrapOr(0)],
  match: [
    (r, c) => r.match({ ok: c.change, err: c.change }),
    (r, c) => r.match(c.change, c.change),
  ],
  sequence: [
    (r) => Result.sequence([r, r, r]).ok ? 1 : 0,
    (r) => N.Result.combine([r, r, r]).isOk() ? 1 : 0,
  ],
  partition: [
    (r) => Result.partition([r, r, r])[1].length ? 0 : 1,
    (r) => N.Result.combineWithAllErrors([r, r, r]).isOk() ? 1 : 0,
  ],
  try: [
    (r) => Result.try(() => r.unwrapOr(0)).unwrapOr(0),
    (r) => N.Result.fromThrowable(() => r.unwrapOr(0))().unwrapOr(0),
  ],
  fn: [(r) => doubled(r).unwrapOr(0), (r) => N.safeTry(() => theirDoubled(r)).unwrapOr(0)],
};

const loop =
  <R>(make: (n: number, ok: boolean) => R, use: Use<R>): Contender => (size, callbacks) => {
    let total = 0;
    for (let n = 0; n < size; n++) {
      total = callbacks.add(total, use(make(n, callbacks.keep(n)), callbacks));
    }
    return total;
  };

export const RESULT_SWEEP: readonly Work[] = Object.entries(OPERATORS).map((
  [name, [ours, theirs]],
) => ({
  name: `Result ${name}`,
  size: 100_000,
  targets: { neverthrow: 1 },
  contenders: {
    Weft: loop<Ours>((n, ok) => ok ? Result.ok(n) : Result.err(n), ours),
    neverthrow: loop<Theirs>((n, ok) => ok ? N.ok(n) : N.err(n), theirs),
  },
}));

// Users store this JSON. The fixture is format 1: never edit it, and keep it readable.

import { assertEquals } from "@std/assert";
import { Either, Option, Result } from "@weft/fp";
import stored from "./json_v1.json" with { type: "json" };

const inner = new Error("inner");

Deno.test("Option, Result and Either write format 1", () => {
  const values = {
    some: Option.some(1),
    someDate: Option.some(new Date(0)),
    someUndefined: Option.some(undefined),
    none: Option.none,
    ok: Result.ok({ id: 1 }),
    okUndefined: Result.ok(undefined),
    okNested: Result.ok(Result.err("no")),
    err: Result.err("no"),
    errError: Result.err(Object.assign(new RangeError("outer", { cause: inner }), { code: 7 })),
    left: Either.left(["no"]),
    leftError: Either.left(inner),
    right: Either.right(null),
  };
  assertEquals(JSON.stringify(values), JSON.stringify(stored));
});

Deno.test("a circle of causes is written once", () => {
  const outer = new Error("outer", { cause: new Error("inner") });
  outer.cause.cause = outer;
  const json = '{"name":"Error","message":"outer","cause":{"name":"Error","message":"inner"}}';
  assertEquals(JSON.stringify(Result.err(outer)), `{"ok":false,"error":${json}}`);
  assertEquals(JSON.stringify(Either.left(outer)), `{"side":"left","value":${json}}`);
});

Deno.test("a cause that is no Error, or that has its own toJSON, is written as it is", () => {
  const custom = Object.assign(new Error("hidden", { cause: inner }), { toJSON: () => "custom" });
  const causeIn = (cause) =>
    JSON.parse(JSON.stringify(Result.err(new Error("outer", { cause })))).error.cause;
  assertEquals([0, "", { id: 1 }, custom].map(causeIn), [0, "", { id: 1 }, "custom"]);
});

Deno.test("format 1 opens whole", () => {
  assertEquals([stored.some, stored.none].map(Option.fromNullable), [Option.some(1), Option.none]);
  assertEquals(Result.from(stored.ok), Result.ok({ id: 1 }));
  assertEquals(Result.from(stored.okUndefined), Result.ok(undefined));
  assertEquals(Result.from(stored.okNested).flatMap(Result.from), Result.err("no"));
  assertEquals(Result.from(stored.errError), Result.err(stored.errError.error));
  assertEquals([stored.left, stored.right].map(Either.from), [
    Either.left(["no"]),
    Either.right(null),
  ]);
});

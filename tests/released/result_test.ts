import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { Option, Result } from "@weft/fp";
import { z } from "zod";

Deno.test("Result", () => {
  const parsed = Result.try(() => new URL("nonsense")).wrap("read the address");
  assert(!parsed.ok && parsed.error.message.startsWith("read the address: "));
});

Deno.test("Result#isOk", () => {
  assertEquals(Result.ok(1).isOk(), true);
});

Deno.test("Result#isErr", () => {
  assertEquals(Result.err("no").isErr(), true);
});

Deno.test("Result#map", () => {
  assertEquals(Result.ok(1).map((n) => n + 1), Result.ok(2));
});

Deno.test("Result#flatMap", () => {
  const half = (n: number) => n % 2 ? Result.err("odd") : Result.ok(n / 2);
  assertEquals(Result.ok(6).flatMap(half).flatMap(half), Result.err("odd"));
});

Deno.test("Result#flatten", () => {
  assertEquals(Result.ok(Result.ok(1)).flatten(), Result.ok(1));
});

Deno.test("Result#tap", () => {
  const seen: number[] = [];
  Result.ok(1).tap((n) => seen.push(n));
  assertEquals(seen, [1]);
});

Deno.test("Result#flatTap", () => {
  assertEquals(Result.ok(1).flatTap(() => Result.ok("x")), Result.ok(1));
});

Deno.test("Result#ap", () => {
  assertEquals(Result.ok((n: number) => n + 1).ap(Result.ok(1)), Result.ok(2));
});

Deno.test("Result#zip", () => {
  assertEquals(Result.ok(1).zip(Result.ok(2), (a, b) => a + b), Result.ok(3));
});

Deno.test("Result#and", () => {
  assertEquals(Result.ok(1).and(Result.ok("a")), Result.ok("a"));
});

Deno.test("Result#or", () => {
  assertEquals(Result.err("no").or(Result.ok(2)), Result.ok(2));
});

Deno.test("Result#match", () => {
  assertEquals(Result.err("no").match({ ok: () => 200, err: () => 500 }), 500);
});

Deno.test("Result#mapErr", () => {
  assertEquals(Result.err("no").mapErr((error) => error.length), Result.err(2));
});

Deno.test("Result#tapErr", () => {
  const seen: string[] = [];
  Result.err("no").tapErr((error) => seen.push(error));
  assertEquals(seen, ["no"]);
});

Deno.test("Result#wrap", () => {
  assertEquals(Result.err(new Error("gone")).wrap("load").unwrapErr().message, "load: gone");
});

Deno.test("Result#recover", () => {
  assertEquals(Result.err("no").recover(() => 0), Result.ok(0));
});

Deno.test("Result#recoverWith", () => {
  assertEquals(Result.err("no").recoverWith(() => Result.err(404)), Result.err(404));
});

Deno.test("Result#recoverIf", () => {
  const failed = Result.err<"missing" | "locked">("missing");
  assertEquals(failed.recoverIf((error) => error === "missing", () => 0), Result.ok(0));
});

Deno.test("Result#ensure", () => {
  assertEquals(Result.ok(-1).ensure((n) => n > 0, (n) => `bad ${n}`), Result.err("bad -1"));
});

Deno.test("Result#unwrap", () => {
  assertThrows(() => Result.err(new RangeError("too big")).unwrap(), RangeError);
});

Deno.test("Result#unwrapOr", () => {
  assertEquals(Result.err("no").unwrapOr(0), 0);
});

Deno.test("Result#unwrapOrElse", () => {
  assertEquals(Result.err("no").unwrapOrElse((error) => error.length), 2);
});

Deno.test("Result#unwrapErr", () => {
  assertEquals(Result.err("no").unwrapErr(), "no");
});

Deno.test("Result#toOption", () => {
  assertEquals(Result.ok(1).toOption(), Option.some(1));
});

Deno.test("Result#toTuple", () => {
  assertEquals(Result.ok(1).toTuple(), [1, undefined]);
});

Deno.test("Result#stackTrace", () => {
  const trace = Result.err(new Error("gone")).wrap("load").stackTrace();
  assertStringIncludes(trace, "Caused by: Error: gone");
});

Deno.test("Result#equals", () => {
  assertEquals(Result.ok([1]).equals(Result.ok([1]), (a, b) => a[0] === b[0]), true);
});

Deno.test("Result#toString", () => {
  assertEquals(`${Result.ok(1)}`, "Ok(1)");
});

Deno.test("Result#toJSON", () => {
  assertEquals(JSON.stringify(Result.err("no")), '{"ok":false,"error":"no"}');
});

Deno.test("Result.ok", () => {
  assertEquals(Result.ok(1).unwrap(), 1);
});

Deno.test("Result.err", () => {
  assertEquals(Result.err("no").ok, false);
});

Deno.test("Result.try", () => {
  assertEquals(Result.try(() => BigInt("x"), () => "bad number"), Result.err("bad number"));
});

Deno.test("Result.tryAsync", async () => {
  assertEquals(await Result.tryAsync(() => Promise.resolve(1)), Result.ok(1));
});

Deno.test("Result.fromOption", () => {
  assertEquals(Result.fromOption(Option.none, () => "absent"), Result.err("absent"));
});

Deno.test("Result.fromTuple", () => {
  assertEquals(Result.fromTuple([1, null]), Result.ok(1));
});

Deno.test("Result.fromSchema", () => {
  assertEquals(Result.fromSchema(z.coerce.number(), "7"), Result.ok(7));
});

Deno.test("Result.from", () => {
  assertEquals(Result.from(JSON.parse('{"ok":true,"value":1}')), Result.ok(1));
});

Deno.test("Result.partition", () => {
  assertEquals(Result.partition([Result.ok(1), Result.err("no")]), [[1], ["no"]]);
});

Deno.test("Result.sequence", () => {
  assertEquals(Result.sequence([Result.ok(1), Result.ok("a")]), Result.ok([1, "a"]));
});

Deno.test("Result.traverse", () => {
  const big = (text: string) => Result.try(() => BigInt(text));
  assertEquals(Result.traverse(["1", "2"], big), Result.ok([1n, 2n]));
});

Deno.test("Result.gen", () => {
  const total = Result.gen(function* () {
    return (yield* Result.ok(1)) + (yield* Result.ok(2));
  });
  assertEquals(total, Result.ok(3));
});

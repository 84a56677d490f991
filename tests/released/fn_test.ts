import { assertEquals } from "@std/assert";
import { constant, curry, flip, identity, Monoid, not, pipe, show, sum } from "@weft/fp";

Deno.test("identity", () => {
  assertEquals(identity(1), 1);
});

Deno.test("constant", () => {
  assertEquals([1, 2].map(constant("x")), ["x", "x"]);
});

Deno.test("flip", () => {
  assertEquals(flip((a: number, b: number) => a - b)(1, 10), 9);
});

Deno.test("curry", () => {
  assertEquals(curry((a: number, b: number) => a + b)(1)(2), 3);
});

Deno.test("not", () => {
  const isText = (value: unknown) => typeof value === "string";
  const numbers: number[] = [1, "a", 2].filter(not(isText));
  assertEquals(numbers, [1, 2]);
});

Deno.test("Monoid#array", () => {
  assertEquals(Monoid.array<number>().append([1], [2]), [1, 2]);
});

Deno.test("Monoid#string", () => {
  assertEquals(Monoid.string.append("a", "b"), "ab");
});

Deno.test("Monoid#sum", () => {
  assertEquals(Monoid.sum.append(1, 2), 3);
});

Deno.test("Monoid#fold", () => {
  assertEquals(Monoid.fold(["a", "b", "c"], Monoid.string), "abc");
});

Deno.test("pipe", () => {
  assertEquals(pipe(" 21 ", (text) => text.trim(), Number, (n) => n * 2), 42);
});

Deno.test("show", () => {
  assertEquals(show({ id: 1n, tags: ["a"] }), '{ id: 1n, tags: ["a"] }');
});

Deno.test("sum", () => {
  assertEquals(sum([1, 2, 3]), 6);
  assertEquals(sum([1n, 2n]), 3n);
});

import { assertEquals } from "@std/assert";
import { Option } from "@weft/fp";

Deno.test("Option", () => {
  const port = Option.fromNullable(new Map([["port", "80"]]).get("port")).map(Number);
  assertEquals(port.some && port.value, 80);
});

Deno.test("Option#isSome", () => {
  assertEquals(Option.some(1).isSome(), true);
});

Deno.test("Option#isNone", () => {
  assertEquals(Option.none.isNone(), true);
});

Deno.test("Option#map", () => {
  assertEquals(Option.some(1).map((n) => n + 1), Option.some(2));
});

Deno.test("Option#flatMap", () => {
  const first = Option.some([7]).flatMap((list) => Option.fromNullable(list.at(0)));
  assertEquals(first, Option.some(7));
});

Deno.test("Option#flatten", () => {
  assertEquals(Option.some(Option.some(1)).flatten(), Option.some(1));
});

Deno.test("Option#tap", () => {
  const seen: number[] = [];
  Option.some(1).tap((n) => seen.push(n));
  assertEquals(seen, [1]);
});

Deno.test("Option#flatTap", () => {
  assertEquals(Option.some(1).flatTap(() => Option.some("x")), Option.some(1));
});

Deno.test("Option#ap", () => {
  assertEquals(Option.some((n: number) => n + 1).ap(Option.some(1)), Option.some(2));
});

Deno.test("Option#zip", () => {
  assertEquals(Option.some(1).zip(Option.some("a")), Option.some([1, "a"]));
});

Deno.test("Option#and", () => {
  assertEquals(Option.some(1).and(Option.some("a")), Option.some("a"));
});

Deno.test("Option#or", () => {
  assertEquals(Option.none.or(Option.some(2)), Option.some(2));
});

Deno.test("Option#orElse", () => {
  assertEquals(Option.none.orElse(() => Option.some(2)), Option.some(2));
});

Deno.test("Option#filter", () => {
  assertEquals(Option.some(1).filter((n) => n > 1), Option.none);
});

Deno.test("Option#match", () => {
  assertEquals(Option.some(1).match({ some: (n) => `got ${n}`, none: () => "no" }), "got 1");
});

Deno.test("Option#unwrap", () => {
  assertEquals(Option.some(1).unwrap(), 1);
});

Deno.test("Option#unwrapOr", () => {
  assertEquals(Option.none.unwrapOr(0), 0);
});

Deno.test("Option#unwrapOrElse", () => {
  assertEquals(Option.none.unwrapOrElse(() => 0), 0);
});

Deno.test("Option#toNullable", () => {
  assertEquals(Option.none.toNullable(), null);
});

Deno.test("Option#equals", () => {
  assertEquals(Option.some(1).equals(Option.some(1)), true);
});

Deno.test("Option#toString", () => {
  assertEquals(`${Option.some("a")}`, 'Some("a")');
});

Deno.test("Option#toJSON", () => {
  assertEquals(JSON.stringify([Option.some(1), Option.none]), "[1,null]");
});

Deno.test("Option.some", () => {
  assertEquals(Option.some(null).isSome(), true);
});

Deno.test("Option.none", () => {
  assertEquals(Option.none.some, false);
});

Deno.test("Option.fromNullable", () => {
  assertEquals(Option.fromNullable(0), Option.some(0));
  assertEquals(Option.fromNullable(undefined), Option.none);
});

Deno.test("Option.fromPredicate", () => {
  assertEquals(Option.fromPredicate(4, (n) => n % 2 === 0), Option.some(4));
});

Deno.test("Option.sequence", () => {
  assertEquals(Option.sequence({ a: Option.some(1) }), Option.some({ a: 1 }));
});

Deno.test("Option.traverse", () => {
  assertEquals(Option.traverse([1, null], Option.fromNullable), Option.none);
});

Deno.test("Option.gen", () => {
  const total = Option.gen(function* () {
    return (yield* Option.some(1)) + (yield* Option.some(2));
  });
  assertEquals(total, Option.some(3));
});

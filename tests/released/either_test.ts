import { assertEquals } from "@std/assert";
import { Either, Result } from "@weft/fp";

Deno.test("Either", () => {
  const parse = (text: string) => /^\d+$/.test(text) ? Either.right(+text) : Either.left(text);
  assertEquals(parse("7").side, "right");
});

Deno.test("Either#isLeft", () => {
  assertEquals(Either.left(1).isLeft(), true);
});

Deno.test("Either#isRight", () => {
  assertEquals(Either.right(1).isRight(), true);
});

Deno.test("Either#map", () => {
  assertEquals(Either.right(1).map((n) => n + 1), Either.right(2));
});

Deno.test("Either#mapLeft", () => {
  assertEquals(Either.left(1).mapLeft((n) => n + 1), Either.left(2));
});

Deno.test("Either#flatMap", () => {
  assertEquals(Either.right(1).flatMap((n) => Either.left(-n)), Either.left(-1));
});

Deno.test("Either#flatMapLeft", () => {
  assertEquals(Either.left(1).flatMapLeft((n) => Either.right(-n)), Either.right(-1));
});

Deno.test("Either#flatten", () => {
  assertEquals(Either.right(Either.right(1)).flatten(), Either.right(1));
});

Deno.test("Either#tap", () => {
  const seen: number[] = [];
  Either.right(1).tap((n) => seen.push(n));
  assertEquals(seen, [1]);
});

Deno.test("Either#flatTap", () => {
  assertEquals(Either.right(1).flatTap(() => Either.right("x")), Either.right(1));
});

Deno.test("Either#ap", () => {
  assertEquals(Either.right((n: number) => n + 1).ap(Either.right(1)), Either.right(2));
});

Deno.test("Either#zip", () => {
  assertEquals(Either.right(1).zip(Either.right("a")), Either.right([1, "a"]));
});

Deno.test("Either#and", () => {
  assertEquals(Either.right(1).and(Either.right("a")), Either.right("a"));
});

Deno.test("Either#or", () => {
  assertEquals(Either.left(1).or(Either.right(2)), Either.right(2));
});

Deno.test("Either#ensure", () => {
  assertEquals(Either.right("").ensure((s) => s !== "", () => "blank"), Either.left("blank"));
});

Deno.test("Either#swap", () => {
  assertEquals(Either.left(1).swap(), Either.right(1));
});

Deno.test("Either#match", () => {
  assertEquals(Either.left(1).match({ left: (n) => -n, right: () => 0 }), -1);
});

Deno.test("Either#unwrap", () => {
  assertEquals(Either.right(1).unwrap(), 1);
});

Deno.test("Either#unwrapOr", () => {
  assertEquals(Either.left("a").unwrapOr(0), 0);
});

Deno.test("Either#unwrapOrElse", () => {
  assertEquals(Either.left("a").unwrapOrElse((text) => text.length), 1);
});

Deno.test("Either#unwrapLeft", () => {
  assertEquals(Either.left(1).unwrapLeft(), 1);
});

Deno.test("Either#unwrapLeftOr", () => {
  assertEquals(Either.right("a").unwrapLeftOr(0), 0);
});

Deno.test("Either#unwrapLeftOrElse", () => {
  assertEquals(Either.right("a").unwrapLeftOrElse((text) => text.length), 1);
});

Deno.test("Either#toResult", () => {
  assertEquals(Either.left("no").toResult(), Result.err("no"));
});

Deno.test("Either#equals", () => {
  assertEquals(Either.left(1).equals(Either.right(1)), false);
});

Deno.test("Either#toString", () => {
  assertEquals(`${Either.left(1)}`, "Left(1)");
});

Deno.test("Either#toJSON", () => {
  assertEquals(JSON.stringify(Either.left(1)), '{"side":"left","value":1}');
});

Deno.test("Either.left", () => {
  assertEquals(Either.left(1).side, "left");
});

Deno.test("Either.right", () => {
  assertEquals(Either.right(1).side, "right");
});

Deno.test("Either.fromResult", () => {
  assertEquals(Either.fromResult(Result.err("no")), Either.left("no"));
});

Deno.test("Either.from", () => {
  assertEquals(Either.from(structuredClone(Either.left(1))), Either.left(1));
});

Deno.test("Either.validate", () => {
  const form = { name: Either.left("no name"), age: Either.left("no age") };
  assertEquals(Either.validate(form), Either.left(["no name", "no age"]));
});

Deno.test("Either.sequence", () => {
  assertEquals(Either.sequence([Either.left(1), Either.left(2)]), Either.left(1));
});

Deno.test("Either.traverse", () => {
  assertEquals(Either.traverse([1, 2], (n) => Either.right(-n)), Either.right([-1, -2]));
});

Deno.test("Either.gen", () => {
  const total = Either.gen(function* () {
    return (yield* Either.right(1)) + (yield* Either.right(2));
  });
  assertEquals(total, Either.right(3));
});

import { assertEquals } from "@std/assert";
import { Monoid, Writer } from "@weft/fp";

Deno.test("Writer", () => {
  const log = Monoid.array<string>();
  const measure = (word: string) => Writer.tellWith(word.length, [`measured ${word}`], log);
  const total = measure("hello").zip(measure("world"), (a, b) => a + b);
  assertEquals(total.run(), [10, ["measured hello", "measured world"]]);
});

Deno.test("Writer.of", () => {
  assertEquals(Writer.of(1, Monoid.string).run(), [1, ""]);
});

Deno.test("Writer.tell", () => {
  assertEquals(Writer.tell("hi", Monoid.string).run(), [undefined, "hi"]);
});

Deno.test("Writer.tellWith", () => {
  assertEquals(Writer.tellWith("tea", 3, Monoid.sum).run(), ["tea", 3]);
});

Deno.test("Writer.sequence", () => {
  const bill = [Writer.tellWith("tea", 3, Monoid.sum), Writer.tellWith("bun", 2, Monoid.sum)];
  assertEquals(Writer.sequence(bill, Monoid.sum).run(), [["tea", "bun"], 5]);
});

Deno.test("Writer.traverse", () => {
  const negated = Writer.traverse([1, 2], (n) => Writer.tellWith(-n, n, Monoid.sum), Monoid.sum);
  assertEquals(negated.run(), [[-1, -2], 3]);
});

Deno.test("Writer.gen", () => {
  const greeting = Writer.gen(function* () {
    yield* Writer.tell("hi", Monoid.string);
    return 1;
  }, Monoid.string);
  assertEquals(greeting.run(), [1, "hi"]);
});

Deno.test("Writer#map", () => {
  assertEquals(Writer.of(1, Monoid.sum).map((n) => -n).run(), [-1, 0]);
});

Deno.test("Writer#flatMap", () => {
  const paid = Writer.of(3, Monoid.sum).flatMap((price) => Writer.tell(price, Monoid.sum));
  assertEquals(paid.run(), [undefined, 3]);
});

Deno.test("Writer#flatten", () => {
  assertEquals(Writer.of(Writer.tell(1, Monoid.sum), Monoid.sum).flatten().run(), [undefined, 1]);
});

Deno.test("Writer#tap", () => {
  const seen: number[] = [];
  Writer.of(1, Monoid.sum).tap((n) => seen.push(n)).run();
  assertEquals(seen, [1]);
});

Deno.test("Writer#flatTap", () => {
  const logged = Writer.of(7, Monoid.string).flatTap((n) => Writer.tell(`got ${n}`, Monoid.string));
  assertEquals(logged.run(), [7, "got 7"]);
});

Deno.test("Writer#ap", () => {
  const negate = Writer.tellWith((n: number) => -n, "f", Monoid.string);
  assertEquals(negate.ap(Writer.tellWith(1, "x", Monoid.string)).run(), [-1, "fx"]);
});

Deno.test("Writer#zip", () => {
  assertEquals(Writer.of(1, Monoid.sum).zip(Writer.of("a", Monoid.sum)).run(), [[1, "a"], 0]);
});

Deno.test("Writer#and", () => {
  assertEquals(Writer.tell(1, Monoid.sum).and(Writer.tellWith("a", 2, Monoid.sum)).run(), ["a", 3]);
});

Deno.test("Writer#listen", () => {
  assertEquals(Writer.tellWith("tea", 3, Monoid.sum).listen().run(), [["tea", 3], 3]);
});

Deno.test("Writer#censor", () => {
  const hidden = Writer.tell("secret", Monoid.string).censor((text) => "*".repeat(text.length));
  assertEquals(hidden.run(), [undefined, "******"]);
});

Deno.test("Writer#run", () => {
  assertEquals(Writer.tellWith(1, ["a"], Monoid.array<string>()).run(), [1, ["a"]]);
});

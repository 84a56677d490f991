import { assertEquals } from "@std/assert";
import { Reader } from "@weft/fp";

Deno.test("Reader", () => {
  const greeting = Reader.asks((env: { word: string }) => env.word)
    .zip(Reader.asks((env: { name: string }) => env.name), (word, name) => `${word}, ${name}`);
  assertEquals(greeting.run({ word: "Hello", name: "Ada" }), "Hello, Ada");
});

Deno.test("Reader.of", () => {
  assertEquals(Reader.of(1).run({}), 1);
});

Deno.test("Reader.from", () => {
  assertEquals(Reader.from((rate: number) => rate * 100).run(2), 200);
});

Deno.test("Reader.ask", () => {
  assertEquals(Reader.ask<string>().run("prod"), "prod");
});

Deno.test("Reader.asks", () => {
  assertEquals(Reader.asks((env: { port: number }) => env.port).run({ port: 80 }), 80);
});

Deno.test("Reader.sequence", () => {
  assertEquals(Reader.sequence([Reader.ask<number>(), Reader.of("a")]).run(1), [1, "a"]);
});

Deno.test("Reader.traverse", () => {
  const scaled = Reader.traverse([1, 2], (n) => Reader.from((rate: number) => n * rate));
  assertEquals(scaled.run(10), [10, 20]);
});

Deno.test("Reader.gen", () => {
  const doubled = Reader.gen(function* () {
    return 2 * (yield* Reader.ask<number>());
  });
  assertEquals(doubled.run(21), 42);
});

Deno.test("Reader#map", () => {
  assertEquals(Reader.ask<number>().map((n) => n + 1).run(1), 2);
});

Deno.test("Reader#flatMap", () => {
  assertEquals(Reader.of(2).flatMap((n) => Reader.from((rate: number) => n * rate)).run(10), 20);
});

Deno.test("Reader#flatten", () => {
  assertEquals(Reader.of(Reader.ask<number>()).flatten().run(1), 1);
});

Deno.test("Reader#tap", () => {
  const seen: number[] = [];
  Reader.ask<number>().tap((n) => seen.push(n)).run(1);
  assertEquals(seen, [1]);
});

Deno.test("Reader#flatTap", () => {
  const log: number[] = [];
  Reader.of(1).flatTap((n) => Reader.from((env: number[]) => env.push(n))).run(log);
  assertEquals(log, [1]);
});

Deno.test("Reader#ap", () => {
  assertEquals(Reader.of((n: number) => n + 1).ap(Reader.ask<number>()).run(1), 2);
});

Deno.test("Reader#zip", () => {
  assertEquals(Reader.ask<number>().zip(Reader.of("a")).run(1), [1, "a"]);
});

Deno.test("Reader#and", () => {
  assertEquals(Reader.of("a").and(Reader.ask<number>()).run(1), 1);
});

Deno.test("Reader#local", () => {
  const inner = Reader.ask<number>().local((n: number) => n + 1);
  assertEquals(inner.zip(Reader.ask<number>()).run(1), [2, 1]);
});

Deno.test("Reader#run", () => {
  assertEquals(Reader.ask<string>().run("test"), "test");
});

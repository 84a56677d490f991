import { assertEquals } from "@std/assert";
import { State } from "@weft/fp";

Deno.test("State", () => {
  const nextId = State.from((id: number) => [`id${id}`, id + 1]);
  assertEquals(nextId.zip(nextId).run(1), [["id1", "id2"], 3]);
});

Deno.test("State.of", () => {
  assertEquals(State.of("a").run(0), ["a", 0]);
});

Deno.test("State.from", () => {
  assertEquals(State.from((stack: number[]) => [stack[0], stack.slice(1)]).run([1, 2]), [1, [2]]);
});

Deno.test("State.get", () => {
  assertEquals(State.get<number>().run(1), [1, 1]);
});

Deno.test("State.gets", () => {
  assertEquals(State.gets((text: string) => text.length).run("ab"), [2, "ab"]);
});

Deno.test("State.put", () => {
  assertEquals(State.put(2).run(1), [undefined, 2]);
});

Deno.test("State.modify", () => {
  assertEquals(State.modify((n: number) => n + 1).run(1), [undefined, 2]);
});

Deno.test("State.sequence", () => {
  assertEquals(State.sequence([State.put(2), State.get<number>()]).run(1), [[undefined, 2], 2]);
});

Deno.test("State.traverse", () => {
  const label = (name: string) => State.from((n: number) => [name + n, n + 1]);
  assertEquals(State.traverse(["a", "b"], label).run(1), [["a1", "b2"], 3]);
});

Deno.test("State.gen", () => {
  const take = State.gen(function* () {
    const n = yield* State.get<number>();
    yield* State.put(n + 1);
    return n;
  });
  assertEquals(take.run(1), [1, 2]);
});

Deno.test("State#map", () => {
  assertEquals(State.get<number>().map((n) => -n).run(1), [-1, 1]);
});

Deno.test("State#flatMap", () => {
  assertEquals(State.get<number>().flatMap((n) => State.put(n + 1)).run(1), [undefined, 2]);
});

Deno.test("State#flatten", () => {
  assertEquals(State.of(State.get<number>()).flatten().run(1), [1, 1]);
});

Deno.test("State#tap", () => {
  const seen: number[] = [];
  State.get<number>().tap((n) => seen.push(n)).run(1);
  assertEquals(seen, [1]);
});

Deno.test("State#flatTap", () => {
  assertEquals(State.get<number>().flatTap((n) => State.put(n + 1)).run(1), [1, 2]);
});

Deno.test("State#ap", () => {
  assertEquals(State.of((n: number) => -n).ap(State.get<number>()).run(1), [-1, 1]);
});

Deno.test("State#zip", () => {
  assertEquals(State.get<number>().zip(State.of("a")).run(1), [[1, "a"], 1]);
});

Deno.test("State#and", () => {
  assertEquals(State.put(2).and(State.get<number>()).run(1), [2, 2]);
});

Deno.test("State#run", () => {
  assertEquals(State.modify((n: number) => n * 2).run(2), [undefined, 4]);
});

import { assertEquals, assertRejects } from "@std/assert";
import {
  Channel,
  EmptyStreamError,
  IO,
  Option,
  Resource,
  Result,
  simulate,
  Stream,
  Text,
} from "@weft/fp";
import { FileError, readBytes, readLines, writeBytes, writeLines } from "@weft/fp/stream/file";

Deno.test("readBytes", async () => {
  const path = await Deno.makeTempFile();
  await Deno.writeFile(path, new Uint8Array([1, 2]));
  assertEquals(await readBytes(path).toArray().runOrThrow(), [new Uint8Array([1, 2])]);
  await Deno.remove(path);
});

Deno.test("readLines", async () => {
  const error = await assertRejects(() => readLines("missing.txt").drain().runOrThrow(), FileError);
  assertEquals(error.code, "ENOENT");
});

Deno.test("writeBytes", async () => {
  const path = await Deno.makeTempFile();
  await Stream.of(new Uint8Array([104, 105])).into(writeBytes(path)).drain().runOrThrow();
  assertEquals(await Deno.readTextFile(path), "hi");
  await Deno.remove(path);
});

Deno.test("writeLines", async () => {
  const path = await Deno.makeTempFile();
  await Stream.of("one").into(writeLines(path)).drain().runOrThrow();
  await readLines(path).map((line) => line.toUpperCase()).into(writeLines(path)).drain().run();
  assertEquals(await Deno.readTextFile(path), "ONE\n");
  await Deno.remove(path);
});

Deno.test("Cursor#next", async () => {
  const first = Stream.of("a", "b").open().use((cursor) => cursor.next());
  assertEquals(await first.runOrThrow(), Option.some("a"));
});

Deno.test("Cursor#rest", async () => {
  const body = Stream.of("a", "b").open().use((c) => c.next().and(c.rest().toArray()));
  assertEquals(await body.runOrThrow(), ["b"]);
});

Deno.test("Stream", async () => {
  const squares = Stream.range(1, Infinity).filter((n) => n % 2 === 0).map((n) => n * n);
  assertEquals(await squares.take(3).toArray().runOrThrow(), [4, 16, 36]);
});

Deno.test("Stream.empty", async () => {
  assertEquals(await Stream.empty().count().runOrThrow(), 0);
});

Deno.test("Stream.of", async () => {
  assertEquals(await Stream.of(1, 2).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream.from", async () => {
  assertEquals(await Stream.from(new Set([1, 2])).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream.fromAsync", async () => {
  const bytes = Stream.fromAsync(new Blob(["hi"]).stream());
  assertEquals(await bytes.reduce((size, chunk) => size + chunk.length, 0).runOrThrow(), 2);
});

Deno.test("Stream.fromIO", async () => {
  assertEquals(await Stream.fromIO(IO.of(1)).toArray().runOrThrow(), [1]);
});

Deno.test("Stream.fromChannel", async () => {
  const channel = new Channel<number>(1);
  await channel.send(1).and(channel.close()).run();
  assertEquals(await Stream.fromChannel(channel).toArray().runOrThrow(), [1]);
});

Deno.test("Stream.fromResource", async () => {
  const log: string[] = [];
  const db = Resource.make(IO.of(["a", "b"]), () => IO.sync(() => log.push("closed")));
  await Stream.fromResource(db).flatMap(Stream.from).forEach((row) => log.push(row)).run();
  assertEquals(log, ["a", "b", "closed"]);
});

Deno.test("Stream.fail", async () => {
  assertEquals(await Stream.fail("no").drain().run(), Result.err("no"));
});

Deno.test("Stream.suspend", async () => {
  const from = (n: number): Stream<number> =>
    Stream.of(n).concat(Stream.suspend(() => from(n + 1)));
  assertEquals(await from(1).take(3).toArray().runOrThrow(), [1, 2, 3]);
});

Deno.test("Stream.range", async () => {
  assertEquals(await Stream.range(1, 4).toArray().runOrThrow(), [1, 2, 3]);
});

Deno.test("Stream.iterate", async () => {
  assertEquals(await Stream.iterate(1, (n) => n * 2).take(3).toArray().runOrThrow(), [1, 2, 4]);
});

Deno.test("Stream.generate", async () => {
  const ids = Stream.generate(1, (n) => [n + 1, `id${n}`]);
  assertEquals(await ids.take(2).toArray().runOrThrow(), ["id1", "id2"]);
});

Deno.test("Stream.unfold", async () => {
  const down = Stream.unfold(2, (n) => n ? Option.some([n - 1, n]) : Option.none);
  assertEquals(await down.toArray().runOrThrow(), [2, 1]);
});

Deno.test("Stream.unfoldIO", async () => {
  const pages = Stream.unfoldIO(1, (n) => IO.of(n < 3 ? Option.some([n + 1, n]) : Option.none));
  assertEquals(await pages.toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream.merge", async () => {
  const late = Stream.fromIO(IO.of("late").delay(5));
  assertEquals(await Stream.merge(late, Stream.of("soon")).toArray().runOrThrow(), [
    "soon",
    "late",
  ]);
});

Deno.test("Stream.sink", async () => {
  const seen: number[] = [];
  await Stream.of(1, 2).into(Stream.sink((n: number) => seen.push(n))).drain().run();
  assertEquals(seen, [1, 2]);
});

Deno.test("Stream.pipeFromChannels", async () => {
  const [input, output] = [new Channel<number>(), new Channel<number>()];
  const worker = Stream.fromChannel(input).map((n) => -n).toChannel(output);
  const piped = Stream.of(1, 2).through(Stream.pipeFromChannels(input, output));
  assertEquals(await worker.fork().and(piped.toArray()).runOrThrow(), [-1, -2]);
});

Deno.test("Stream#map", async () => {
  assertEquals(await Stream.of(1, 2).map((n) => -n).toArray().runOrThrow(), [-1, -2]);
});

Deno.test("Stream#filter", async () => {
  assertEquals(await Stream.of(1, 2, 3).filter((n) => n > 1).toArray().runOrThrow(), [2, 3]);
});

Deno.test("Stream#filterMap", async () => {
  const present = Stream.of(1, null, 2).filterMap(Option.fromNullable);
  assertEquals(await present.toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream#tap", async () => {
  const seen: number[] = [];
  await Stream.of(1, 2).tap((n) => seen.push(n)).drain().run();
  assertEquals(seen, [1, 2]);
});

Deno.test("Stream#flatMap", async () => {
  const twice = Stream.of(1, 2).flatMap((n) => Stream.of(n, n));
  assertEquals(await twice.toArray().runOrThrow(), [1, 1, 2, 2]);
});

Deno.test("Stream#flatten", async () => {
  const nested = Stream.of(Stream.of(1), Stream.of(2));
  assertEquals(await nested.flatten().toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream#mapIO", async () => {
  const naps = Stream.of(30, 10, 20)
    .mapIO((ms) => IO.sleep(ms).as(ms), { concurrency: 3, ordered: false });
  assertEquals((await simulate(naps.toArray())).exit, { kind: "ok", value: [10, 20, 30] });
});

Deno.test("Stream#concat", async () => {
  assertEquals(await Stream.of(1).concat(Stream.of(2)).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream#repeat", async () => {
  assertEquals(await Stream.of(1, 2).repeat().take(3).toArray().runOrThrow(), [1, 2, 1]);
});

Deno.test("Stream#take", async () => {
  assertEquals(await Stream.range(0, 9).take(2).toArray().runOrThrow(), [0, 1]);
});

Deno.test("Stream#drop", async () => {
  assertEquals(await Stream.of(1, 2, 3).drop(2).toArray().runOrThrow(), [3]);
});

Deno.test("Stream#takeWhile", async () => {
  assertEquals(await Stream.of(1, 5, 2).takeWhile((n) => n < 3).toArray().runOrThrow(), [1]);
});

Deno.test("Stream#dropWhile", async () => {
  assertEquals(await Stream.of(1, 5, 2).dropWhile((n) => n < 3).toArray().runOrThrow(), [5, 2]);
});

Deno.test("Stream#scan", async () => {
  assertEquals(await Stream.of(1, 2).scan((sum, n) => sum + n, 5).toArray().runOrThrow(), [6, 8]);
});

Deno.test("Stream#flatMapState", async () => {
  const totals = Stream.of(1, 2).flatMapState(0, (sum, n) => [sum + n, Stream.of(n)], Stream.of);
  assertEquals(await totals.toArray().runOrThrow(), [1, 2, 3]);
});

Deno.test("Stream#zip", async () => {
  assertEquals(await Stream.of(1, 2).zip(Stream.of("a")).toArray().runOrThrow(), [[1, "a"]]);
});

Deno.test("Stream#zipWithIndex", async () => {
  assertEquals(await Stream.of("a").zipWithIndex().toArray().runOrThrow(), [["a", 0]]);
});

Deno.test("Stream#intersperse", async () => {
  assertEquals(await Stream.of(1, 2).intersperse(0).toArray().runOrThrow(), [1, 0, 2]);
});

Deno.test("Stream#batch", async () => {
  assertEquals(await Stream.of(1, 2, 3).batch(2).toArray().runOrThrow(), [[1, 2], [3]]);
});

Deno.test("Stream#sliding", async () => {
  assertEquals(await Stream.of(1, 2, 3).sliding(2).toArray().runOrThrow(), [[1, 2], [2, 3]]);
});

Deno.test("Stream#groupAdjacent", async () => {
  const groups = Stream.of("ant", "ape", "bee").groupAdjacent((word) => word[0]);
  assertEquals(await groups.toArray().runOrThrow(), [["a", ["ant", "ape"]], ["b", ["bee"]]]);
});

Deno.test("Stream#buffer", async () => {
  const slow = Stream.of(1, 2).mapIO(() => IO.sleep(10)).buffer(1).forEachIO(() => IO.sleep(10));
  assertEquals((await simulate(slow)).elapsed, 30);
});

Deno.test("Stream#mapErr", async () => {
  assertEquals(await Stream.fail("no").mapErr((text) => text.length).drain().run(), Result.err(2));
});

Deno.test("Stream#wrap", async () => {
  const failed = Stream.fail("gone").wrap("load").drain();
  await assertRejects(() => failed.runOrThrow(), Error, "load: gone");
});

Deno.test("Stream#recoverWith", async () => {
  const mended = Stream.of(1).concat(Stream.fail("no")).recoverWith(() => Stream.of(0));
  assertEquals(await mended.toArray().runOrThrow(), [1, 0]);
});

Deno.test("Stream#attempt", async () => {
  assertEquals(await Stream.fail("no").attempt().toArray().runOrThrow(), [Result.err("no")]);
});

Deno.test("Stream#ensuring", async () => {
  let open = true;
  await Stream.range(0, 9).ensuring(IO.sync(() => open = false)).head().run();
  assertEquals(open, false);
});

Deno.test("Stream#through", async () => {
  const negate = <E>(numbers: Stream<number, E>) => numbers.map((n) => -n);
  assertEquals(await Stream.of(1).through(negate).toArray().runOrThrow(), [-1]);
});

Deno.test("Stream#into", async () => {
  const seen: number[] = [];
  await Stream.of(1).into(Stream.sink((n: number) => IO.sync(() => seen.push(n)))).drain().run();
  assertEquals(seen, [1]);
});

Deno.test("Stream#toArray", async () => {
  assertEquals(await Stream.of(1, 2).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Stream#reduce", async () => {
  assertEquals(await Stream.of(1, 2).reduce((sum, n) => sum + n, 0).runOrThrow(), 3);
});

Deno.test("Stream#forEach", async () => {
  const seen: number[] = [];
  await Stream.of(1, 2).forEach((n) => seen.push(n)).run();
  assertEquals(seen, [1, 2]);
});

Deno.test("Stream#forEachIO", async () => {
  assertEquals((await simulate(Stream.of(10, 20).forEachIO(IO.sleep))).elapsed, 30);
});

Deno.test("Stream#drain", async () => {
  assertEquals(await Stream.of(1, 2).drain().run(), Result.ok(undefined));
});

Deno.test("Stream#count", async () => {
  assertEquals(await Stream.of("a", "b").count().runOrThrow(), 2);
});

Deno.test("Stream#head", async () => {
  assertEquals(await Stream.range(7, Infinity).head().runOrThrow(), 7);
});

Deno.test("Stream#last", async () => {
  await assertRejects(() => Stream.empty().last().runOrThrow(), EmptyStreamError);
});

Deno.test("Stream#toChannel", async () => {
  const channel = new Channel<number>(2);
  await Stream.of(1, 2).toChannel(channel).run();
  assertEquals(await Array.fromAsync(channel), [1, 2]);
});

Deno.test("Stream#fanOut", async () => {
  const ends = Stream.range(1, 11).fanOut((s) => s.head(), (s) => s.last());
  assertEquals(await ends.runOrThrow(), [1, 10]);
});

Deno.test("Stream#open", async () => {
  const table = Stream.of("name", "Ada").open().use((c) => c.next().zip(c.rest().toArray()));
  assertEquals(await table.runOrThrow(), [Option.some("name"), ["Ada"]]);
});

Deno.test("Stream#toReadableStream", async () => {
  const body = Stream.of("hi").map((text) => new TextEncoder().encode(text)).toReadableStream();
  assertEquals(await new Response(body).text(), "hi");
});

Deno.test("Stream#[Symbol.asyncIterator]", async () => {
  assertEquals(await Array.fromAsync(Stream.of(1, 2)), [1, 2]);
});

Deno.test("Text.readLines", async () => {
  const lines = Text.readLines(new Blob(["one\r\ntwo"]).stream());
  assertEquals(await lines.toArray().runOrThrow(), ["one", "two"]);
});

Deno.test("Text.writeLines", async () => {
  const { readable, writable } = new TransformStream<Uint8Array>();
  const text = new Response(readable).text();
  await Stream.of("one", "two").into(Text.writeLines(writable)).drain().runOrThrow();
  assertEquals(await text, "one\ntwo\n");
});

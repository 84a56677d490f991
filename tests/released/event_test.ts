import { assertEquals, assertRejects } from "@std/assert";
import {
  Channel,
  Event,
  Future,
  IO,
  Option,
  Result,
  simulate,
  Stream,
  TimeoutError,
  VirtualClock,
} from "@weft/fp";

Deno.test("Event", async () => {
  const ticks = Event.interval(1000).runningCount().take(3);
  assertEquals(await simulate(ticks.toArray()), {
    exit: { kind: "ok", value: [1, 2, 3] },
    elapsed: 3000,
  });
});

Deno.test("Event.of", async () => {
  assertEquals(await Event.of(1, 2).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Event.from", async () => {
  assertEquals(await Event.from(new Set([1, 2])).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Event.fromAsync", async () => {
  assertEquals(await Event.fromAsync(Stream.range(0, 2)).toArray().runOrThrow(), [0, 1]);
});

Deno.test("Event.fromIO", async () => {
  assertEquals(await Event.fromIO(IO.of(1)).toArray().runOrThrow(), [1]);
});

Deno.test("Event.fromChannel", async () => {
  const channel = new Channel<number>(1);
  await channel.send(1).and(channel.close()).run();
  assertEquals(await Event.fromChannel(channel).toArray().runOrThrow(), [1]);
});

Deno.test("Event.fromEventTarget", async () => {
  const target = new EventTarget();
  const first = Event.fromEventTarget<CustomEvent>(target, "ping").take(1).toArray().runOrThrow();
  target.dispatchEvent(new CustomEvent("ping", { detail: 7 }));
  assertEquals((await first)[0].detail, 7);
});

Deno.test("Event.create", async () => {
  const once = Event.create<string>(({ emit, end, clock }) => {
    const timer = clock.schedule(10, () => {
      emit("now");
      end();
    });
    return () => timer.cancel();
  });
  assertEquals((await simulate(once.toArray())).exit, { kind: "ok", value: ["now"] });
});

Deno.test("Event.empty", async () => {
  assertEquals(await Event.empty().count().runOrThrow(), 0);
});

Deno.test("Event.never", async () => {
  await assertRejects(() => Event.never().count().timeout(1).runOrThrow(), TimeoutError);
});

Deno.test("Event.after", async () => {
  assertEquals((await simulate(Event.after(50, "a").toArray())).elapsed, 50);
});

Deno.test("Event.interval", async () => {
  const { exit } = await simulate(Event.interval(10).take(2).toArray());
  assertEquals(exit, { kind: "ok", value: [10, 20] });
});

Deno.test("Event.merge", async () => {
  const both = Event.merge(Event.after(2, "late"), Event.of("soon"));
  assertEquals(await both.toArray().runOrThrow(), ["soon", "late"]);
});

Deno.test("Event.emitter", () => {
  const { event, emit } = Event.emitter<number>();
  const seen: number[] = [];
  event.subscribe((n) => seen.push(n));
  emit(1);
  assertEquals(seen, [1]);
});

Deno.test("Event#map", async () => {
  assertEquals(await Event.of(1, 2).map((n) => -n).toArray().runOrThrow(), [-1, -2]);
});

Deno.test("Event#filter", async () => {
  assertEquals(await Event.of(1, 2, 3).filter((n) => n > 1).toArray().runOrThrow(), [2, 3]);
});

Deno.test("Event#filterMap", async () => {
  const present = Event.of(1, null, 2).filterMap(Option.fromNullable);
  assertEquals(await present.toArray().runOrThrow(), [1, 2]);
});

Deno.test("Event#tap", async () => {
  const seen: number[] = [];
  await Event.of(1, 2).tap((n) => seen.push(n)).count().run();
  assertEquals(seen, [1, 2]);
});

Deno.test("Event#scan", async () => {
  assertEquals(await Event.of(1, 2).scan((sum, n) => sum + n, 5).toArray().runOrThrow(), [6, 8]);
});

Deno.test("Event#runningCount", async () => {
  assertEquals(await Event.of("a", "b").runningCount().toArray().runOrThrow(), [1, 2]);
});

Deno.test("Event#take", async () => {
  assertEquals(await Event.of(1, 2, 3).take(2).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Event#drop", async () => {
  assertEquals(await Event.of(1, 2, 3).drop(2).toArray().runOrThrow(), [3]);
});

Deno.test("Event#takeWhile", async () => {
  assertEquals(await Event.of(1, 5, 2).takeWhile((n) => n < 3).toArray().runOrThrow(), [1]);
});

Deno.test("Event#takeUntil", async () => {
  const ticks = Event.interval(10).takeUntil(Event.after(25, "stop"));
  assertEquals((await simulate(ticks.toArray())).exit, { kind: "ok", value: [10, 20] });
});

Deno.test("Event#find", async () => {
  assertEquals(await Event.of(1, 2, 3).find((n) => n > 1).toArray().runOrThrow(), [2]);
});

Deno.test("Event#flatMap", async () => {
  const pairs = Event.of(1, 2).flatMap((n) => Event.of(n, n + 1));
  assertEquals(await pairs.toArray().runOrThrow(), [1, 2, 2, 3]);
});

Deno.test("Event#switchMap", async () => {
  const latest = Event.of("a", "ab").switchMap((text) => Event.after(1, text));
  assertEquals(await latest.toArray().runOrThrow(), ["ab"]);
});

Deno.test("Event#ap", async () => {
  const negated = Event.after(1, (n: number) => -n).ap(Event.of(1, 2));
  assertEquals(await negated.toArray().runOrThrow(), [-1, -2]);
});

Deno.test("Event#sampleOn", async () => {
  assertEquals(await Event.of(1).sampleOn(Event.of("a", "b")).toArray().runOrThrow(), [1, 1]);
});

Deno.test("Event#combineLatest", async () => {
  const pairs = Event.of(1).combineLatest(Event.of("a", "b"));
  assertEquals(await pairs.toArray().runOrThrow(), [[1, "a"], [1, "b"]]);
});

Deno.test("Event#withLast", async () => {
  const steps = await Event.of(1, 2).withLast().toArray().runOrThrow();
  assertEquals(steps, [{ now: 1, last: Option.none }, { now: 2, last: Option.some(1) }]);
});

Deno.test("Event#withTime", async () => {
  const { exit } = await simulate(Event.after(10, "a").withTime().toArray());
  assertEquals(exit, { kind: "ok", value: [{ value: "a", time: 10 }] });
});

Deno.test("Event#changes", async () => {
  assertEquals(await Event.of(1, 1, 2, 1).changes().toArray().runOrThrow(), [1, 2, 1]);
});

Deno.test("Event#delay", async () => {
  assertEquals((await simulate(Event.of(1, 2).delay(50).toArray())).elapsed, 50);
});

Deno.test("Event#debounce", async () => {
  assertEquals(await Event.of("a", "ab").debounce(100).toArray().runOrThrow(), ["ab"]);
});

Deno.test("Event#throttle", async () => {
  const { exit } = await simulate(Event.interval(10).throttle(25).take(2).toArray());
  assertEquals(exit, { kind: "ok", value: [10, 40] });
});

Deno.test("Event#share", async () => {
  let runs = 0;
  const shared = Event.fromIO(IO.sync(() => ++runs)).share();
  assertEquals(await Event.merge(shared, shared).toArray().runOrThrow(), [1, 1]);
});

Deno.test("Event#subscribe", async () => {
  const clock = new VirtualClock();
  const seen: number[] = [];
  using _ticking = Event.interval(10).subscribe((time) => seen.push(time), { clock });
  await clock.advance(25);
  assertEquals(seen, [10, 20]);
});

Deno.test("Event#toArray", async () => {
  assertEquals(await Event.of(1, 2).toArray().runOrThrow(), [1, 2]);
});

Deno.test("Event#reduce", async () => {
  assertEquals(await Event.of("a", "b").reduce((all, s) => all + s, "").runOrThrow(), "ab");
});

Deno.test("Event#reduceRight", async () => {
  assertEquals(await Event.of("a", "b").reduceRight((all, s) => all + s, "").runOrThrow(), "ba");
});

Deno.test("Event#count", async () => {
  assertEquals(await Event.of("a", "b").count().runOrThrow(), 2);
});

Deno.test("Event#toChannel", async () => {
  const channel = new Channel<number>(2);
  await Event.of(1, 2).toChannel(channel).run();
  assertEquals(await Array.fromAsync(channel), [1, 2]);
});

Deno.test("Event#values", async () => {
  const { event, emit } = Event.emitter<number>();
  const latest = event.values({ capacity: 1, overflow: "dropOldest" });
  const first = latest.next();
  [1, 2, 3].forEach(emit);
  assertEquals((await first).value, 3);
  await latest.return!();
});

Deno.test("Event#[Symbol.asyncIterator]", async () => {
  assertEquals(await Array.fromAsync(Event.of(1, 2)), [1, 2]);
});

Deno.test("Future", async () => {
  const polls = Future.fromResults([Result.err("down"), Result.ok(1)]).map((n) => n + 1);
  assertEquals(await polls.event.toArray().runOrThrow(), [Result.err("down"), Result.ok(2)]);
});

Deno.test("Future.succeed", async () => {
  assertEquals(await Future.succeed(1).event.toArray().runOrThrow(), [Result.ok(1)]);
});

Deno.test("Future.fail", async () => {
  assertEquals(await Future.fail("no").event.toArray().runOrThrow(), [Result.err("no")]);
});

Deno.test("Future.after", async () => {
  assertEquals(await Future.after(1, "a").event.toArray().runOrThrow(), [Result.ok("a")]);
});

Deno.test("Future.failAfter", async () => {
  assertEquals(await Future.failAfter(1, "no").event.toArray().runOrThrow(), [Result.err("no")]);
});

Deno.test("Future.from", async () => {
  assertEquals(await Future.from([1]).event.toArray().runOrThrow(), [Result.ok(1)]);
});

Deno.test("Future.fromResults", async () => {
  const results = [Result.ok(1), Result.err("no")];
  assertEquals(await Future.fromResults(results).event.toArray().runOrThrow(), results);
});

Deno.test("Future.fromEvent", async () => {
  assertEquals(await Future.fromEvent(Event.of(1)).event.toArray().runOrThrow(), [Result.ok(1)]);
});

Deno.test("Future.fromFailures", async () => {
  const failures = Future.fromFailures(Event.of("no"));
  assertEquals(await failures.event.toArray().runOrThrow(), [Result.err("no")]);
});

Deno.test("Future.attempt", async () => {
  const failed = Future.attempt(IO.fail("no"));
  assertEquals(await failed.event.toArray().runOrThrow(), [Result.err("no")]);
});

Deno.test("Future.attemptForever", async () => {
  assertEquals(await Future.attemptForever(IO.fail("no")).event.take(3).count().runOrThrow(), 3);
});

Deno.test("Future.merge", async () => {
  const both = Future.merge(Future.failAfter(1, "no"), Future.succeed(1));
  assertEquals(await both.event.toArray().runOrThrow(), [Result.ok(1), Result.err("no")]);
});

Deno.test("Future.parallel", async () => {
  const jobs = Future.parallel(Event.of(IO.of("slow").delay(5), IO.of("quick")), 2);
  assertEquals(await jobs.event.toArray().runOrThrow(), [Result.ok("slow"), Result.ok("quick")]);
});

Deno.test("Future#map", async () => {
  assertEquals(await Future.succeed(1).map((n) => -n).event.toArray().runOrThrow(), [
    Result.ok(-1),
  ]);
});

Deno.test("Future#mapErr", async () => {
  const lengths = Future.fail("no").mapErr((text) => text.length);
  assertEquals(await lengths.event.toArray().runOrThrow(), [Result.err(2)]);
});

Deno.test("Future#flatMap", async () => {
  const refused = Future.succeed(1).flatMap((n) => Future.fail(`no ${n}`));
  assertEquals(await refused.event.toArray().runOrThrow(), [Result.err("no 1")]);
});

Deno.test("Future#ap", async () => {
  const negated = Future.succeed((n: number) => -n).ap(Future.succeed(1));
  assertEquals(await negated.event.toArray().runOrThrow(), [Result.ok(-1)]);
});

Deno.test("Future#recover", async () => {
  const mended = Future.fail("no").recover(() => 0);
  assertEquals(await mended.event.toArray().runOrThrow(), [Result.ok(0)]);
});

Deno.test("Subscription#unsubscribe", () => {
  const { event, emit } = Event.emitter<number>();
  const seen: number[] = [];
  event.subscribe((n) => seen.push(n)).unsubscribe();
  emit(1);
  assertEquals(seen, []);
});

Deno.test("Subscription#done", async () => {
  const broken = Event.of("{").subscribe(JSON.parse);
  await assertRejects(() => broken.done, SyntaxError);
});

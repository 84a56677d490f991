import { assert, assertEquals, assertRejects } from "@std/assert";
import { delay } from "@std/async";
import { Channel, DeadlockError, Deferred, IO, Semaphore, simulate, VirtualClock } from "@weft/fp";
import { journal, play, valueOf } from "../support.ts";

async function orderUnder(seed) {
  const { log, note } = journal();
  await valueOf(IO.parallel([..."ab"].map((name) => note(name).and(note(name)))), { seed });
  return log.join("");
}

Deno.test("a seed replays its order, and seeds between them reach every order that starts in turn", async () => {
  const seeds = [...Array(300).keys()];
  const orders = await Promise.all(seeds.map(orderUnder));
  assertEquals(await Promise.all(seeds.map(orderUnder)), orders);
  assertEquals([...new Set(orders)].sort(), ["aabb", "abab", "abba"]);
  assertEquals(await orderUnder(undefined), "aabb");
});

Deno.test("time stands still for a promise and for a long computation", async () => {
  const spin = (n) => IO.of(n).flatMap(() => n ? spin(n - 1) : IO.of("done"));
  const { exit, elapsed } = await play(IO.fromPromise(() => delay(10)).and(spin(1e6)).timeout(1), {
    patience: Infinity,
  });
  assertEquals([exit.value, elapsed], ["done", 0]);
});

Deno.test("a promise that outlasts the patience no longer holds up a timeout", async () => {
  const { exit, elapsed } = await play(
    IO.fromPromise(() => new Promise(() => {})).timeout(3_600_000),
    { patience: 1 },
  );
  assertEquals([exit.error.name, elapsed], ["TimeoutError", 3_600_000]);
});

Deno.test("a slow promise is not a deadlock", async () => {
  assertEquals(await valueOf(IO.fromPromise(() => delay(20)).as(1), { patience: 1 }), 1);
});

Deno.test("a deadlock says what each fiber waits for, after cleanup", async () => {
  const { log, note } = journal();
  const lock = new Semaphore(1);
  const stuck = IO.parallel([
    lock.withPermit(new Channel().receive()),
    lock.withPermit(IO.of(1)),
    new Deferred().wait(),
    new Channel().send(1),
    IO.never(),
  ]);
  const error = await assertRejects(
    () => simulate(stuck.ensuring(note("cleanup").delay(1))),
    DeadlockError,
    "fiber 3 waits for a permit",
  );
  assertEquals(error.waiting, [
    "IO.parallel",
    "an item from a channel",
    "a permit",
    "a Deferred",
    "room in a channel",
    "IO.never",
  ]);
  assertEquals([log, lock.available], [["cleanup"], 1]);
});

Deno.test("a deadlock inside a cleanup is reported too", async () => {
  await assertRejects(() => simulate(IO.of(1).ensuring(IO.never())), DeadlockError);
});

Deno.test("fibers that were let go are cancelled when the program ends", async () => {
  const { log, note } = journal();
  const clock = new VirtualClock();
  const tick = IO.sleep(1).flatMap(() => tick);
  const { elapsed } = await play(
    tick.onCancel(note("stopped").delay(1)).fireAndForget().and(IO.sleep(5)),
    { clock },
  );
  assertEquals([elapsed, log, clock.pending], [5, ["stopped"], 0]);
});

Deno.test("a signal stops a simulation that would never end", async () => {
  const tick = IO.sleep(1).flatMap(() => tick);
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 1);
  assert((await simulate(tick, { signal: controller.signal })).exit.kind === "cancelled");
});

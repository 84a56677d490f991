// Names for fibers and their steps that stay the same when the schedule around them changes.

import type { Runner } from "../runtime/fiber.ts";
import type { Group } from "../runtime/group.ts";
import { mix } from "../runtime/random.ts";
import type { Task } from "../runtime/scheduler.ts";
import { isFiber } from "../runtime/virtual_time.ts";

const IDS = 2 ** 20;

/** A fiber as the user thinks of it, or another task of the runtime. */
export class Actor implements Task {
  steps = 0;
  /** How many sleeps and promises it has waited for. */
  waits = 0;
  children = 0;
  /** It is not paused before this step. */
  safeUntil = 0;
  /** For the strategies that go by priority. */
  priority: number | undefined = undefined;
  /** Whether it was started ahead of the queue, as a slot of `parallel` is, and has no IO yet. */
  isSpare = false;

  constructor(readonly task: Task, readonly id: number) {}

  get fiber(): Runner | undefined {
    // By its shape, since a second copy of the package has a class of its own.
    return isFiber(this.task) ? this.task as Runner : undefined;
  }

  run(): void {
    this.task.run();
  }
}

/** Names an actor's step, or its wait, by how many it has had. */
export function momentOf(actor: Actor, count: number): number {
  return count * IDS + actor.id;
}

/** The actors of one run. An id comes from the parent's, and from the place among its children. */
export class Cast {
  readonly #byTask = new Map<Task, Actor>();
  readonly #ids = new Set<number>();

  of(task: Task, parent: Actor | undefined): Actor {
    return this.#byTask.get(task) ??
      this.#add(task, parent?.id ?? 0, parent ? ++parent.children : 0);
  }

  /** Which slot of `parallel` runs an IO depends on the schedule, so each IO is a new actor. */
  entrant(slot: Actor, index: number): Actor {
    // A slot is a fiber in a group, whose owner waits for it.
    const owner = this.#byTask.get((slot.fiber!.group as Group).home.owner!)!;
    const actor = this.#add(slot.task, mix(momentOf(owner, owner.steps)), index);
    actor.priority = slot.priority;
    return actor;
  }

  #add(task: Task, family: number, place: number): Actor {
    let id = mix(mix(family + 1) + place) % IDS;
    while (this.#ids.has(id) && this.#ids.size < IDS) id = mix(id + this.#ids.size) % IDS;
    this.#ids.add(id);
    const actor = new Actor(task, id);
    this.#byTask.set(task, actor);
    return actor;
  }
}

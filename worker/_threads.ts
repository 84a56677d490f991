import { IO } from "../io/io.ts";
import { Semaphore } from "../io/semaphore.ts";
import { type Call, problem, type Settings, Thread } from "./_thread.ts";
import { WorkerError } from "./errors.ts";

/** The threads of a pool. One that has ended is replaced by the next call that needs it. */
export class Threads {
  readonly #all = new Set<Thread>();
  readonly #idle: Thread[] = [];
  readonly #permits: Semaphore;
  #released = false;

  constructor(readonly settings: Settings) {
    this.#permits = new Semaphore(settings.size);
  }

  /** Starts every thread, and waits until all have loaded. */
  start(): IO<unknown, WorkerError> {
    const started = IO.traverse(
      Array.from({ length: this.settings.size }),
      () => this.#spawn().tap((thread) => this.#idle.push(thread)),
    );
    return started.flatMap((threads) => IO.traverse(threads, (thread) => thread.loaded()));
  }

  call(request: Call): IO<unknown, Error> {
    return this.#permits.withPermit(IO.bracket(
      IO.suspend(() => this.#take()),
      (thread) => thread.loaded().and(thread.call(request)),
      (thread) => IO.sync(() => this.#idle.push(thread)),
    ));
  }

  release(): IO<unknown> {
    this.#released = true;
    return IO.parallel([...this.#all].map((thread) => thread.stop("the pool was released")));
  }

  #take(): IO<Thread, WorkerError> {
    if (this.#released) {
      return IO.fail(new WorkerError("Cannot call a worker: the pool was released"));
    }
    const thread = this.#idle.pop();
    if (thread?.alive) return IO.of(thread);
    if (thread) this.#all.delete(thread);
    return this.#spawn();
  }

  #spawn(): IO<Thread, WorkerError> {
    return IO.try(
      () => {
        const thread = new Thread(this.settings);
        this.#all.add(thread);
        return thread;
      },
      (cause) => problem(`load the worker ${this.settings.url}`, cause),
    );
  }
}

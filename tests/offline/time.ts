// Stands in for @std/testing/time where JSR is out of reach. Like the real one, it fakes the timers
// and Date, and leaves `performance` alone.

import FakeTimers from "@sinonjs/fake-timers";

export class FakeTime {
  #clock = FakeTimers.install({
    now: Date.now(),
    toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date"],
  });

  tick(ms = 0): void {
    this.#clock.tick(ms);
  }

  [Symbol.dispose](): void {
    this.#clock.uninstall();
  }
}

// What a fiber carries for `Local`, and hands on to its children.

export interface Locals {
  readonly values: ReadonlyMap<unknown, unknown>;
  /** Calls `action` inside the `around` of each Local that is set and has one. */
  readonly around: ((action: () => void) => void) | undefined;
}

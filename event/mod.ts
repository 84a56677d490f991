/**
 * `Event` and `Future`: timelines that push, on the clock that IO uses.
 *
 * @module
 */

export type { BufferOptions } from "./buffer_options.ts";
export type { Controls } from "./controls.ts";
export { OverflowError } from "./errors.ts";
export { type Cell, type Emitter, Event } from "./event.ts";
export { Future } from "./future.ts";
export type { Subscription } from "./subscription.ts";

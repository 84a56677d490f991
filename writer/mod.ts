/**
 * `Writer`: computations that add to a log.
 *
 * @module
 */

export { Writer } from "./writer.ts";

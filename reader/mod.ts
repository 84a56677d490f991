/**
 * `Reader`: computations that read an environment.
 *
 * @module
 */

export { Reader } from "./reader.ts";

/**
 * `Option`: a value that may be absent.
 *
 * @module
 */

export { type None, Option, type Some } from "./option.ts";

/**
 * `Either`: one of two values, and validation that reports every problem.
 *
 * @module
 */

export { Either, type Left, type Right } from "./either.ts";

import type { IsExact } from "@std/testing/types";

export interface Missing extends Error {
  readonly name: "Missing";
}

export interface Locked extends Error {
  readonly name: "Locked";
}

/** `exact(value)<Type>(true)` compiles only if the value was inferred to have that very type. */
export declare function exact<Actual>(
  value: Actual,
): <Expected>(same: IsExact<Actual, Expected>) => void;

export declare function anything<T>(): T;

// The engines hold every payload as `unknown`. The public signatures tie each callback to the
// payloads that will reach it, so an engine may call one with whatever it holds.

/** A callback as a public method has it: a function of any one type. */
export type Typed<Out = unknown> = (value: never) => Out;
export type TypedJoin<Out = unknown> = (a: never, b: never) => Out;

/** A callback as an engine has it. */
export type Callback<Out = unknown> = (value: unknown) => Out;
export type Join<Out = unknown> = (a: unknown, b: unknown) => Out;

export function erase<Out>(f: Typed<Out>): Callback<Out> {
  return f as Callback<Out>; // See the top of the file.
}

export function eraseJoin<Out>(f: TypedJoin<Out>): Join<Out> {
  return f as Join<Out>; // See the top of the file.
}

export function pair<A, B>(a: A, b: B): [A, B] {
  return [a, b];
}

export function doNothing(): void {}

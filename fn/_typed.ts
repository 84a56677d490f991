/**
 * The one door from the engines, which hold every payload as `unknown`, to the public types. It is
 * safe where the caller's signature states what its engine produces; the type tests hold those
 * signatures to it.
 */
export function typed<A>(value: unknown): A {
  return value as A;
}

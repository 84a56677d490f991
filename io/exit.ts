/**
 * How an IO ended: with a value, with a typed failure, with a defect (something was thrown), or by
 * cancellation. A cancellation's `reason` is that of the AbortSignal, if one caused it.
 */
export type Exit<A, E = never> =
  | { readonly kind: "ok"; readonly value: A }
  | { readonly kind: "failed"; readonly error: E }
  | { readonly kind: "crashed"; readonly defect: unknown }
  | { readonly kind: "cancelled"; readonly reason: unknown };

// How a fiber ends.

/**
 * How an IO ended: with a value, with a typed failure, with a defect (something was thrown), or by
 * cancellation. A cancellation's `reason` is that of the AbortSignal, if one caused it.
 */
export type Exit<A, E = never> =
  | { readonly kind: "ok"; readonly value: A }
  | { readonly kind: "failed"; readonly error: E }
  | { readonly kind: "crashed"; readonly defect: unknown }
  | { readonly kind: "cancelled"; readonly reason: unknown };

export type AnyExit = Exit<unknown, unknown>;

export const SUCCEEDED: AnyExit = { kind: "ok", value: undefined };
export const CANCELLED: AnyExit = { kind: "cancelled", reason: undefined };

export function crashed(defect: unknown): AnyExit {
  return { kind: "crashed", defect };
}

export function isProblem(exit: AnyExit): boolean {
  return exit.kind === "failed" || exit.kind === "crashed";
}

/** What an Exit holds beside its kind. */
export function payloadOf(exit: AnyExit): unknown {
  switch (exit.kind) {
    case "ok":
      return exit.value;
    case "failed":
      return exit.error;
    case "crashed":
      return exit.defect;
    case "cancelled":
      return exit.reason;
  }
}

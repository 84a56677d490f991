/** A source that cannot wait outran its consumer by more than the buffer holds. */
export class OverflowError extends Error {
  /** Tells this error from others in a union. */
  override readonly name = "OverflowError";

  /** Makes the error for a buffer of that capacity. */
  constructor(capacity: number) {
    super(
      `Cannot buffer more than ${capacity} occurrences: raise capacity, or set overflow to drop some`,
    );
  }
}

/**
 * A call never ran or never returned: the module did not load, the function is not exposed, a value
 * could not be cloned, the thread died, or the pool was released.
 */
export class WorkerError extends Error {
  /** Tells this error from others in a union. */
  override readonly name = "WorkerError";
}

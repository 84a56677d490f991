/** One thing that a schema found wrong. */
export interface SchemaIssue {
  /** What is wrong. */
  readonly message: string;
  /** The keys that lead to the bad value. */
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The part of the Standard Schema interface that `Result.fromSchema` uses. */
export interface StandardSchema<T> {
  /** The property that zod, valibot and others provide. */
  readonly "~standard": {
    readonly validate: (input: unknown) =>
      | { readonly value: T; readonly issues?: undefined }
      | { readonly issues: readonly SchemaIssue[] }
      | Promise<unknown>;
  };
}

/** The input did not fit the schema. The message lists every issue after its path. */
export class SchemaError extends Error {
  /** Tells this error from others in a union. */
  override readonly name = "SchemaError";
  /** Everything that the schema found wrong. */
  declare readonly issues: readonly SchemaIssue[];

  /** Makes the error from a schema's issues. */
  constructor(issues: readonly SchemaIssue[]) {
    super(issues.map(describeIssue).join("; "));
    this.issues = issues;
  }

  /**
   * Serves `JSON.stringify`. Each issue keeps only its message and path, since the rest may hold
   * the input.
   */
  toJSON(): unknown {
    const issues = this.issues.map(({ message, path }) => ({ message, path: path?.map(keyOf) }));
    return { ...this, issues, message: this.message };
  }
}

function describeIssue({ message, path = [] }: SchemaIssue): string {
  return path.map((step) => `${keyOf(step)}: `).join("") +
    message;
}

function keyOf(step: PropertyKey | { readonly key: PropertyKey }): string | number {
  const key = typeof step === "object" ? step.key : step;
  return typeof key === "number" ? key : String(key);
}

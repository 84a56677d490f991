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
}

function describeIssue({ message, path = [] }: SchemaIssue): string {
  return path.map((step) => `${String(typeof step === "object" ? step.key : step)}: `).join("") +
    message;
}

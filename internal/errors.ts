// Making, wrapping and recognising errors.

import { describe } from "./describe.ts";

export function messageOf(error: unknown): string {
  const message = Object(error).message ?? error;
  return typeof message === "string" ? message : describe(error);
}

export function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(messageOf(thrown), { cause: thrown });
}

export function wrapError(message: string, cause: unknown): Error {
  return new Error(`${message}: ${messageOf(cause)}`, { cause });
}

/** An error and its causes, outermost first. A circle of causes is walked once. */
export function causeChain(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const link of chain) {
    if (link instanceof Error) chain.add(link.cause ?? link);
  }
  return [...chain];
}

/** Spells out an Error's name, message and cause, which `JSON.stringify` would drop. */
export function errorToJson(error: unknown): unknown {
  return causeChain(error).reduceRight(
    (cause, link) =>
      link instanceof Error && !Object(link).toJSON
        ? { ...link, name: link.name, message: link.message, cause }
        : link,
    undefined,
  );
}

/** The system's code for an error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  const { code } = Object(error);
  return typeof code === "string" ? code : undefined;
}

export function isError(value: unknown): value is Error {
  return value instanceof Error;
}

export function stackTraceOf(error: unknown): string {
  return causeChain(error).map((link) => Object(link).stack ?? describe(link)).join(
    "\nCaused by: ",
  );
}

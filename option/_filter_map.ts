import { checkFunction, returned } from "../fn/_check.ts";
import { filtered, mapped, type Node } from "../fn/_pipeline.ts";
import { OPTION } from "./_option.ts";
import type { Option, Some } from "./option.ts";

/** The `filterMap` of Stream and Event. */
export function filterMapped(source: Node, f: (item: never) => Option<unknown>): Node {
  checkFunction("filterMap", f);
  const options = mapped(source, () => (item) => returned(OPTION, "filterMap", f(item)));
  const present = filtered(options, () => (option: Option<unknown>) => option.some);
  return mapped(present, () => (option: Some<unknown>) => option.value);
}

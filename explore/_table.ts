// Laying a journal out as text, with a column for each fiber.

import type { Actor } from "./_actors.ts";
import { ENDS_CANCELLED, type Entry } from "./_journal.ts";

/** With more fibers than this, those of least interest share the last column. */
const MAX_COLUMNS = 6;
/** With more turns than this, only those at the ends and around a pause or a fault are shown. */
const MAX_TURNS = 40;
const MAX_TEXTS = 8;
const GAP = " | ";

export function table(entries: readonly Entry[]): string {
  const actors = [...new Set(entries.flatMap(({ actor }) => actor ?? []))];
  const names = new Map(actors.map((actor, index) => [actor, `fiber ${index + 1}`]));
  const shown = abridge(entries);
  const own = withOwnColumn(actors, shown);
  const heads = own.map((actor) => names.get(actor)!);
  if (shown.some((entry) => entry?.actor && !own.includes(entry.actor))) heads.push("others");

  const rows = shown.flatMap((entry): (string | [column: number, text: string])[] => {
    if (!entry) return ["..."];
    const { actor, texts } = entry;
    if (!actor) return texts.map((text) => `** ${text} **`);
    const column = own.indexOf(actor);
    return shorten(texts).map((text) =>
      column < 0 ? [own.length, `${names.get(actor)}: ${text}`] : [column, text]
    );
  });

  const widths = heads.map((head) => head.length);
  for (const row of rows) {
    if (typeof row !== "string") widths[row[0]] = Math.max(widths[row[0]], row[1].length);
  }
  const line = (cell: (column: number) => string): string =>
    widths.map((width, column) => cell(column).padEnd(width)).join(GAP).trimEnd();
  return [
    line((column) => heads[column]),
    line((column) => "-".repeat(widths[column])),
    ...rows.map((row) =>
      typeof row === "string" ? row : line((column) => column === row[0] ? row[1] : "")
    ),
  ].join("\n");
}

/** Puts `undefined` in place of each stretch that is left out. */
function abridge(all: readonly Entry[]): (Entry | undefined)[] {
  if (all.length <= MAX_TURNS) return [...all];
  const entries = all.filter(({ texts }) => texts.at(-1) !== ENDS_CANCELLED);
  const notable = entries.flatMap((entry, index) => entry.isNotable ? [index] : []);
  const anchors = [0, ...notable.slice(0, MAX_TURNS / 2), entries.length - 1];
  const isNear = (index: number): boolean => anchors.some((at) => Math.abs(at - index) <= 3);
  const touched = new Set(notable.map((index) => entries[index].actor));
  let room = MAX_TURNS;
  return entries
    .map((entry, index) =>
      isNear(index) || touched.has(entry.actor) && room-- > 0 ? entry : undefined
    )
    .filter((entry, index, kept) => entry || kept[index - 1]);
}

function withOwnColumn(actors: Actor[], shown: readonly (Entry | undefined)[]): Actor[] {
  const weights = new Map<Actor | undefined, number>();
  for (const entry of shown) {
    const weight = entry?.isNotable ? Infinity : entry?.texts.length ?? 0;
    weights.set(entry?.actor, (weights.get(entry?.actor) ?? 0) + weight);
  }
  const present = actors.filter((actor) => weights.has(actor));
  if (present.length <= MAX_COLUMNS) return present;
  const heaviest = [...present].sort((a, b) => weights.get(b)! - weights.get(a)! || 0);
  return present.filter((actor) => heaviest.indexOf(actor) < MAX_COLUMNS - 1);
}

function shorten(texts: readonly string[]): readonly string[] {
  const half = MAX_TEXTS / 2;
  return texts.length <= MAX_TEXTS
    ? texts
    : [...texts.slice(0, half), "...", ...texts.slice(-half)];
}

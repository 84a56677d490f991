// Picking the user's frames out of the text of a stack.

/** A line that names a place: in V8's form, which Bun has too, or in Firefox's and Safari's. */
const FRAME = /^\s+at |@.*:\d+$/;
const PLACE = /:\d+:\d+\)?$/;
const OWN_FOLDER = /^(internal|option|result|runtime|io|stream|event|service|worker|explore)[\\/]/;

let root: string | undefined;

/** Whether a frame is in Weft's files. In a bundle none seems to be. */
function isOwn(line: string): boolean {
  root ??= /([^\s(]+)runtime[\\/]stack_text\./.exec(String(new Error().stack))?.[1] ?? "";
  const at = root ? line.indexOf(root) : -1;
  return at >= 0 && OWN_FOLDER.test(line.slice(at + root.length));
}

function isUsers(line: string): boolean {
  return PLACE.test(line) && !isOwn(line) && !/[( ](native|node|ext):/.test(line);
}

function framesOf(site: unknown): string[] {
  return String(Object(site).stack).split("\n").filter((line) => FRAME.test(line));
}

/** The frames of a generator and its helpers, innermost first. The very first is the look's own. */
export function linesAt(site: unknown): string[] {
  const frames = framesOf(site);
  const end = frames.findIndex((line) => line.includes("weftSite"));
  return frames.slice(1, end < 0 ? undefined : end).filter(isUsers);
}

/** The frames below the one of Weft's that captured `site`. */
export function callersAt(site: unknown): string[] {
  return framesOf(site).slice(1).filter(isUsers);
}

/** An error's own stack, down to where a fiber or a timer called the code that made it. */
export function withoutRuntime(stack: string): string[] {
  const lines = stack.split("\n");
  const end = lines.findIndex((line) =>
    FRAME.test(line) && (line.includes("weftLoop") || /drain|fire/.test(line) && isOwn(line))
  );
  return lines.slice(0, end < 0 ? undefined : end)
    .filter((line) =>
      !FRAME.test(line) || !isOwn(line) && !/next \((<anonymous>|native|unknown)/.test(line)
    );
}

/** Whether two frames are on one line of one file. */
export function isSameLine(a: string, b: string): boolean {
  const lineOf = (frame: string): unknown => /([^\s(]+:\d+):\d+\)?$/.exec(frame)?.[1];
  return lineOf(a) === lineOf(b);
}

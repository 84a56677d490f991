// Taking down what each fiber does. Source lines are dear, so only a run's last replay has a
// journal.

import { linesOf } from "../runtime/dump.ts";
import type { Actor } from "./_actors.ts";

/** A fiber's turn, or something that happened to it. Without an actor, it happened to all. */
export interface Entry {
  readonly actor: Actor | undefined;
  readonly texts: string[];
  /** Whether it holds a pause or a fault. */
  isNotable: boolean;
}

export const ENDS_CANCELLED = "ends, cancelled";

/** Of a long turn only the first lines are taken, and of a long run only the first turns. */
const LINES_PER_TURN = 64;
const MAX_ENTRIES = 5000;

export class Journal {
  readonly entries: Entry[] = [];
  /** The turn under way, or the one that a pause has ended, since it may simply go on. */
  #turn: Entry | undefined;
  #steps = 0;
  /** Where the running fiber was at its last step, which is the line that it then ran. */
  #line: string | undefined;
  #isClosed = false;

  beginTurn(actor: Actor): void {
    if (!actor.fiber || this.#isClosed || this.entries.length >= MAX_ENTRIES) {
      this.#turn = undefined;
      return;
    }
    const last = this.entries.at(-1);
    if (last && last === this.#turn && last.actor === actor) last.texts.pop();
    else this.entries.push(this.#turn = { actor, texts: [], isNotable: false });
    this.#steps = 0;
    this.#line = lineOf(actor);
  }

  /** A slot that was idle until now was nobody's fiber, and leaves no entry. */
  beginEntrant(actor: Actor): void {
    const turn = this.#turn;
    if (turn && isIdleSlot(turn)) this.entries.splice(this.entries.lastIndexOf(turn), 1);
    else if (turn) this.remark("ends", false);
    this.#turn = undefined;
    this.beginTurn(actor);
  }

  step(): void {
    if (!this.#turn || ++this.#steps > LINES_PER_TURN) return;
    this.#ranLine();
    this.#line = lineOf(this.#turn.actor!);
  }

  #ranLine(): void {
    const { texts } = this.#turn!;
    if (this.#line && !texts.includes(this.#line)) texts.push(this.#line);
    this.#line = undefined;
  }

  /** Adds to the turn under way. */
  remark(text: string, isNotable = true): void {
    if (!this.#turn) return;
    this.#ranLine();
    this.#turn.texts.push(text);
    this.#turn.isNotable ||= isNotable;
  }

  endTurn(isPaused: boolean): void {
    const turn = this.#turn;
    if (!turn) return;
    if (isPaused) {
      const line = lineOf(turn.actor!);
      turn.texts.push(line ? `paused before ${line}` : "paused");
      turn.isNotable = true;
      return;
    }
    const { wait, isOver, cancellation } = turn.actor!.fiber!;
    if (isOver && isIdleSlot(turn)) this.entries.splice(this.entries.lastIndexOf(turn), 1);
    else if (isOver) this.remark(cancellation ? ENDS_CANCELLED : "ends", false);
    else if (wait) this.remark(`waits for ${wait.what}`, false);
    else this.#ranLine();
    this.#turn = undefined;
  }

  /** Adds what happened to a fiber outside its turn or, without one, to the program. */
  note(actor: Actor | undefined, text: string): void {
    if (!this.#isClosed) this.entries.push({ actor, texts: [text], isNotable: true });
  }

  /** What follows the turn in which the run went wrong is only its cleanup. */
  close(): void {
    this.#isClosed = true;
  }
}

function isIdleSlot({ actor, texts }: Entry): boolean {
  return actor!.isSpare && actor!.steps <= 1 && texts.length === 0;
}

/** The innermost line of the user's at which a fiber stands, as in "bank.ts:12". */
function lineOf({ fiber }: Actor): string | undefined {
  const match = /([^\\/\s(@]+?)(?:\?[^\s:]*)?:(\d+):\d+\)?$/.exec(linesOf(fiber!, 1)[0] ?? "");
  return match ? `${match[1]}:${match[2]}` : undefined;
}

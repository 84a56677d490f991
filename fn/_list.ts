/** A member of a `List`. It carries its own links, so joining allocates nothing. */
export interface Linked<Self> {
  before?: Self | undefined;
  after?: Self | undefined;
}

/** Members in the order they joined, any of which can leave in constant time. */
export class List<A extends Linked<A>> {
  first: A | undefined;
  last: A | undefined;

  add(member: A): void {
    member.before = this.last;
    if (this.last) this.last.after = member;
    else this.first = member;
    this.last = member;
  }

  remove(member: A): void {
    const { before, after } = member;
    if (before) before.after = after;
    else this.first = after;
    if (after) after.before = before;
    else this.last = before;
    member.before = member.after = undefined;
  }
}

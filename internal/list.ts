// A doubly linked list.

/** A member of a `List`. It carries its own links, so joining allocates nothing. */
export interface Linked<Self> {
  before?: Self | undefined;
  after?: Self | undefined;
}

/** Members in the order they joined, any of which can leave in constant time. */
export class List<A extends Linked<A>> {
  first: A | undefined = undefined;
  last: A | undefined = undefined;

  add(member: A): void {
    member.before = this.last;
    if (this.last) this.last.after = member;
    else this.first = member;
    this.last = member;
  }

  addFirst(member: A): void {
    member.after = this.first;
    if (this.first) this.first.before = member;
    else this.last = member;
    this.first = member;
  }

  /** For a member of this list or of none. */
  has(member: A): boolean {
    return member.before !== undefined || this.first === member;
  }

  /** Removing a member twice is harmless. */
  remove(member: A): void {
    if (!this.has(member)) return;
    const { before, after } = member;
    if (before) before.after = after;
    else this.first = after;
    if (after) after.before = before;
    else this.last = before;
    member.before = member.after = undefined;
  }

  toArray(): A[] {
    const members = [];
    for (let member = this.first; member; member = member.after) members.push(member);
    return members;
  }
}

// A ring buffer.

/** First in, first out, in constant time: `Array.shift` copies once an array is long. */
export class Queue<A> {
  size = 0;
  #slots: (A | undefined)[] = [undefined];
  #head = 0;

  push(item: A): void {
    if (this.size === this.#slots.length) this.#grow();
    this.#slots[(this.#head + this.size++) & (this.#slots.length - 1)] = item;
  }

  /** The oldest item. The queue must not be empty. */
  peek(): A {
    return this.#slots[this.#head] as A; // The slots from the head up to the size hold items.
  }

  /** Removes the oldest item. The queue must not be empty. */
  shift(): A {
    const item = this.peek();
    this.#slots[this.#head] = undefined;
    this.#head = (this.#head + 1) & (this.#slots.length - 1);
    this.size--;
    return item;
  }

  toArray(): A[] {
    // As in `peek`.
    return Array.from(
      { length: this.size },
      (_, at) => this.#slots[(this.#head + at) & (this.#slots.length - 1)] as A,
    );
  }

  /** Doubles the ring, whose length stays a power of two so that a mask can wrap an index. */
  #grow(): void {
    const slots = this.#slots;
    const head = this.#head;
    this.#slots = slots.slice(head).concat(slots.slice(0, head), new Array(slots.length));
    this.#head = 0;
  }
}

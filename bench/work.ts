/** A user's callbacks. Each contender is run with several sets before it is measured with one. */
export interface Callbacks {
  readonly keep: (n: number) => boolean;
  readonly change: (n: number) => number;
  readonly add: (total: number, n: number) => number;
}

export type Contender = (size: number, callbacks: Callbacks) => number | Promise<number>;

export interface Work {
  readonly name: string;
  readonly size: number;
  /** Weft's comes first. All must give the same answer. */
  readonly contenders: { readonly Weft: Contender } & Record<string, Contender>;
  /** For each peer, the least that its time over Weft's should be. */
  readonly targets: Record<string, number>;
  /** Measured in a process of its own with no warm-up, so that call sites see one callback. */
  readonly alone?: boolean;
}

export const MEASURED: Callbacks = {
  keep: (n) => n % 2 === 0,
  change: (n) => n + 1,
  add: (total, n) => (total + n) | 0,
};

// A call site that has seen one function inlines it, which no real program allows a library to do.
export const WARM_UPS: readonly Callbacks[] = [
  { keep: (n) => n % 3 !== 0, change: (n) => n * 2, add: (total, n) => total ^ n },
  { keep: (n) => n > 10, change: (n) => n - 1, add: (total, n) => Math.max(total, n) },
  { keep: (n) => (n & 4) === 0, change: (n) => n >> 1, add: (total, n) => (total - n) | 0 },
  { keep: (n) => n !== 7, change: (n) => n % 1000, add: (total, n) => total | n },
  { keep: (n) => n % 5 < 2, change: (n) => -n | 0, add: (total) => total + 1 },
];

/** Makes a value once for each size, so that making it is not measured. */
export function perSize<A>(make: (size: number) => A): (size: number) => A {
  const made = new Map<number, A>();
  return (size) => made.get(size) ?? made.set(size, make(size)).get(size)!;
}

export const numbers = perSize((size) => Array.from({ length: size }, (_, n) => n));

/** The value of work that is done for its effect alone. */
export type Unit = void;

/** Two values side by side, as `zip` gives them. */
export type Pair<A, B> = [A, B];

/** Decides whether two values count as the same. */
export type Eq<A> = (a: A, b: A) => boolean;

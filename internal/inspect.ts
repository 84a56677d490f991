// Printing in the console.

/** What the consoles of Deno, Node and Bun give to an object that prints itself. */
export type Inspect = (value: unknown, options: unknown) => string;

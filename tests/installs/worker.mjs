import { expose } from "WEFT/io/worker";

expose({
  square: (n) => n * n,
  hang: () => new Promise(() => {}),
  fail() {
    throw new RangeError("no", { cause: "why" });
  },
});

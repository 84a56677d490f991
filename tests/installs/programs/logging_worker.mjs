import { expose } from "@weft/fp/io/worker";

expose({
  log() {
    for (let line = 1; line <= 5; line++) console.log(`line ${line}`);
  },
});

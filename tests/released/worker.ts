import { expose } from "@weft/fp/io/worker";

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

const api = expose({
  countPrimes(from: number, to: number): number {
    let count = 0;
    for (let n = from; n < to; n++) if (isPrime(n)) count++;
    return count;
  },
});

export type Api = typeof api;

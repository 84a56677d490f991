// Giving the host a turn, in which its timers and I/O run.

export function hostTurn(): Promise<void> {
  return new Promise((resolve) => {
    // Browsers clamp `setTimeout(0)`. A fresh channel each time, since Node drains a reused port
    // without letting timers run.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      // Deno frees neither port until it is closed.
      port1.close();
      port2.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

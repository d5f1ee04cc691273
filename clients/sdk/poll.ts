/** Asks again, at growing intervals, until there is an answer. */
export async function poll<T>(signal: AbortSignal | undefined, ask: () => Promise<T | undefined>): Promise<T> {
  for (let pause = 100; ; pause = Math.min(2000, pause * 1.5)) {
    signal?.throwIfAborted();
    const answer = await ask();
    if (answer !== undefined) return answer;
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

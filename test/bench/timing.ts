const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
export const median = (values) => quantile(values, 0.5);

/**
 * Runs each contender on each input in turn, so that all of them meet the same moods of the machine, after a warm-up
 * over the first `warmUp` inputs. `verify` sees every answer. Returns milliseconds.
 */
export async function race(inputs, contenders, verify, warmUp = inputs.length) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (const [index, input] of [...inputs.slice(0, warmUp), ...inputs].entries()) {
    const order = Object.entries(contenders);
    for (const [name, run] of index % 2 ? order.reverse() : order) {
      const start = performance.now();
      const answer = await run(input);
      if (index >= warmUp) times[name].push(performance.now() - start);
      verify(answer, input, name);
    }
  }
  return Object.fromEntries(
    Object.entries(times).map(([name, values]) => [name, { median: median(values), p99: quantile(values, 0.99) }]),
  );
}

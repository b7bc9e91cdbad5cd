/** Does the work once and returns the seconds that count, so that it can leave out its own preparation. */
export type Trial = () => number | Promise<number>;

export interface Timing {
  /** Whatever else the machine does only adds time, so the least is the steadiest figure. */
  best: number;
  median: number;
}

/** Runs each trial once a round, in turn, so that a busy spell does not fall on one side of a ratio. */
export async function interleave(trials: readonly Trial[], rounds: number): Promise<Timing[]> {
  const { Bench } = await import("tinybench");
  const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
  for (const [i, trial] of trials.entries()) {
    bench.add(String(i), async () => ({ overriddenDuration: 1000 * (await trial()) }), { async: true });
  }
  const samples = trials.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    bench.reset();
    for (const [i, { result }] of (await bench.run()).entries()) {
      if (result.state === "completed") samples[i].push(result.latency.min / 1000);
    }
  }
  return samples.map((seconds) => {
    seconds.sort((a, b) => a - b);
    return { best: seconds[0], median: (seconds[(rounds - 1) >> 1] + seconds[rounds >> 1]) / 2 };
  });
}

export async function timed<T>(work: () => T | Promise<T>): Promise<{ seconds: number; value: T }> {
  const began = performance.now();
  const value = await work();
  return { seconds: (performance.now() - began) / 1000, value };
}

/** Grows a batch, by whole multiples of `unit` rows, until it lasts about `seconds`. That also warms the code up. */
export async function rowsLasting(
  seconds: number,
  unit: number,
  secondsFor: (rows: number) => Promise<number>,
): Promise<number> {
  let rows = unit;
  // One long sample may only have met cold code or a busy spell, so it takes three in a row, or a very long one.
  for (let long = 0; long < 3; ) {
    const spent = await secondsFor(rows);
    if (!(spent < Math.max(1, seconds))) break;
    long = spent < 0.7 * seconds ? 0 : long + 1;
    if (long === 0) rows = unit * Math.ceil((rows / unit) * Math.min(8, seconds / spent));
  }
  return rows;
}

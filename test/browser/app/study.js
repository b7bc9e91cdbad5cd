/** The same computations in every embedding, each reduced to text in which every number appears as its bits. */
export async function study({ defineModel, equilibria, models, sensitivity, simulate, solve, sweep }) {
  const { model } = models("sundarbans");
  // Engines round Math.exp and its kin differently, so this one uses them all, in rates and in constants.
  const seasonal = defineModel({
    states: { x: "K*exp(-0.7)" },
    parameters: { r: 0.8, K: 100, theta: "log(3.1)^1.3", lag: "sin(0.9)" },
    controls: { E: { min: 0, max: "tanh(1.7)" } },
    equations: { x: "r*(1 + 0.3*cos(2*pi*t))*x*(1 - (delay(x, lag)/K)^theta) - E*x" },
    time: { end: 6 },
    objective: { sense: "maximize", running: "log(1 + E*x) - tan(E)^2", terminal: "sqrt(x)", discount: 0.05 },
  });
  const threads = [];
  const onProgress = (progress) => progress.done === progress.total && threads.push(progress.threads);
  const results = {
    solve: solve(model),
    simulate: simulate(models("delayed-toxicant").model),
    seasonal: solve(seasonal, { steps: 120 }),
    equilibria: equilibria(model),
    grid: await sweep(model, {
      vary: { m: { from: 0, to: 0.3, count: 12 }, e: { from: 0.3, to: 0.4, count: 8, scale: "log" } },
      measure: { fewest: "minimum(x2)" },
      threads: 2,
      onProgress,
    }),
    sampled: await sweep(seasonal, {
      task: "simulate",
      vary: { r: { distribution: "normal", mean: 0.8, sd: 0.1 }, K: { from: 10, to: 1000, scale: "log" } },
      samples: 200,
      threads: 2,
      onProgress,
    }),
    sensitivity: await sensitivity(seasonal, {
      task: "simulate",
      of: "final(x)",
      vary: { r: { from: 0.5, to: 1 }, K: { from: 50, to: 150 } },
      samples: 64,
    }),
  };
  return { threads, results: JSON.parse(JSON.stringify(results, exactly)) };
}

function exactly(_, value) {
  if (ArrayBuffer.isView(value)) return Array.from(value);
  if (typeof value !== "number") return value;
  // The bits of a NaN are the engine's to choose.
  if (Number.isNaN(value)) return "NaN";
  return new BigUint64Array(Float64Array.of(value).buffer)[0].toString(16);
}

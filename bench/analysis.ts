// How long equilibria and bifurcations take on each built-in model, compiling included.
import { Bench } from "tinybench";
import { bifurcations, equilibria, models } from "../src/index.js";

const TARGET_MS = { equilibria: 500, bifurcations: 2000 };

/** Ranges that hold each model's bifurcations or, for pesticides, the span in which its paper claims one. */
const RANGES: readonly (readonly [
  model: string,
  name: string,
  from: number,
  to: number,
  set?: Record<string, number>,
])[] = [
  ["toxic-fishery", "E", 0, 300],
  ["pesticides", "Q", 0.01, 1000],
  ["delayed-toxicant", "E", 0, 6],
  ["delayed-toxicant", "tau", 0, 60, { E: 4.7 }],
  ["sundarbans", "e", 0.1, 0.5],
  ["wetland", "r", 0.1, 3],
];

const cases = [
  ...models().map(({ name, model }) => ({
    label: `equilibria ${name}`,
    target: TARGET_MS.equilibria,
    run: (): string => `${equilibria(model).equilibria.length} equilibria`,
  })),
  ...RANGES.map(([model, name, from, to, set]) => ({
    label: `bifurcations ${model} ${name}=${from}:${to}`,
    target: TARGET_MS.bifurcations,
    run: (): string => {
      const { status, branches, points, warnings } = bifurcations(models(model).model, {
        vary: { [name]: { from, to } },
        set,
      });
      if (status !== "ok") throw new Error(warnings.join("\n"));
      return `${branches.length} branches, ${points.length} points`;
    },
  })),
];

// The first call is what a command pays, before the engine has optimised the code that this model reaches.
const firstCalls = cases.map(({ run }) => {
  const began = performance.now();
  return { found: run(), ms: performance.now() - began };
});

const bench = new Bench({ time: 0, iterations: 5, warmup: false, throws: true });
for (const { label, run } of cases) bench.add(label, run);
const tasks = bench.runSync();

console.table(
  cases.map(({ label, target }, i) => {
    const { result } = tasks[i];
    const median = result.state === "completed" ? result.latency.p50 : Number.NaN;
    const { found, ms } = firstCalls[i];
    return {
      case: label,
      found,
      "first ms": Math.round(ms),
      "median ms": Math.round(median),
      "target ms": target,
      met: Math.max(ms, median) < target,
    };
  }),
);

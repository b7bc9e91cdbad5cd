import { interleave } from "../../src/bench/interleave.js";
import type { Model, SimulateResult } from "../../src/index.js";
import { clocked } from "../harness/clock.js";
import { ecosweep } from "../harness/ours.js";
import { worst } from "../harness/standings.js";
import { type Figure, fewerRounds, type Row, type Settings, type Suite } from "../harness/suite.js";

/** A model of any size, and the relative error of a run in a total that has a closed form. */
interface Family {
  readonly unit: string;
  readonly sizes: readonly number[];
  build(size: number): { model: Model; errorOf(result: SimulateResult): number };
}

/** A stiff, sparse river whose fish only move and are caught, so that their total decays exponentially. */
const PATCHES: Family = {
  unit: "patches",
  sizes: [50, 500, 5000],
  build: (size) => ({
    model: ecosweep.parseModel(`
indices: { i: ${size} }
states:
  x[i]: 1 + cos(pi*(i - 0.5)/10)/2
parameters: { D: 2000, h: 0.2 }
equations:
  x[i]: D*(x[i - 1] - 2*x[i] + x[i + 1]) - h*x[i]
  x[1]: D*(x[2] - x[1]) - h*x[1]
  x[${size}]: D*(x[${size - 1}] - x[${size}]) - h*x[${size}]
time: { end: 5 }`),
    errorOf: ({ final }) => Math.abs(Object.values(final).reduce((a, b) => a + b) / (size * Math.exp(-1)) - 1),
  }),
};

/** Damage under hourly exposure. The dose is the table's own trapezoid sum. */
const TABLE_ROWS: Family = {
  unit: "table rows",
  sizes: [1000, 10_000, 100_000],
  build(size) {
    const time = Array.from({ length: size }, (_, row) => row / 24);
    const values = time.map((_, row) => 10 + 8 * Math.sin(row * row));
    const dose = (values.reduce((a, b) => a + b) - (values[0] + values[size - 1]) / 2) / 24;
    const model = {
      states: { D: 0, dose: 0 },
      inputs: { C: { time, values } },
      equations: { D: "2.2*(C - D)", dose: "C" },
      time: { end: time[size - 1] },
    };
    return { model, errorOf: ({ final }) => Math.abs(final.dose / dose - 1) };
  },
};

const TOLERANCE = 1e-6;

async function measure({ unit, build }: Family, size: number, settings: Settings): Promise<Row> {
  const { seconds: first, value } = await clocked(() => {
    const { model, errorOf } = build(size);
    const defined = ecosweep.defineModel(model);
    return { model: defined, errorOf, result: ecosweep.simulate(defined) };
  });
  const { model, errorOf, result } = value;
  const error = errorOf(result);
  if (result.status !== "ok" || !(error <= TOLERANCE))
    throw new Error(`${size} ${unit}: ${result.status}, error ${error}`);
  const again = async (): Promise<number> => (await clocked(() => ecosweep.simulate(model))).seconds;
  const [{ best }] = await interleave([again], first > 1 ? fewerRounds(settings) : 2 * settings.rounds);
  return {
    size: `${size} ${unit}`,
    "first run, ms": 1e3 * first,
    "once compiled, ms": 1e3 * best,
    steps: result.steps,
  };
}

export const growth: Suite = {
  name: "growth",
  title: "One simulation with default settings, as the model grows tenfold and tenfold again",
  async run(settings) {
    const rows: Row[] = [];
    const figures: Figure[] = [];
    const faults: string[] = [];
    for (const family of [PATCHES, TABLE_ROWS]) {
      const own: Row[] = [];
      for (const size of family.sizes) {
        const failed = (error: Error): Row => {
          faults.push(error.message);
          return { size: `${size} ${family.unit}` };
        };
        own.push(await measure(family, size, settings).catch(failed));
      }
      const times = own.map((row) => Number(row["once compiled, ms"]));
      const ratios = own.slice(1).map((row, i) => [`${row.size}`, times[i + 1] / times[i]] as const);
      figures.push(worst(`Time for ten times the ${family.unit}`, ratios, { atMost: 15 }));
      rows.push(...own);
    }
    return { tables: [{ caption: "The first run includes reading and compiling the model", rows }], figures, faults };
  },
};

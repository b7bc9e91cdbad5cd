import { inlinedRk4 } from "../peers/javascript.js";
import { readProjectFile } from "./files.js";
import { ours } from "./ours.js";
import { type Entrant, type Expected, errorOf } from "./race.js";
import type { Workload } from "./workloads.js";

/** The default accuracy of `simulate`. */
export const RUN_TOLERANCE = 1e-6;
/** The default accuracy of `solve`, and what a run on a fixed grid must reach. */
export const TOLERANCE = 1e-5;
/** A reference that is good to a tenth of the tolerance can judge it. */
const OPTIMUM_ERROR = TOLERANCE / 10;

const { models: papers } = JSON.parse(readProjectFile("test/fixtures/papers/reference.json"));

/** The stored answers for a built-in as it stands. They come from SciPy. */
export function stored(name: string, task: "simulate" | "solve"): Expected {
  const { simulations, optimal } = papers[name];
  const [{ final, objective }] = simulations;
  const row = task === "solve" ? [optimal[0].objective.value] : [...final.value, objective.value];
  return { rows: [row], tolerance: TOLERANCE };
}

export async function answersOf(entrant: Entrant, { values }: Workload): Promise<Expected> {
  const answers = Array.from((await entrant.run(values.length)).answers);
  const width = answers.length / values.length;
  return { rows: values.map((_, row) => answers.slice(row * width, (row + 1) * width)), tolerance: TOLERANCE };
}

function anchored(expected: Expected, anchor: Expected, tolerance: number, name: string): Expected {
  const error = errorOf({ seconds: 0, answers: expected.rows[0] }, 1, anchor);
  if (error <= tolerance) return expected;
  throw new Error(`The reference for ${name} is off the stored answer by ${error.toExponential(1)}.`);
}

/** Plain RK4 on a far finer grid. For a built-in, its first row must match the stored answer. */
export async function trueRuns(workload: Workload): Promise<Expected> {
  const { name } = workload;
  const expected = await answersOf(await inlinedRk4(workload, 20_000), workload);
  return Object.hasOwn(papers, name) ? anchored(expected, stored(name, "simulate"), 1e-9, name) : expected;
}

/** Our own solves at a tight accuracy. The first must match the stored answer, and the peers confirm the rest. */
export async function trueOptima(workload: Workload): Promise<Expected> {
  const { name } = workload;
  const expected = await answersOf(ours(workload, "solve", { accuracy: 2e-7 }), workload);
  return anchored(expected, stored(name, "solve"), OPTIMUM_ERROR, name);
}

import { interleave, timed } from "../../src/bench/interleave.js";
import type { Model, SolveResult } from "../../src/index.js";
import { readProjectFile } from "../harness/files.js";
import { ecosweep } from "../harness/ours.js";
import { stored, TOLERANCE } from "../harness/reference.js";
import { isWanted, type Row, type Settings, type Suite } from "../harness/suite.js";
import { builtIns, VARIED } from "../harness/workloads.js";

interface Answer {
  readonly objective: number;
  readonly rtol: number;
}

const PROBLEMS: Readonly<Record<string, Answer>> = JSON.parse(readProjectFile("test/fixtures/problems/expected.json"));

interface Attempt {
  readonly solved: boolean;
  readonly cells: Row;
}

/** A time is given only for a converged solve whose objective is right. */
async function attempt(model: Model, answer: Answer, method: "auto" | "classic", rounds: number): Promise<Attempt> {
  const cells = (error: string | number, iterations?: number, ms?: number): Row => ({
    [`${method}: error`]: error,
    [`${method}: iterations`]: iterations,
    [`${method}: ms`]: ms,
  });
  const solve = (): SolveResult => ecosweep.solve(model, { method });
  let first: { seconds: number; value: SolveResult };
  try {
    first = await timed(solve);
  } catch (error) {
    if (error instanceof ecosweep.InputError) return { solved: false, cells: cells("does not apply") };
    throw error;
  }
  const { status, objective, iterations } = first.value;
  if (status !== "converged") return { solved: false, cells: cells(status, iterations) };
  const error = Math.abs(objective / answer.objective - 1);
  if (!(error <= answer.rtol)) return { solved: false, cells: cells(`wrong by ${error.toExponential(1)}`, iterations) };
  const [{ best }] = await interleave([async () => (await timed(solve)).seconds], first.seconds > 0.2 ? 1 : rounds);
  return { solved: true, cells: cells(error, iterations, 1e3 * best) };
}

function problems(settings: Settings): { name: string; model: Model; answer: Answer }[] {
  const wanted = Object.entries(PROBLEMS).filter(([name]) => isWanted(settings, name));
  return [
    ...builtIns(settings).map(({ name, model }) => {
      return { name, model, answer: { objective: stored(name, "solve").rows[0][0], rtol: TOLERANCE } };
    }),
    ...wanted.map(([name, answer]) => {
      return { name, model: ecosweep.parseModel(readProjectFile(`test/fixtures/problems/${name}.yaml`)), answer };
    }),
  ];
}

export const solver: Suite = {
  name: "solver",
  title: "One solve with default settings, once compiled, by auto and by classic",
  models: [...Object.keys(VARIED), ...Object.keys(PROBLEMS)],
  isOptional: true,
  async run(settings) {
    const rows: Row[] = [];
    const faults: string[] = [];
    for (const { name, model, answer } of problems(settings)) {
      const auto = await attempt(model, answer, "auto", settings.rounds);
      const classic = await attempt(model, answer, "classic", settings.rounds);
      rows.push({ problem: name, ...auto.cells, ...classic.cells });
      if (!auto.solved) faults.push(`${name}: ${auto.cells["auto: error"]}`);
    }
    return { tables: [{ caption: "Relative error of the objective, iterations and time", rows }], faults };
  },
};

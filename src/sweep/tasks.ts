import { prepareEquilibria } from "../analysis/equilibria/batch.js";
import { prepareBatch, ROW_STATUSES } from "../batch/batch.js";
import { settableNames } from "../compile/setup.js";
import { evaluateValues, overrideVector, valueProblems } from "../compile/values.js";
import { parseMeasure } from "../model/formula.js";
import type { CheckedModel } from "../model/types.js";
import type { Trajectory } from "../run/types.js";
import type { Settings } from "./job.js";

interface TaskResult {
  /** Indices into `ROW_STATUSES`. */
  readonly status: ArrayLike<number>;
  readonly outputs: readonly ArrayLike<number>[];
  readonly trajectories?: Trajectory[];
}

/** What is done with each parameter set. */
export interface Task {
  /** The names of the columns after `status`. */
  readonly outputs: readonly string[];
  run(values: Float64Array, rows: number): TaskResult;
}

export function prepareTask(model: CheckedModel, settings: Settings, names: readonly string[]): Task {
  const { task, measure = {}, ...options } = settings;
  if (task === "equilibria") return equilibriaTask(model, settings, names);
  const measures = Object.entries(measure).map(([name, text]) => parseMeasure(model, text, `measure.${name}`));
  const runBatch = prepareBatch(model, { ...options, task, names, measures });
  const diagnostics = ["errorEstimate", ...(task === "solve" ? (["residual"] as const) : []), "negative"] as const;
  const finals = model.states.map(({ name }) => `final.${name}`);
  return {
    outputs: ["objective", "iterations", ...finals, ...Object.keys(measure), ...diagnostics],
    run(values, rows) {
      const batch = runBatch(values, rows);
      const outputs = [batch.objective, batch.iterations, ...batch.final, ...batch.measures];
      const { status, trajectories } = batch;
      return { status, outputs: [...outputs, ...diagnostics.map((name) => batch[name])], trajectories };
    },
  };
}

function equilibriaTask(model: CheckedModel, { set }: Settings, names: readonly string[]): Task {
  const search = prepareEquilibria(model);
  const places = names.map((name) => settableNames(model).indexOf(name));
  const overrides = overrideVector(model, set);
  const outputs = ["found", "stable", "undecided", ...model.states.map(({ name }) => `state.${name}`)];

  /** Nothing for a row whose values are impossible. */
  function summariseRow(values: Float64Array): number[] | undefined {
    for (const [i, place] of places.entries()) overrides[place] = values[i];
    if (valueProblems(model, evaluateValues(model, overrides)).length > 0) return undefined;
    const found = search(overrides.slice());
    const stable = found.filter((equilibrium) => equilibrium.stable);
    const undecided = found.filter((equilibrium) => equilibrium.stable === null);
    const fullest = stable.sort((a, b) => b.present.length - a.present.length).at(0);
    const state = model.states.map(({ name }) => fullest?.state[name] ?? Number.NaN);
    return [found.length, stable.length, undecided.length, ...state];
  }

  return {
    outputs,
    run(values, rows) {
      const rowAt = (row: number): Float64Array => values.subarray(row * names.length, (row + 1) * names.length);
      const summaries = Array.from({ length: rows }, (_, row) => summariseRow(rowAt(row)));
      return {
        status: summaries.map((summary) => ROW_STATUSES.indexOf(summary ? "ok" : "invalid")),
        outputs: outputs.map((_, column) => summaries.map((summary) => summary?.[column] ?? Number.NaN)),
      };
    },
  };
}

import { prepareEquilibria } from "../analysis/equilibria/batch.js";
import { prepareReproduction } from "../analysis/reproduction/batch.js";
import { prepareBatch, ROW_STATUSES } from "../batch/batch.js";
import { settableNames } from "../compile/setup.js";
import { evaluateValues, overrideVector, valueProblems } from "../compile/values.js";
import { Remark } from "../layout/flow.js";
import { Detail } from "../layout/index.js";
import { parseMeasure } from "../model/formula.js";
import type { CheckedModel } from "../model/types.js";
import { controlsOfForm } from "../model/uses.js";
import { kernelSettings } from "../run/options.js";
import type { Trajectory } from "../run/types.js";
import type { Settings } from "./job.js";

export interface TaskResult {
  /** Indices into `ROW_STATUSES`. */
  readonly status: ArrayLike<number>;
  readonly outputs: readonly ArrayLike<number>[];
  readonly trajectories?: Trajectory[];
  /** In how many rows a population became too small to hold, and would have grown again. */
  readonly underflows?: number;
  /** In how many the first guesses led to different optima. */
  readonly disagreements?: number;
}

export type TaskRunner = (values: Float64Array, rows: number) => TaskResult;

/** What is done with each parameter set. */
export interface Task {
  /** The names of the columns after `status`. */
  readonly outputs: readonly string[];
  compile(): TaskRunner;
}

export function describeTask(model: CheckedModel, settings: Settings, names: readonly string[]): Task {
  const { task, measure = {}, ...options } = settings;
  if (task === "equilibria") return equilibriaTask(model, settings, names);
  if (task === "reproduction") return reproductionTask(model, settings, names);
  // A bad option is refused as the caller gave it, not as JSON carries it to a thread.
  kernelSettings(task === "solve", options, Detail.Summary);
  const measures = Object.entries(measure).map(([name, text]) => parseMeasure(model, text, `measure.${name}`));
  const diagnostics = ["errorEstimate", ...(task === "solve" ? (["residual"] as const) : []), "negative"] as const;
  const finals = model.states.map(({ name }) => `final.${name}`);
  const constants = task === "solve" ? controlsOfForm(model, "constant").map((name) => `constants.${name}`) : [];
  return {
    outputs: ["objective", "iterations", ...finals, ...constants, ...Object.keys(measure), ...diagnostics],
    compile() {
      const runBatch = prepareBatch(model, { ...options, task, names, measures });
      return (values, rows) => {
        const batch = runBatch(values, rows);
        const outputs = [batch.objective, batch.iterations, ...batch.final, ...batch.constants, ...batch.measures];
        const { status, trajectories, adaptive } = batch;
        const underflows = adaptive?.remarks.reduce((sum, remarks) => sum + (remarks & Remark.Underflow ? 1 : 0), 0);
        const disagreements = batch.disagreed.reduce((sum, flag) => sum + flag, 0);
        return {
          status,
          outputs: [...outputs, ...diagnostics.map((name) => batch[name])],
          trajectories,
          underflows,
          disagreements,
        };
      };
    },
  };
}

function equilibriaTask(model: CheckedModel, settings: Settings, names: readonly string[]): Task {
  const outputs = ["found", "stable", "undecided", ...model.states.map(({ name }) => `state.${name}`)];
  return rowByRow(model, settings, names, outputs, () => {
    const search = prepareEquilibria(model);
    return (overrides) => {
      const found = search(overrides);
      const stable = found.filter((equilibrium) => equilibrium.stable);
      const undecided = found.filter((equilibrium) => equilibrium.stable === null);
      const fullest = stable.sort((a, b) => b.present.length - a.present.length).at(0);
      const state = model.states.map(({ name }) => fullest?.state[name] ?? Number.NaN);
      return { status: "ok", cells: [found.length, stable.length, undecided.length, ...state] };
    };
  });
}

function reproductionTask(model: CheckedModel, settings: Settings, names: readonly string[]): Task {
  return rowByRow(model, settings, names, ["R0"], () => {
    const compute = prepareReproduction(model, settings);
    return (overrides) => {
      const R0 = compute(overrides);
      return { status: Number.isNaN(R0) ? "not-converged" : "ok", cells: [R0] };
    };
  });
}

interface Row {
  readonly status: (typeof ROW_STATUSES)[number];
  readonly cells: readonly number[];
}

/** A task that analyses one row at a time, outside the kernel. Rows whose values are impossible are not analysed. */
function rowByRow(
  model: CheckedModel,
  { set }: Settings,
  names: readonly string[],
  outputs: readonly string[],
  prepare: () => (overrides: Float64Array) => Row,
): Task {
  const places = names.map((name) => settableNames(model).indexOf(name));
  const base = overrideVector(model, set);
  return {
    outputs,
    compile() {
      const analyse = prepare();
      return (values, count) => {
        const rows = Array.from({ length: count }, (_, row): Row => {
          const overrides = base.slice();
          for (const [i, place] of places.entries()) overrides[place] = values[row * names.length + i];
          const isValid = valueProblems(model, evaluateValues(model, overrides)).length === 0;
          return isValid ? analyse(overrides) : { status: "invalid", cells: [] };
        });
        return {
          status: rows.map(({ status }) => ROW_STATUSES.indexOf(status)),
          outputs: outputs.map((_, column) => rows.map(({ cells }) => cells[column] ?? Number.NaN)),
        };
      };
    },
  };
}

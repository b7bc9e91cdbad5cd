import type { SolveResult } from "../control/types.js";
import type { SimulateResult } from "../simulation/types.js";
import type { Progress, SweepOptions, SweepResult, SweepTask } from "../sweep/types.js";
import { type Outline, valuesOf } from "./outline.js";
import type { State, SweepAxis, SweepSettings } from "./state.js";

// Models travel as JSON, by which the worker knows one that it has compiled.

export interface RunJob {
  readonly kind: "run";
  readonly model: string;
  readonly set: State["set"];
  /** The controls to optimise. Absent when there is nothing to optimise, and the model is only simulated. */
  readonly controls?: readonly string[];
  readonly steps?: number;
}

export interface SweepJob {
  readonly kind: "sweep";
  readonly model: string;
  readonly options: SweepOptions;
}

export interface Run {
  readonly result: SolveResult | SimulateResult;
  /** With the controls idle, if there is an optimum to compare it with. */
  readonly baseline?: SimulateResult;
  readonly milliseconds: number;
}

export interface Answers {
  run: Run;
  sweep: SweepResult;
}

export type Job = RunJob | SweepJob;
export type Reply =
  { readonly progress: Progress } | { readonly answer: Run | SweepResult } | { readonly error: string };

function optimised({ model, controls }: Outline, { idle }: State): string[] | undefined {
  const names = controls.map(({ name }) => name).filter((name) => !idle.includes(name));
  return names.length > 0 || (model.objective && typeof model.time.end === "object") ? names : undefined;
}

export function runJob(outline: Outline, state: State): RunJob {
  return { kind: "run", model: JSON.stringify(outline.model), set: state.set, controls: optimised(outline, state) };
}

export function tasksOf(outline: Outline, state: State): SweepTask[] {
  const tasks: SweepTask[] = optimised(outline, state)
    ? ["solve", "simulate", "equilibria"]
    : ["simulate", "equilibria"];
  return outline.model.infected?.length ? [...tasks, "reproduction"] : tasks;
}

/** The other tasks follow no run through time, and so have no steps or measures. */
export function isOverTime(task: SweepTask): boolean {
  return task === "solve" || task === "simulate";
}

/** Each is named by its own text. */
function measuresOf({ states, controls }: Outline, task: SweepTask): string[] {
  if (!isOverTime(task)) return [];
  return [
    ...(task === "solve" ? controls.map(({ name }) => `mean(${name})`) : []),
    ...states.flatMap(({ name }) => [`minimum(${name})`, `maximum(${name})`]),
  ];
}

/** The columns of a sweep that are worth a map, with the words for each. */
export function columnsOf(outline: Outline, task: SweepTask): [column: string, label: string][] {
  const states = outline.states.map(({ name }) => name);
  const each = (prefix: string, words: string): [string, string][] =>
    states.map((name) => [`${prefix}.${name}`, `${words} ${name}`]);
  if (task === "reproduction") return [["R0", "reproduction number"]];
  if (task === "equilibria") {
    return [["stable", "number of stable equilibria"], ["found", "number of equilibria"], ...each("state", "stable")];
  }
  const objective: [string, string][] = outline.model.objective ? [["objective", "objective"]] : [];
  const measures = measuresOf(outline, task).map((text): [string, string] => [text, text.replace(/\((.*)\)/, " $1")]);
  return [...objective, ...each("final", "final"), ...measures];
}

/** From half the present value to one and a half times it. */
export function axisAround(outline: Outline, state: State, name: string): SweepAxis {
  const value = valuesOf(outline, state.set).get(name) ?? 0;
  const [from, to] = value ? [value / 2, value * 1.5].map((end) => Number(end.toPrecision(3))) : [0, 1];
  return { name, from: Math.min(from, to), to: Math.max(from, to) };
}

/** The state's sweep, completed and made to fit. There is none for a model with fewer than two numbers. */
export function sweepSettings(outline: Outline, state: State): SweepSettings | undefined {
  if (outline.knobs.length < 2) return undefined;
  const [x, y] = outline.knobs.slice(0, 2).map(({ name }) => axisAround(outline, state, name));
  const tasks = tasksOf(outline, state);
  const task = tasks.find((each) => each === state.sweep?.task) ?? tasks[0];
  const columns = columnsOf(outline, task).map(([column]) => column);
  const column = columns.find((each) => each === state.sweep?.column) ?? columns[0];
  return { x, y, count: 30, ...state.sweep, task, column };
}

export function sweepJob(outline: Outline, state: State, { x, y, count, task, steps }: SweepSettings): SweepJob {
  const measures = measuresOf(outline, task);
  const options: SweepOptions = {
    task,
    vary: Object.fromEntries([x, y].map(({ name, from, to }) => [name, { from, to, count }])),
    set: Object.fromEntries(Object.entries(state.set).filter(([name]) => name !== x.name && name !== y.name)),
    ...(task === "solve" && { controls: optimised(outline, state) }),
    ...(isOverTime(task) && { steps, measure: Object.fromEntries(measures.map((text) => [text, text])) }),
  };
  return { kind: "sweep", model: JSON.stringify(outline.model), options };
}

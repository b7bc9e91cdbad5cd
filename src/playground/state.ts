import { badOption, checkChoice, checkFinite, checkInteger, checkOptionNames, isMapping } from "../model/options.js";
import type { SweepTask } from "../sweep/types.js";

export interface SweepAxis {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

export interface SweepSettings {
  readonly x: SweepAxis;
  readonly y: SweepAxis;
  /** Values along each side. */
  readonly count: number;
  readonly task: SweepTask;
  readonly steps?: number;
  /** The column that colours the map. */
  readonly column: string;
}

/** All that a user has chosen. Links store it, so a change that old links would not fit needs a new link version. */
export interface State {
  /** The whole file, even of a built-in, so that a link means the same after the built-in has changed. */
  readonly model: string;
  /** The text of the tables that it may name. Links of version 1 have none. */
  readonly files?: Readonly<Record<string, string>>;
  readonly set: Readonly<Record<string, number>>;
  /** The controls that are switched off. */
  readonly idle: readonly string[];
  readonly view: "run" | "sweep";
  readonly sweep?: SweepSettings;
}

export const MOST_SWEEP_COUNT = 300;
export const MOST_SWEEP_STEPS = 100_000;

export function initialState(model: string): State {
  return { model, set: {}, idle: [], view: "run" };
}

/** Checks the shape of data from outside. Whether its names fit its model is seen when the model is read. */
export function checkState(data: unknown): State {
  const {
    model,
    set,
    idle,
    view,
    sweep,
    files = {},
  } = fields(data, "state", ["model", "set", "idle", "view"], ["sweep", "files"]);
  if (!isMapping(files)) throw badOption("files", "names with text", files);
  for (const text of Object.values(files)) checkText(text, "files");
  checkText(model, "model");
  if (!isMapping(set)) throw badOption("set", "names with numbers", set);
  for (const value of Object.values(set)) checkFinite(value, "set");
  if (!Array.isArray(idle)) throw badOption("idle", "a list of names", idle);
  for (const name of idle) checkText(name, "idle");
  checkChoice(view, "view", ["run", "sweep"]);
  if (sweep !== undefined) checkSweep(sweep);
  return data as State;
}

function checkSweep(data: unknown): void {
  const sweep = fields(data, "sweep", ["x", "y", "count", "task", "column"], ["steps"]);
  for (const side of ["x", "y"]) {
    const { name, from, to } = fields(sweep[side], `sweep.${side}`, ["name", "from", "to"]);
    checkText(name, `sweep.${side}.name`);
    checkFinite(from, `sweep.${side}.from`);
    checkFinite(to, `sweep.${side}.to`);
  }
  checkInteger(sweep.count, "sweep.count", 2, MOST_SWEEP_COUNT);
  checkInteger(sweep.steps, "sweep.steps", 2, MOST_SWEEP_STEPS);
  checkChoice(sweep.task, "sweep.task", ["solve", "simulate", "equilibria", "reproduction"]);
  checkText(sweep.column, "sweep.column");
}

function fields(data: unknown, path: string, required: string[], optional: string[] = []): Record<string, unknown> {
  if (!isMapping(data) || !required.every((key) => Object.hasOwn(data, key))) {
    throw badOption(path, `an object with ${required.join(", ")}`, data);
  }
  checkOptionNames(data, [...required, ...optional], path);
  return data;
}

function checkText(value: unknown, path: string): void {
  if (typeof value !== "string") throw badOption(path, "text", value);
}

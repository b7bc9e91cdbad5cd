import { checkModel } from "../model/check.js";
import { badOption, checkChoice, checkInteger, checkOptionNames, checkType } from "../model/options.js";
import type { Model } from "../model/types.js";
import { countOf, type Design, rowCount, type TableRows, variedNames } from "./design.js";
import { type Engine, prepareEngine, SETTING_NAMES } from "./engine.js";
import type { Settings, SweepSpec } from "./job.js";
import type { Layout } from "./layout.js";
import { SWEEP_LIMITS } from "./limits.js";
import { packTable } from "./table.js";
import { countsOf, rowsIn, type Tally, warningsOf } from "./tally.js";
import type { SweepOptions, SweepSummary, ThreadOptions, VariedName } from "./types.js";

export const THREAD_OPTIONS = ["threads", "signal", "onProgress"] as const;
const DESIGN_OPTIONS = ["vary", "table", "samples", "sampling", "shard"] as const;

export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** A checked sweep, ready to run its rows from `start` up to `end`. */
export interface SweepPlan extends ThreadOptions {
  readonly spec: SweepSpec;
  readonly engine: Engine;
  readonly table?: TableRows;
  readonly shard: Shard;
  readonly start: number;
  readonly end: number;
}

function parseShard(text: unknown = "0/1"): Shard {
  const match = typeof text === "string" ? /^\s*(\d{1,6})\s*\/\s*(\d{1,6})\s*$/.exec(text) : null;
  const [index, count] = [Number(match?.[1]), Number(match?.[2])];
  if (index < count) return { index, count };
  throw badOption("shard", "I/N with I from 0 to N - 1, such as 0/8", text);
}

export function shardRange(design: Design, { index, count }: Shard): { start: number; end: number } {
  const rows = rowCount(design);
  return { start: Math.floor((index * rows) / count), end: Math.floor(((index + 1) * rows) / count) };
}

export function checkThreadOptions({ threads, signal, onProgress }: ThreadOptions): ThreadOptions {
  checkInteger(threads, "threads", 1, SWEEP_LIMITS.threads);
  checkType(onProgress, "onProgress", "function");
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw badOption("signal", "an AbortSignal", signal);
  }
  return { threads, signal, onProgress };
}

export function planSpec(given: SweepSpec, table: TableRows | undefined, options: SweepOptions): SweepPlan {
  const shard = parseShard(options.shard);
  const engine = prepareEngine(given);
  const { spec } = engine;
  return { ...checkThreadOptions(options), spec, engine, table, shard, ...shardRange(spec.design, shard) };
}

export function settingsOf(options: object): Settings {
  const entries = Object.entries(options).filter(([name]) => (SETTING_NAMES as readonly string[]).includes(name));
  return Object.fromEntries(entries) as Settings;
}

/** `further` names the options that the caller deals with. */
export function planSweep(model: Model, options: SweepOptions = {}, further: readonly string[] = []): SweepPlan {
  checkOptionNames(options, [...DESIGN_OPTIONS, ...SETTING_NAMES, ...THREAD_OPTIONS, ...further]);
  const { vary = {}, samples, sampling, seed } = options;
  checkChoice(sampling, "sampling", ["latin-hypercube", "random"]);
  const table = options.table === undefined ? undefined : packTable(options.table);
  const design = { table: table?.shape, vary, samples, sampling, seed } as Design;
  return planSpec({ model, design, settings: settingsOf(options) }, table?.rows, options);
}

function variedOf(design: Design, layout: Layout): VariedName[] {
  return variedNames(design).map((name, i) => {
    const variation = Object.hasOwn(design.vary, name) ? design.vary[name] : undefined;
    const count = variation && countOf(variation);
    const scale = variation && "scale" in variation && variation.scale === "log" ? "log" : "linear";
    return { name, column: layout.columns[i + 1], ...(count === undefined ? {} : { count }), scale };
  });
}

export function summarise({ model, design, settings }: SweepSpec, layout: Layout, tally: Tally): SweepSummary {
  return {
    task: settings.task,
    varied: variedOf(design, layout),
    measures: Object.keys(settings.measure ?? {}),
    rows: rowsIn(tally),
    counts: countsOf(tally),
    warnings: [...checkModel(model).warnings, ...warningsOf(tally)],
  };
}

import type { Option } from "commander";
import { InputError } from "../errors.js";
import { isMapping } from "../model/options.js";
import type { Model } from "../model/types.js";
import type { ControlTable, Schedule } from "../run/types.js";
import { assignments, repeatedFlag } from "./flags.js";
import { formatWarnings } from "./format.js";
import { isFile } from "./load-model.js";
import { note } from "./output.js";

export function scheduleFlag(name: string, purpose: string): Option {
  return repeatedFlag(`${name} <u=expr|file>`, `${purpose}: expressions of t, or the .json or .csv of a solve`);
}

/** Reads the values of a `scheduleFlag`: one `u=EXPR` for each control, or one file. */
export async function readSchedule(
  texts: readonly string[] | undefined,
  flag: string,
  model: Model,
): Promise<Schedule | undefined> {
  const file = texts?.find((text) => !text.includes("=") || isFile(text));
  if (file === undefined) return assignments(texts, flag, (text) => text);
  if (texts?.length !== 1) {
    throw new InputError({
      code: "bad-option",
      path: flag,
      message: "give one file or NAME=EXPR for each control, not both",
    });
  }
  if (!isFile(file) && !/\.[a-z]+$|^[\\/]/i.test(file)) {
    const hint = `Name the control, as in ${flag} "${Object.keys(model.controls ?? {})[0] ?? "u"}=${file}".`;
    throw new InputError({ code: "bad-option", path: flag, message: `there is no file "${file}"`, hint });
  }
  const { readTableText } = await import("../node/table-file.js");
  const warnings: string[] = [];
  const text = readTableText(file, headingsOf(model), warnings);
  if (warnings.length > 0) note(formatWarnings(warnings));
  return text.trimStart().startsWith("{") ? fromJson(text, file) : fromTable(text, file, model);
}

function headingsOf(model: Model): string[] {
  const states = Object.keys(model.states);
  const controls = Object.keys(model.controls ?? {});
  return [...new Set(["time", ...controls, "t", ...states, ...states.map((name) => `costates.${name}`)])];
}

function fromJson(text: string, file: string): ControlTable {
  let result: Record<string, unknown>;
  try {
    result = JSON.parse(text);
  } catch (error) {
    throw new InputError({ code: "syntax", file, message: `not valid JSON: ${(error as Error).message}` });
  }
  const { time, controls, constants, impulses } = result;
  if (Array.isArray(time) && isMapping(controls)) return { time, controls, constants, impulses } as ControlTable;
  throw new InputError({ code: "missing", file, message: 'expected "time" and "controls", as solve writes them' });
}

async function fromTable(text: string, file: string, model: Model): Promise<ControlTable> {
  const { parseTable } = await import("../input/table.js");
  const states = Object.keys(model.states);
  const controls = Object.keys(model.controls ?? {});
  const names = [...states, ...controls];
  const { columns, warnings } = parseTable(text, headingsOf(model), file);
  if (warnings.length > 0) note(formatWarnings(warnings));
  const time = columns.t ?? (names.includes("time") ? undefined : columns.time);
  const given = controls.filter((name) => Object.hasOwn(columns, name));
  if (time && given.length > 0)
    return { time, controls: Object.fromEntries(given.map((name) => [name, columns[name]])) };
  throw new InputError({
    code: "missing",
    file,
    message: "expected a column of times, headed time or t, and one for a control",
  });
}

import { spawnSync } from "node:child_process";
import { loadavg } from "node:os";
import { describeMachine } from "../../src/bench/machine.js";
import { C_VERSION } from "../peers/c.js";
import { pythonVersionOf } from "../peers/python.js";
import { projectPath, readProjectFile } from "./files.js";
import type { Figure, Findings, Row } from "./suite.js";

export function environment(): Record<string, string | number | undefined> {
  const versionIn = (folder: string): string => JSON.parse(readProjectFile(`${folder}/package.json`)).version;
  const git = spawnSync("git", ["describe", "--always", "--dirty"], { cwd: projectPath(""), encoding: "utf8" });
  return {
    date: new Date().toISOString(),
    ...describeMachine(),
    loadAtStart: Number(loadavg()[0].toFixed(2)),
    ecosweep: versionIn("."),
    commit: git.stdout?.trim() || undefined,
    ...Object.fromEntries(["dopri", "odex"].map((name) => [name, versionIn(`node_modules/${name}`)])),
    cc: C_VERSION,
    casadi: pythonVersionOf("casadi"),
    scipy: pythonVersionOf("scipy"),
  };
}

function cell(value: Row[string]): string {
  if (typeof value !== "number") return value ?? "";
  if (Number.isNaN(value)) return "";
  if (value !== 0 && Math.abs(value) < 1e-3) return value.toExponential(1);
  return Number.isInteger(value) || Math.abs(value) >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** A Markdown table that also lines up in a terminal. Empty columns are left out. */
export function markdown(rows: readonly Row[]): string {
  const keys = [...new Set(rows.flatMap(Object.keys))].filter((key) => rows.some((row) => cell(row[key])));
  const columns = keys.map((key) => {
    const texts = [key, ...rows.map((row) => cell(row[key]))];
    const width = Math.max(3, ...texts.map((text) => text.length));
    const numeric = rows.some((row) => typeof row[key] === "number");
    const [heading, ...cells] = texts.map((text) => (numeric ? text.padStart(width) : text.padEnd(width)));
    return [heading, (numeric ? ":" : "").padStart(width, "-"), ...cells];
  });
  return (columns[0] ?? []).map((_, line) => `| ${columns.map((column) => column[line]).join(" | ")} |`).join("\n");
}

export function figureRow({ what, measured, over }: Figure): Row {
  return { what, measured: Number.isNaN(measured) ? "–" : measured, over };
}

/** Nothing for a figure without a target. */
export function targetRow({ what, measured, atLeast, atMost }: Figure): Row[] {
  if (atLeast === undefined && atMost === undefined) return [];
  const isMet = measured >= (atLeast ?? -Infinity) && measured <= (atMost ?? Infinity);
  const verdict = Number.isNaN(measured) ? "not measured" : isMet ? "met" : "MISSED";
  return [{ what, measured, target: atLeast === undefined ? `≤ ${atMost}` : `≥ ${atLeast}`, verdict }];
}

export function section(heading: string, { tables = [], output, skipped = [], faults = [] }: Findings): string {
  const notes = [
    ...skipped.map(({ name, remedy }) => `- Skipped ${name}: ${remedy}`),
    ...faults.map((fault) => `- FAILED: ${fault}`),
  ];
  const parts = [
    `## ${heading}`,
    ...tables.flatMap(({ caption, rows }) => (rows.length > 0 ? [`${caption}:`, markdown(rows)] : [])),
    output && `\`\`\`\n${output.trimEnd()}\n\`\`\``,
    notes.join("\n"),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

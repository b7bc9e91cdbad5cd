import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cachePath, projectPath, readProjectFile, writeGenerated } from "../harness/files.js";
import { toleranceLadders } from "../harness/ladders.js";
import type { Entrant } from "../harness/race.js";
import type { Skipped } from "../harness/suite.js";
import { valuesFor, type Workload } from "../harness/workloads.js";
import { describeSweep, type SweepSetting } from "./javascript.js";
import { C, hoisted, literal, printSystem } from "./source.js";
import { controlSystem, type System, simulationSystem, stiffSystem } from "./system.js";

export const SCALAR_C = "C, scalar";
export const VECTOR_C = "C, 128-bit vectors";
export const TEXTBOOK_C = "C, textbook sweep";
export const DOP853 = "DOP853 in scalar C";
export const CVODE = "CVODE, model in C";

const COMPILER = process.env.CC || "cc";
const FLAGS = ["-O3", ...(process.env.CFLAGS?.split(" ").filter(Boolean) ?? [])];
const banner = spawnSync(COMPILER, ["--version"], { encoding: "utf8" }).stdout?.split("\n")[0];

export const C_VERSION = banner ? `${banner}, ${FLAGS.join(" ")}` : undefined;
export const C_SKIPPED: Skipped[] = C_VERSION
  ? []
  : [{ name: "C", remedy: `"${COMPILER}" did not run. Install gcc or clang, and name it in CC unless it is cc.` }];

function header(system: System, steps = 1): string {
  const { initial, states, span, lagged, lag, lower, upper, idle } = system.shape;
  const numbers = {
    N: initial.length,
    M: idle.length,
    STATES: states,
    CONSTANTS: hoisted(system).length,
    STEPS: steps,
    SPAN: literal(span),
    LAGS: lagged.length,
    SHIFT: 2 * Math.round((lag * steps) / span),
  };
  const lists = { INITIAL: initial, LOWER: lower, UPPER: upper, IDLE: idle, LAGGED: lagged };
  return [
    ...Object.entries(numbers).map(([name, value]) => `#define ${name} ${value}`),
    ...Object.entries(lists).map(
      ([name, list]) => `static const ${list === lagged ? "int" : "double"} ${name}[] = {${list.join(", ") || 0}};`,
    ),
    printSystem(system, C),
  ].join("\n");
}

type Runner = (...parameters: number[]) => Entrant["run"];

/** Compiles a peer for one model. The runner's parameters follow the number of rows on its command line. */
function program(workload: Workload, file: string, model: string, ...further: string[]): Runner {
  const flags = [...FLAGS, `-DMODEL=${JSON.stringify(writeGenerated(".h", model))}`, ...further, "-lm"];
  const sources = [file, "driver.h", "dop853-tableau.h"].map((name) => readProjectFile(`bench/peers/${name}`));
  const binary = cachePath(".exe", C_VERSION, flags, sources);
  if (!existsSync(binary)) execFileSync(COMPILER, [projectPath(`bench/peers/${file}`), ...flags, "-o", binary]);
  return (...parameters) =>
    (rows) => {
      const input = valuesFor(workload, rows);
      const args = [rows, ...parameters].map(String);
      const { status, stdout, stderr } = spawnSync(binary, args, { input, maxBuffer: Infinity });
      if (status !== 0) throw new Error(String(stderr) || "crashed");
      const output = new Float64Array(Uint8Array.from(stdout).buffer);
      return { seconds: output[0], iterations: output[1] || undefined, answers: output.subarray(2) };
    };
}

// Each gives no entrant without a compiler.

export function scalarRk4(workload: Workload, steps: number): Entrant[] {
  if (!C_VERSION) return [];
  return [{ name: SCALAR_C, run: program(workload, "rk4.c", header(simulationSystem(workload), steps))() }];
}

export function vectorRk4(workload: Workload, steps: number): Entrant[] {
  return (C_VERSION ? [2, 4, 8] : []).map((vectors) => ({
    name: VECTOR_C,
    setting: `${2 * vectors} lanes`,
    run: program(workload, "rk4.c", header(simulationSystem(workload), steps), `-DVECTORS=${vectors}`)(),
  }));
}

export function textbookSweepInC(workload: Workload, setting: SweepSetting): Entrant[] {
  if (!C_VERSION) return [];
  const model = header(controlSystem(workload), setting.steps);
  const run = program(workload, "sweep.c", model, `-DTOLERANCE=${setting.tolerance}`)();
  return [{ name: TEXTBOOK_C, setting: describeSweep(setting), run }];
}

export function dop853Ladders(workload: Workload): Entrant[][] {
  if (!C_VERSION) return [];
  const runner = program(workload, "dop853.c", header(simulationSystem(workload)));
  return toleranceLadders(DOP853, runner);
}

export function cvodeLacks(): Skipped[] {
  const { status } = spawnSync(COMPILER, [...FLAGS, "-E", "-x", "c", "-"], { input: "#include <cvode/cvode.h>" });
  const remedy = "It needs a C compiler and SUNDIALS 6, such as Debian's libsundials-dev.";
  return status === 0 ? [] : [{ name: CVODE, remedy }];
}

/** Takes `rtol`, and then an absolute tolerance for each state. */
export function cvode(workload: Workload): Runner {
  return program(workload, "cvode.c", header(stiffSystem(workload)), "-lsundials_cvode", "-lsundials_nvecserial");
}

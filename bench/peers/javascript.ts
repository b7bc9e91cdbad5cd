import { pathToFileURL } from "node:url";
import { clocked } from "../harness/clock.js";
import { writeGenerated } from "../harness/files.js";
import type { Entrant } from "../harness/race.js";
import { valuesFor, type Workload } from "../harness/workloads.js";
import type { ControlCode, RowRunner } from "./code.js";
import { hoisted, JAVASCRIPT, literal, printSystem, straightLine } from "./source.js";
import { controlSystem, type System, simulationSystem } from "./system.js";

export const INLINED = "JavaScript, inlined";
export const TEXTBOOK = "JavaScript, textbook sweep";

let copies = 0;

/** A copy of its own for each use: code that has seen other models is slower than a user's would be. */
function importCopy<Module>(url: URL): Promise<Module> {
  return import(`${url.href}?copy=${copies++}`);
}

export async function loadCode<Code>(system: System, extra = ""): Promise<Code> {
  const path = writeGenerated(".mjs", printSystem(system, JAVASCRIPT) + extra);
  const routines = await importCopy<object>(pathToFileURL(path));
  return { ...routines, shape: system.shape, constants: hoisted(system).length } as Code;
}

/** `runRow` gives `width` answers, and may return its count of iterations. */
export function rowByRow(workload: Workload, width: number, runRow: RowRunner<unknown>): Entrant["run"] {
  return async (rows) => {
    const values = valuesFor(workload, rows);
    const answers = new Float64Array(rows * width);
    let iterations = 0;
    const { seconds } = await clocked(() => {
      for (let row = 0; row < rows; row++) iterations += Number(runRow(values[row], answers, row * width) ?? 0);
    });
    return { seconds, answers, iterations: iterations || undefined };
  };
}

/** The textbook sweep's grid, and the relative change in the controls at which it stops. */
export interface SweepSetting {
  readonly steps: number;
  readonly tolerance: number;
}

export function describeSweep({ steps, tolerance }: SweepSetting): string {
  return `${steps} steps, tol ${tolerance.toExponential()}`;
}

export async function textbookSweeps(workload: Workload): Promise<(setting: SweepSetting) => Entrant> {
  const code = await loadCode<ControlCode>(controlSystem(workload));
  const { createSweep } = await importCopy<typeof import("./sweep.js")>(new URL("sweep.ts", import.meta.url));
  return (setting) => ({
    name: TEXTBOOK,
    setting: describeSweep(setting),
    run: rowByRow(workload, 1, createSweep(code, setting.steps, setting.tolerance)),
  });
}

export async function inlinedRk4(workload: Workload, steps: number): Promise<Entrant> {
  const system = simulationSystem(workload);
  const { run } = await loadCode<{ run: RowRunner }>(system, inlinedSource(system, steps));
  return { name: INLINED, run: rowByRow(workload, system.shape.states + 1, run) };
}

/** The steps of rk4.c with the equations written out four times, and every number in a local variable. */
function inlinedSource(system: System, steps: number): string {
  const { initial, states, span, lagged, lag } = system.shape;
  const { inputs, outputs } = system.routines.rates;
  const h = span / steps;
  const shift = 2 * Math.round(lag / h);
  const c = hoisted(system);
  const each = (line: (i: number) => string): string => initial.map((_, i) => line(i)).join("\n");
  const eachLagged = (line: (i: number) => string): string => lagged.map(line).join("\n");
  const stage = (s: number, reach: number, halfSteps: number): string => {
    const known = [
      ...c.map((node, i) => [node, `c${i}`] as const),
      ...inputs.x.map((node, i) => [node, `y${s}_${i}`] as const),
      ...inputs.z.map((node, j) => [node, `past${lagged[j]}[2 * step + ${halfSteps}]`] as const),
    ];
    const { lines, results } = straightLine(system, JAVASCRIPT, known, outputs, `v${s}_`);
    const points = each((i) => `const y${s}_${i} = x${i}${s > 1 ? ` + ${reach} * k${s - 1}_${i}` : ""};`);
    return [points, ...lines, each((i) => `const k${s}_${i} = ${results[i]};`)].join("\n");
  };
  const remember = (i: number): string => `const at${i} = 2 * step + ${shift};
past${i}[at${i}] = x${i};
if (step > 0) past${i}[at${i} - 1] = 0.5 * (past${i}[at${i} - 2] + x${i}) + ${h / 8} * (slope${i} - k1_${i});
slope${i} = k1_${i};`;
  return `
const c = new Float64Array(${c.length}), x = new Float64Array(${initial.length}), total = new Float64Array(1);
${eachLagged((i) => `const past${i} = new Float64Array(${shift + 2 * steps}).fill(${initial[i]});`)}
export function run(value, answers, at) {
setup([value], c);
${c.map((_, i) => `const c${i} = c[${i}];`).join("\n")}
${each((i) => `let x${i} = ${literal(initial[i])};`)}
${eachLagged((i) => `let slope${i} = 0;`)}
for (let step = 0; step < ${steps}; step++) {
${[stage(1, 0, 0), eachLagged(remember), stage(2, h / 2, 1), stage(3, h / 2, 1), stage(4, h, 2)].join("\n")}
${each((i) => `x${i} += ${h / 6} * (k1_${i} + 2 * (k2_${i} + k3_${i}) + k4_${i});`)}
}
${each((i) => `x[${i}] = x${i};`)}
objective(x, c, total);
for (let i = 0; i < ${states}; i++) answers[at + i] = x[i];
answers[at + ${states}] = total[0];
}
`;
}

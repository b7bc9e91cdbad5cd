// npm run bench -- [SUITE...] [MODEL...]. See README.md in this folder.
import { writeFileSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import { timed } from "../src/bench/interleave.js";
import { useProcessorTime } from "./harness/clock.js";
import { scratchPath } from "./harness/files.js";
import { environment, isMet, markdown, section, targetRow } from "./harness/report.js";
import type { Findings, Suite } from "./harness/suite.js";
import { VARIED } from "./harness/workloads.js";
import { oneSolve, solve, warmStarted } from "./suites/control.js";
import { states, steps, threads } from "./suites/growth.js";
import { firstResult, memory, startUp } from "./suites/processes.js";
import { scriptSuites } from "./suites/scripts.js";
import { equalError, extinction, functions, simulate } from "./suites/simulation.js";
import { PROBLEMS, solver } from "./suites/solver.js";

const SUITES: readonly Suite[] = [
  ...[simulate, equalError, solve, warmStarted, oneSolve, threads, functions, extinction, steps, states],
  ...[startUp, firstResult, memory, solver],
  ...scriptSuites(),
];
const MODELS = [...Object.keys(VARIED), ...Object.keys(PROBLEMS)];

function positive(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("Expected a positive number.");
}

const command = new Command("npm run bench --")
  .argument("[names...]", "the suites and models to run (default: all)")
  .option("--rounds <n>", "samples of each program", (text) => Math.ceil(positive(text)), 5)
  .option("--seconds <s>", "length of a sample", positive, 0.1)
  .option("--cpu", "time batches on one thread by processor time, which is steadier on a busy machine")
  .option("-o, --output <file>", "where the JSON goes (default: build/bench/results.json)")
  .addHelpText("after", `\n${SUITES.map(({ name, title }) => `  ${name.padEnd(14)}${title}`).join("\n")}`)
  .addHelpText(
    "after",
    `\nModels: ${Object.keys(VARIED).join(", ")}; for solver, also those in test/fixtures/problems.`,
  )
  .showHelpAfterError()
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();

const { rounds, seconds, cpu, output = scratchPath("results.json") } = command.opts();
const named = SUITES.filter(({ name }) => command.args.includes(name));
const settings = { models: command.args.filter((name) => MODELS.includes(name)), rounds, seconds };
const unknown = command.args.find((name) => !MODELS.includes(name) && !named.some((suite) => suite.name === name));
if (unknown) command.error(`error: there is no suite or model "${unknown}"`);

if (cpu) useProcessorTime();
const setting = { ...environment(), clock: cpu ? "processor" : "wall" };
const facts = Object.entries({ ...setting, rounds, seconds }).filter(([, value]) => value !== undefined);
console.log(`${facts.map((fact) => fact.join(" ")).join("; ")}\n`);

const results = [];
for (const { name, title, run } of named.length > 0 ? named : SUITES) {
  const failed = (error: Error): Findings => ({ rows: [], faults: [error.message] });
  const { seconds, value } = await timed(() => run(settings).catch(failed));
  console.log(section(`${name}: ${title} (${seconds.toFixed(0)} s)`, value));
  const targets = (value.targets ?? []).map((target) => ({ ...target, met: isMet(target) }));
  results.push({ name, title, seconds, ...value, targets });
  // Written as it grows, so that an interrupted run keeps its finished suites.
  writeFileSync(
    output,
    `${JSON.stringify({ version: 1, environment: setting, settings, suites: results }, null, 2)}\n`,
  );
}

const verdicts = results.flatMap(({ name, targets }) =>
  targets.map((target) => ({ suite: name, ...targetRow(target) })),
);
if (verdicts.length > 0) console.log(`## Targets\n\n${markdown(verdicts)}\n`);
console.error(`Wrote ${output}`);
const faulty = results.filter(({ faults }) => faults?.length).map(({ name }) => name);
if (faulty.length > 0) {
  console.error(`Wrong or missing answers in: ${faulty.join(", ")}`);
  process.exitCode = 1;
}

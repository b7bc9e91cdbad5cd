// npm run bench -- [SUITE...] [MODEL...]. See README.md in this folder.
import { writeFileSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import { timed } from "../src/bench/interleave.js";
import { useProcessorTime } from "./harness/clock.js";
import { scratchPath } from "./harness/files.js";
import { runIsolated } from "./harness/isolate.js";
import { environment, figureRow, markdown, section, targetRow } from "./harness/report.js";
import { SUITES } from "./suites/index.js";

const MODELS = [...new Set(SUITES.flatMap(({ models = [] }) => models))];

function positive(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("Expected a positive number.");
}

const listing = SUITES.map(
  ({ name, title, isOptional }) => `  ${name.padEnd(14)}${title}${isOptional ? " (if named)" : ""}`,
);
const command = new Command("npm run bench --")
  .argument("[names...]", "the suites and models to run")
  .option("--rounds <n>", "samples of each program", (text) => Math.ceil(positive(text)), 5)
  .option("--seconds <s>", "length of a sample", positive, 0.1)
  .option("--limit <s>", "stop a suite that takes longer than this (default: 180, or an hour with --search)", positive)
  .option("--cpu", "time by processor time, which is steadier on a busy machine")
  .option("--search", "search again for CasADi's cheapest settings, and store them")
  .option("-o, --output <file>", "where the JSON goes (default: build/bench/results.json)")
  .addHelpText("after", `\n${listing.join("\n")}\n\nModels: ${MODELS.join(", ")}.`)
  .showHelpAfterError()
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();

const {
  rounds,
  seconds,
  cpu,
  search,
  limit = search ? 3600 : 180,
  output = scratchPath("results.json"),
} = command.opts();
const named = SUITES.filter(({ name }) => command.args.includes(name));
const settings = { models: command.args.filter((name) => MODELS.includes(name)), rounds, seconds, search };
const unknown = command.args.find((name) => !MODELS.includes(name) && !named.some((suite) => suite.name === name));
if (unknown) command.error(`error: there is no suite or model "${unknown}"`);
const implied = SUITES.filter(
  ({ isOptional, models = [] }) =>
    !isOptional && (settings.models.length === 0 || settings.models.some((model) => models.includes(model))),
);

if (cpu) useProcessorTime();
const setting = { ...environment(), clock: cpu ? "processor" : "wall" };
const facts = Object.entries({ ...setting, rounds, seconds }).filter(([, value]) => value !== undefined);
console.log(`${facts.map((fact) => fact.join(" ")).join("; ")}\n`);

const results = [];
for (const { name, title } of named.length > 0 ? named : implied) {
  const { seconds, value } = await timed(() => runIsolated(name, settings, limit));
  console.log(section(`${name}: ${title} (${seconds.toFixed(0)} s)`, value));
  results.push({ name, title, seconds, ...value });
  // Written as it grows, so that an interrupted run keeps its finished suites.
  writeFileSync(
    output,
    `${JSON.stringify({ version: 2, environment: setting, settings, suites: results }, null, 2)}\n`,
  );
}

const figures = results.flatMap((result) => result.figures ?? []);
const targets = figures.flatMap(targetRow);
if (figures.length > 0) console.log(`## Figures\n\n${markdown(figures.map(figureRow))}\n`);
if (targets.length > 0) console.log(`## Targets\n\n${markdown(targets)}\n`);
console.error(`Wrote ${output}`);
const faulty = results.filter(({ faults }) => faults?.length).map(({ name }) => name);
if (faulty.length > 0) {
  console.error(`Wrong or missing answers in: ${faulty.join(", ")}`);
  process.exitCode = 1;
}

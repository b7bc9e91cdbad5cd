import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { interleave, timed } from "../../src/bench/interleave.js";
import { projectPath, scratchPath } from "../harness/files.js";
import { COMMAND, oursFromText } from "../harness/ours.js";
import { type Finish, OURS, race, standings } from "../harness/race.js";
import { stored } from "../harness/reference.js";
import { ceiling, type Suite } from "../harness/suite.js";
import { builtIns } from "../harness/workloads.js";

function node(...args: string[]): string {
  return execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe" });
}

export const firstResult: Suite = {
  name: "first-result",
  title: "From model text to the first result, in a fresh process that has imported the package",
  async run(settings) {
    const tasks = ["simulate", "solve"] as const;
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const entrants = tasks.map((task) => oursFromText(workload, task, {}, `${OURS} ${task}`));
      const expected = tasks.map((task) => stored(workload.name, task));
      finishes.push(...(await race(workload.name, entrants, expected, settings)));
    }
    const targets = tasks.map((task) => {
      const ofTask = finishes.filter(({ name }) => name.endsWith(task));
      const figures = ofTask.map(({ model, seconds }) => [model, 1e3 * seconds] as const);
      return ceiling(`ms from model text to the first ${task}`, 50, figures);
    });
    return { ...standings(finishes, "ms", 1e3), targets };
  },
};

export const startUp: Suite = {
  name: "start-up",
  title: "A whole command, beside bare Node",
  async run({ rounds }) {
    const lines = ["--version", "models", "simulate sundarbans", "solve sundarbans", "sweep sundarbans --vary m=0,0.1"];
    const commands = [["-e", ""], ...lines.map((line) => [COMMAND, ...line.split(" ")])];
    const trials = commands.map((args) => async () => (await timed(() => node(...args))).seconds);
    const times = (await interleave(trials, 2 * rounds)).map(({ best }) => 1e3 * best);
    const extra = lines.map((line, i) => [`ecosweep ${line}`, times[i + 1] - times[0]] as const);
    return {
      rows: [
        { command: 'node -e ""', ms: times[0] },
        ...extra.map(([command, more]) => ({ command, ms: times[0] + more, "over bare Node": more })),
      ],
      targets: [ceiling("ms that a small command takes over bare Node", 150, extra)],
    };
  },
};

export const memory: Suite = {
  name: "memory",
  title: "10,000 control problems to a CSV file, by the command",
  async run() {
    const line = "sweep sundarbans --vary m=0:0.5:100 --vary e=0.3:0.44:100";
    const helper = JSON.stringify(pathToFileURL(projectPath("bench/harness/peak-memory.js")).href);
    const hook = `import { peakMemory } from ${helper}; process.on("exit", () => console.log(peakMemory()));`;
    const file = scratchPath("sweep.csv");
    rmSync(file, { force: true });
    const args = ["--import", `data:text/javascript,${encodeURIComponent(hook)}`, COMMAND, ...line.split(" ")];
    const { seconds, value } = await timed(() => node(...args, "-o", file, "--overwrite"));
    const megabytes = Number(value.trimEnd().split("\n").at(-1)) / 1e6;
    const converged = readFileSync(file, "utf8").split(",converged,").length - 1;
    return {
      rows: [{ command: `ecosweep ${line} -o out.csv`, converged, seconds, "peak MB": megabytes }],
      targets: [ceiling("peak MB of 10,000 solves", 200, [["sundarbans", megabytes]])],
      faults: converged === 10_000 ? [] : [`only ${converged} rows converged`],
    };
  },
};

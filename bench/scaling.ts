// How a sweep scales with threads and with rows. Each run is the built command in a process of its own, writing a
// CSV file, so the times include starting up and the memory is the whole process's. Build first.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const COMMAND = fileURLToPath(new URL("../dist/bin/ecosweep.js", import.meta.url));
const ROUNDS = Number(process.argv[2] ?? 3);
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

interface Run {
  readonly task: "simulate" | "solve";
  readonly rows: number;
  readonly threads: number;
  /** How many copies of the sweep run at the same time. */
  readonly processes: number;
  seconds: number;
  megabytes: number;
}

/** Gives the peak memory in MB. */
async function sweepOnce({ task, rows, threads }: Run, output: string): Promise<number> {
  const design = ["--vary", `m=0:0.5:${rows / 100}`, "--vary", "e=0.3:0.44:100"];
  const flags = ["--task", task, "--threads", String(threads), "-o", output];
  const args = ["--import", REPORT_MEMORY, COMMAND, "sweep", "sundarbans", ...design, ...flags];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  if (stdout.includes("ended as")) throw new Error(`Some rows failed:\n${stdout}`);
  return (Number(stdout.trimEnd().split("\n").at(-1)) * 1024) / 1e6;
}

async function measure(run: Run): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ecosweep-scaling-"));
  try {
    const began = performance.now();
    const copies = Array.from({ length: run.processes }, (_, i) => sweepOnce(run, join(folder, `${i}.csv`)));
    run.megabytes = Math.max(run.megabytes, ...(await Promise.all(copies)));
    run.seconds = Math.min(run.seconds, (performance.now() - began) / 1000);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function plan(task: Run["task"], rows: number, threads: number, processes = 1): Run {
  return { task, rows, threads, processes, seconds: Infinity, megabytes: 0 };
}

function target(what: string, measured: number, relation: ">=" | "<=", limit: number): object {
  const met = relation === ">=" ? measured >= limit : measured <= limit;
  return { what, measured: Number(measured.toPrecision(3)), target: `${relation} ${limit}`, met };
}

const runs = {
  small: plan("simulate", 100_000, 2),
  large: plan("simulate", 1_000_000, 2),
  largeAlone: plan("simulate", 1_000_000, 1),
  largeSideBySide: plan("simulate", 1_000_000, 1, 2),
  solves: plan("solve", 10_000, 2),
  manySolves: plan("solve", 30_000, 2),
  manySolvesAlone: plan("solve", 30_000, 1),
};
// Interleaved, so that a busy spell of the machine does not fall on one side of a ratio.
for (let round = 0; round < ROUNDS; round++) for (const run of Object.values(runs)) await measure(run);

console.log(`sundarbans to CSV; least time and most memory of ${ROUNDS}; ${availableParallelism()} cores`);
console.table(
  Object.values(runs).map((run) => ({
    ...run,
    seconds: Number(run.seconds.toFixed(2)),
    megabytes: Math.round(run.megabytes),
  })),
);
console.table([
  target("speed of two threads over one, simulating", runs.largeAlone.seconds / runs.large.seconds, ">=", 1.8),
  target("the same, solving", runs.manySolvesAlone.seconds / runs.manySolves.seconds, ">=", 1.8),
  target("time of 1,000,000 rows over 100,000", runs.large.seconds / runs.small.seconds, "<=", 11),
  target("peak MB of either", Math.max(runs.small.megabytes, runs.large.megabytes), "<=", 300),
  target("peak MB of 10,000 solves", runs.solves.megabytes, "<=", 200),
]);
const ceiling = (2 * runs.largeAlone.seconds) / runs.largeSideBySide.seconds;
console.log(
  `Two unrelated processes get ${ceiling.toFixed(2)} times the speed of one, which is all that this machine has.`,
);

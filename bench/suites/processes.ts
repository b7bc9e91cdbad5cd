// Whole sweeps and commands, each in a process of its own.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { interleave, timed } from "../../src/bench/interleave.js";
import { useWallTime } from "../harness/clock.js";
import { COMMAND, ecosweep, type FreshRun, runFresh, type Task } from "../harness/ours.js";
import { worst } from "../harness/standings.js";
import { fewerRounds, type Row, type Suite } from "../harness/suite.js";

/** Sundarbans over a grid of two parameters, in memory or to a file that ends in `extension`. */
async function sweepOf(task: Task, rows: number, threads: number, extension?: string): Promise<FreshRun> {
  const { text } = ecosweep.models("sundarbans");
  const vary = { m: { from: 0, to: 0.5, count: Math.ceil(rows / 100) }, e: { from: 0.3, to: 0.44, count: 100 } };
  const options = { task, vary, threads };
  if (!extension) return runFresh({ text, call: "sweep", options });
  const folder = mkdtempSync(join(tmpdir(), "ecosweep-bench-"));
  try {
    return await runFresh({
      text,
      call: "sweep",
      options: { ...options, output: join(folder, `out${extension}`) },
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const files: Suite = {
  name: "files",
  title: "A million simulations of sundarbans on one thread, in memory and to files",
  async run(settings) {
    const outputs = Object.entries({ memory: undefined, CSV: ".csv", Parquet: ".parquet" });
    const peaks = outputs.map(() => 0);
    const trials = outputs.map(([, extension], i) => async () => {
      const { seconds, peak } = await sweepOf("simulate", 1e6, 1, extension);
      peaks[i] = Math.max(peaks[i], peak / 1e6);
      return seconds;
    });
    const times = (await interleave(trials, fewerRounds(settings))).map(({ best }) => best);
    const rows = outputs.map(([to], i) => ({ to, seconds: times[i], "peak MB": peaks[i] }));
    const figures = rows.slice(1).map(({ to, seconds }) => ({
      what: `A million simulations to ${to}: time over the same sweep in memory`,
      measured: seconds / times[0],
      over: "sundarbans",
      atMost: 1.5,
    }));
    return { tables: [{ caption: "Time, and the peak memory of the process", rows }], figures };
  },
};

/** A sweep on one thread lasts this many ordinary samples, so that starting threads is a small part of it. */
const LONGER = 20;
const TRIAL_ROWS = { simulate: 200_000, solve: 2000 };

export const threads: Suite = {
  name: "threads",
  title: "Sweeps of sundarbans on two threads, their start included, against two unrelated processes",
  async run(settings) {
    if (availableParallelism() < 2) return { skipped: [{ name: "threads", remedy: "It needs two cores." }] };
    // Processor time cannot show what a second core gains.
    useWallTime();
    const rows: Row[] = [];
    for (const task of ["simulate", "solve"] as const) {
      const { seconds } = await sweepOf(task, TRIAL_ROWS[task], 1);
      const count = 200 * Math.ceil((TRIAL_ROWS[task] * LONGER * settings.seconds) / seconds / 200);
      const slowest = async (...runs: Promise<FreshRun>[]): Promise<number> =>
        Math.max(...(await Promise.all(runs)).map((run) => run.seconds));
      const trials = [
        () => slowest(sweepOf(task, count, 1)),
        () => slowest(sweepOf(task, count, 2)),
        () => slowest(sweepOf(task, count / 2, 1), sweepOf(task, count / 2, 1)),
      ];
      const [alone, threaded, apart] = (await interleave(trials, fewerRounds(settings))).map(({ best }) => best);
      const gains = { "gain of two threads": alone / threaded, "gain of two processes": alone / apart };
      rows.push({ task, rows: count, "one thread, s": alone, ...gains, share: apart / threaded });
    }
    const figures = rows.map(({ task, share }) => ({
      what: `Two threads: share of what two processes gain, for ${task}`,
      measured: Number(share),
      over: "sundarbans",
      atLeast: 0.95,
    }));
    return { tables: [{ caption: "Each of the two processes takes half the rows", rows }], figures };
  },
};

export const startUp: Suite = {
  name: "start-up",
  title: "A whole command, beside bare Node",
  async run({ rounds }) {
    const lines = ["--version", "simulate sundarbans", "solve sundarbans", "sweep sundarbans --vary m=0,0.1"];
    const commands = [["-e", ""], ...lines.map((line) => [COMMAND, ...line.split(" ")])];
    const trials = commands.map(
      (args) => async () => (await timed(() => execFileSync(process.execPath, args, { stdio: "pipe" }))).seconds,
    );
    const times = (await interleave(trials, rounds)).map(({ best }) => 1e3 * best);
    const rows = ['node -e ""', ...lines.map((line) => `ecosweep ${line}`)].map((command, i) => ({
      command,
      ms: times[i],
    }));
    const extra = rows.slice(1).map(({ command, ms }) => [command, ms - times[0]] as const);
    return {
      tables: [{ caption: "From start to exit", rows }],
      figures: [worst("Milliseconds that a small command takes over bare Node", extra)],
    };
  },
};

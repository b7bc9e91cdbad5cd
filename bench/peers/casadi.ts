import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { cachePath, projectPath, readProjectFile, writeGenerated } from "../harness/files.js";
import { cheapest, type Entrant, type Expected, passes } from "../harness/race.js";
import type { Skipped } from "../harness/suite.js";
import type { Workload } from "../harness/workloads.js";
import { hoisted, PYTHON, printSystem } from "./source.js";
import { controlSystem } from "./system.js";

export const CASADI = "CasADi + Ipopt";

const SCRIPT = "bench/peers/shooting.py";
const INTERPRETER = process.env.ECOSWEEP_BENCH_PYTHON || "python3";
/** Multiples of five, which makes the lag of delayed-toxicant a whole number of steps. */
const INTERVALS = [10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 125, 160, 200];
const TOLERANCES = [1e-3, 1e-4, 1e-6, 1e-8];
/** Finer grids take minutes. A model that needs one is timed on the first of these that Ipopt can solve. */
const FALLBACKS: Transcription[] = [200, 60].map((intervals) => ({ intervals, linear: true, tolerance: 1e-6 }));
/** The error that is then let pass. */
export const CASADI_ALLOWANCE = 1e-3;

const probe = spawnSync(INTERPRETER, ["-c", "import casadi; print(casadi.__version__)"], { encoding: "utf8" });
export const CASADI_VERSION = probe.status === 0 ? probe.stdout.trim() : undefined;
export const CASADI_SKIPPED: Skipped = {
  name: CASADI,
  remedy: `"${INTERPRETER}" cannot import casadi. Run "pip install casadi", and name that Python in ECOSWEEP_BENCH_PYTHON.`,
};

interface Transcription {
  readonly intervals: number;
  /** Controls are linear on each interval, or else constant. */
  readonly linear: boolean;
  readonly tolerance: number;
}

/** One Python process, which times itself. */
export class Casadi {
  private readonly child = spawn(INTERPRETER, [projectPath(SCRIPT)], {
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
  });
  private readonly replies = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();

  constructor() {
    // If Python ends early, the missing reply says so.
    this.child.stdin.on("error", () => {});
  }

  close(): void {
    this.child.stdin.end();
  }

  /**
   * For each shape of control, the coarsest grid and then the loosest tolerance that give the expected answers.
   * The search is slow and does not depend on ecosweep, so its outcome is kept in build/bench.
   */
  async entrants(workload: Workload, expected: Expected, warm: boolean): Promise<Entrant[]> {
    const ladders = [INTERVALS, TOLERANCES, FALLBACKS, expected.tolerance];
    const path = cachePath(".json", CASADI_VERSION, readProjectFile(SCRIPT), workload, ladders, warm);
    if (!existsSync(path)) {
      const found = [];
      for (const linear of [false, true]) found.push(...(await this.search(workload, expected, warm, linear)));
      if (found.length === 0) {
        const fallbacks = FALLBACKS.map((setting) => this.entrant(workload, setting, warm));
        found.push(
          FALLBACKS[fallbacks.indexOf(await cheapest(fallbacks, { ...expected, tolerance: CASADI_ALLOWANCE }))],
        );
      }
      writeFileSync(path, JSON.stringify(found));
    }
    const settings: Transcription[] = JSON.parse(readFileSync(path, "utf8"));
    return settings.map((setting) => this.entrant(workload, setting, warm));
  }

  private async search(
    workload: Workload,
    expected: Expected,
    warm: boolean,
    linear: boolean,
  ): Promise<Transcription[]> {
    const first = async (ladder: Transcription[], isWarm: boolean): Promise<Transcription> => {
      const entrants = ladder.map((setting) => this.entrant(workload, setting, isWarm));
      return ladder[entrants.indexOf(await cheapest(entrants, expected))];
    };
    const grids = INTERVALS.map((intervals) => ({ intervals, linear, tolerance: Math.min(...TOLERANCES) }));
    if (!(await passes(this.entrant(workload, grids[grids.length - 1], false), expected))) return [];
    // One cold solve rules out most grids before a batch is spent on them.
    const forOne = await first(grids, false);
    const grid = warm ? await first(grids.slice(grids.indexOf(forOne)), true) : forOne;
    const tolerances = TOLERANCES.map((tolerance) => ({ ...grid, tolerance }));
    return [await first(tolerances, warm)];
  }

  private entrant(workload: Workload, setting: Transcription, warm: boolean): Entrant {
    const system = controlSystem(workload);
    const code = writeGenerated(".py", `import casadi\n\n${printSystem(system, PYTHON)}`);
    const { values } = workload;
    const request = { ...setting, warm, values, code, shape: system.shape, constants: hoisted(system).length };
    const { intervals, linear, tolerance } = setting;
    return {
      name: CASADI,
      setting: `${intervals} ${linear ? "linear" : "constant"} pieces, tol ${tolerance.toExponential()}`,
      rows: warm ? values.length : 1,
      run: async () => {
        this.child.stdin.write(`${JSON.stringify(request)}\n`);
        const { done, value } = await this.replies.next();
        const reply = done ? { failure: "Python ended" } : JSON.parse(value);
        if (reply.failure) throw new Error(reply.failure);
        return reply;
      },
    };
  }
}

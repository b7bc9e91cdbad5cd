import { readFileSync, writeFileSync } from "node:fs";
import { projectPath } from "../harness/files.js";
import { type Entrant, type Expected, errorOf } from "../harness/race.js";
import type { Settings } from "../harness/suite.js";
import type { Workload } from "../harness/workloads.js";
import { Python } from "./python.js";

export const CASADI = "CasADi + Ipopt";

/** The search is slow and does not depend on ecosweep, so its outcome is kept here. */
const STORE = projectPath("bench/peers/casadi-settings.json");
/** Multiples of five, which makes the lag of delayed-toxicant a whole number of intervals. */
const INTERVALS = [10, 15, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 640, 1000, 1600];
const TOLERANCES = [1e-7, 1e-5, 1e-4, 1e-3, 1e-2];
const FORMS = [
  { stages: 0, pieces: "linear" },
  { stages: 0, pieces: "constant" },
  { stages: 2, pieces: "linear" },
  { stages: 2, pieces: "linear", floored: true },
] as const;
/** The seconds that Ipopt is given for one solve. */
export const PATIENCE = 20;
/** A ladder ends after this many failures in a row. */
const MOST_FAILURES = 3;

interface Transcription {
  /** Gauss points on each interval, or 0 for multiple shooting with RK4. */
  readonly stages: number;
  readonly pieces: "constant" | "linear";
  /** Whether populations are bounded below by zero, which costs time but can keep Ipopt from straying. */
  readonly floored?: boolean;
  readonly intervals: number;
  readonly tolerance: number;
  readonly guess: "idle" | "middle";
  readonly barrier: "monotone" | "adaptive";
  /** Whether the program is expanded to scalar operations: slower to build, and faster to run. A reused one always is. */
  readonly expand: boolean;
}

interface Trial {
  readonly setting: Transcription;
  readonly seconds: number;
  /** Infinite if Ipopt failed. */
  readonly error: number;
}

const python = new Python("ipopt.py");

function entrantOf(
  { model, varied, values }: Workload,
  expected: Expected,
  setting: Transcription,
  warm: boolean,
): Entrant {
  const { stages, pieces, intervals, tolerance, barrier } = setting;
  const request = { model, varied, values, setting, warm, size: expected.rows[0][0], patience: PATIENCE };
  const scheme = stages > 0 ? "collocation" : "shooting";
  return {
    name: CASADI,
    setting: `${scheme}, ${intervals} ${pieces} pieces, tol ${tolerance.toExponential()}, ${barrier} barrier`,
    rows: warm ? values.length : 1,
    run: () => python.ask(request),
  };
}

/**
 * CasADi at the cheapest setting that gives the expected answers. If none does, it runs at its most accurate one, and
 * its error is let pass: that time is less than it would need. Nothing, if Ipopt solves the problem at no setting.
 */
export async function casadi(
  workload: Workload,
  expected: Expected,
  warm: boolean,
  settings: Settings,
): Promise<Entrant[]> {
  const key = `${workload.name}, ${warm ? "warm" : "cold"}`;
  const read = (): Record<string, { setting: Transcription; passes: boolean } | null> =>
    JSON.parse(readFileSync(STORE, "utf8"));
  if (settings.search || !(key in read())) {
    const best = await search(workload, expected, warm);
    const found = best ? { setting: best.setting, passes: best.error <= expected.tolerance } : null;
    writeFileSync(STORE, `${JSON.stringify({ ...read(), [key]: found }, null, 2)}\n`);
  }
  const stored = read()[key];
  return stored ? [{ ...entrantOf(workload, expected, stored.setting, warm), fallsShort: !stored.passes }] : [];
}

/** For each form the coarsest grid that passes; then, for the best of them, one option after another. */
async function search(workload: Workload, expected: Expected, warm: boolean): Promise<Trial | undefined> {
  let best: Trial | undefined;
  const passes = (trial?: Trial): boolean => trial !== undefined && trial.error <= expected.tolerance;
  const attempt = async (setting: Transcription): Promise<Trial> => {
    const { run, rows = 1, setting: text } = entrantOf(workload, expected, setting, warm);
    const { seconds, error } = await Promise.resolve(run(rows)).then(
      (batch) => ({ seconds: batch.seconds, error: errorOf(batch, rows, expected) }),
      ({ seconds = PATIENCE }) => ({ seconds, error: Infinity }),
    );
    const trial = { setting, seconds, error };
    console.error(`${workload.name}: ${text}: ${seconds.toPrecision(2)} s, error ${trial.error.toExponential(1)}`);
    const isBetter = passes(best)
      ? passes(trial) && seconds < (best as Trial).seconds
      : trial.error < (best?.error ?? Infinity);
    if (isBetter) best = trial;
    return trial;
  };
  for (const form of FORMS) {
    let failures = 0;
    for (let rung = 0; rung < INTERVALS.length; rung++) {
      const intervals = INTERVALS[rung];
      const setting = { ...form, intervals, tolerance: TOLERANCES[0], barrier: "monotone", expand: false } as const;
      let trial = await attempt({ ...setting, guess: "idle" });
      if (trial.error === Infinity && trial.seconds < PATIENCE / 2)
        trial = await attempt({ ...setting, guess: "middle" });
      // Grids too coarse to run at all fail at once, and do not count.
      failures = trial.error < Infinity ? 0 : failures + Number(trial.seconds > 1);
      const limit = passes(best) ? (best as Trial).seconds : PATIENCE / 2;
      if (passes(trial) || failures >= MOST_FAILURES || (trial.error < Infinity && trial.seconds > limit)) break;
      if (trial.seconds > PATIENCE) break;
      // A rung divides the error by four at best, so the next is unlikely to pass.
      if (trial.error > 8 * expected.tolerance && rung < INTERVALS.length - 2) rung++;
    }
  }
  if (!passes(best)) return best;
  // The ladder may have skipped a rung that passes after all.
  const coarser = INTERVALS[INTERVALS.indexOf((best as Trial).setting.intervals) - 1];
  if (coarser) await attempt({ ...(best as Trial).setting, intervals: coarser });
  const changes: Partial<Transcription>[] = warm ? [] : [{ barrier: "adaptive" }, { expand: true }];
  for (const change of changes) await attempt({ ...(best as Trial).setting, ...change });
  for (const tolerance of TOLERANCES.slice(1))
    if (!passes(await attempt({ ...(best as Trial).setting, tolerance }))) break;
  return best;
}

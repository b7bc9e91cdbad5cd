import type { SweepOptions } from "../../src/index.js";
import { ecosweep, ours, oursFromText, stepLadder } from "../harness/ours.js";
import {
  absent,
  cheapest,
  type Entrant,
  type Expected,
  errorOf,
  type Finish,
  OURS,
  race,
  speedUp,
  standings,
} from "../harness/race.js";
import { OPTIMUM_ERROR, stored, TOLERANCE, trueOptima } from "../harness/reference.js";
import type { Findings, Settings, Suite } from "../harness/suite.js";
import { builtIns, type Workload } from "../harness/workloads.js";
import { C_SKIPPED, TEXTBOOK_C, textbookSweepInC } from "../peers/c.js";
import { CASADI, CASADI_ALLOWANCE, CASADI_SKIPPED, CASADI_VERSION, Casadi } from "../peers/casadi.js";
import { TEXTBOOK, textbookSweep } from "../peers/javascript.js";
import { controlSystem, NO_CONTROL_FORMULA } from "../peers/system.js";

const STEPS = 1000;

export const solve: Suite = {
  name: "solve",
  title: `Batch optimal control, ${STEPS} steps`,
  async run(settings) {
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const applies = "control" in controlSystem(workload).routines;
      const peers = applies ? [await textbookSweep(workload, STEPS), ...textbookSweepInC(workload, STEPS)] : [];
      const entrants = [ours(workload, "solve", { steps: STEPS }), ...peers];
      finishes.push(...(await race(workload.name, entrants, await trueOptima(workload), settings)));
      if (!applies) finishes.push(absent(workload.name, "textbook sweep", NO_CONTROL_FORMULA));
    }
    const targets = [
      speedUp("speed over the textbook sweep in JavaScript", finishes, [TEXTBOOK], 25),
      speedUp("speed over the textbook sweep in scalar C", finishes, [TEXTBOOK_C], 6),
    ];
    return { ...standings(finishes, "ms a solve", 1e3), targets, skipped: C_SKIPPED };
  },
};

/** The least error that the peer's settings reach, which ours must equal. */
async function errorToEqual(peers: readonly Entrant[], expected: Expected): Promise<number> {
  const errors = [];
  for (const { run, rows = 1 } of peers) {
    const batch = await Promise.resolve(run(rows)).catch(() => undefined);
    if (batch) errors.push(errorOf(batch, rows, expected));
  }
  return errors.length > 0 ? Math.max(OPTIMUM_ERROR, Math.min(...errors)) : TOLERANCE;
}

/** As for the peer: the coarsest grid, fixed or refined, and then the loosest tolerance. */
async function cheapestOptions(workload: Workload, expected: Expected): Promise<SweepOptions[]> {
  const first = async (ladder: SweepOptions[]): Promise<SweepOptions> => {
    const entrants = ladder.map((options) => ours(workload, "solve", options));
    return ladder[entrants.indexOf(await cheapest(entrants, expected))];
  };
  const fixed = stepLadder(1024).map((steps) => ({ steps }));
  const refined = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7].map((accuracy) => ({ accuracy }));
  const found = [];
  for (const grid of [await first(fixed), await first(refined)]) {
    found.push(await first([...[1e-2, 1e-3, 1e-4, 1e-5].map((tolerance) => ({ ...grid, tolerance })), grid]));
  }
  return found;
}

/** Python has solved before it is timed, so Node has too, but other models: V8 keeps the code of one that it has seen. */
function others({ name }: Workload): string[] {
  const names = ["toxic-fishery", "sundarbans", "pesticides"].filter((other) => other !== name);
  return names.map((other) => ecosweep.models(other).text);
}

async function againstCasadi(settings: Settings, warm: boolean, what: string, limit: number): Promise<Findings> {
  if (!CASADI_VERSION) return { rows: [], targets: [speedUp(what, [], [], limit)], skipped: [CASADI_SKIPPED] };
  const enter = (workload: Workload, options: SweepOptions, name: string): Entrant =>
    warm ? ours(workload, "solve", options, name) : oursFromText(workload, "solve", options, name, others(workload));
  const finishes: Finish[] = [];
  const casadi = new Casadi();
  try {
    for (const workload of builtIns(settings)) {
      const expected = warm ? await trueOptima(workload) : stored(workload.name, "solve");
      const peers = await casadi.entrants(workload, expected, warm);
      const matched = { ...expected, tolerance: await errorToEqual(peers, expected) };
      const tuned = (await cheapestOptions(workload, matched)).map((options) => enter(workload, options, OURS));
      const entrants = [...tuned, enter(workload, {}, `${OURS}, untuned`), ...peers];
      const checks = [
        ...tuned.map(() => matched),
        expected,
        ...peers.map(() => ({ ...expected, tolerance: CASADI_ALLOWANCE })),
      ];
      finishes.push(...(await race(workload.name, entrants, checks, { ...settings, rounds: fewer(settings) })));
    }
  } finally {
    casadi.close();
  }
  return { ...standings(finishes, "ms a solve", 1e3), targets: [speedUp(what, finishes, [CASADI], limit)] };
}

/** The peer's samples are long. */
function fewer({ rounds }: Settings): number {
  return Math.ceil(rounds / 2);
}

export const warmStarted: Suite = {
  name: "casadi",
  title: "Batch optimal control, at the peer's accuracy or better",
  run: (settings) => againstCasadi(settings, true, "speed over CasADi + Ipopt, warm-started", 50),
};

export const oneSolve: Suite = {
  name: "one-solve",
  title: "One solve, from model text to answer",
  run: (settings) => againstCasadi(settings, false, "speed over CasADi + Ipopt, build and solve", 30),
};

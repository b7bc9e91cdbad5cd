import { cheapest, GRIDS } from "../harness/ladders.js";
import { ours } from "../harness/ours.js";
import { absent, type Entrant, type Expected, type Finish, OURS, race } from "../harness/race.js";
import { trueOptima } from "../harness/reference.js";
import { geometricMean, inverted, speedUps, standings, worst } from "../harness/standings.js";
import type { Suite } from "../harness/suite.js";
import { builtIns, VARIED, type Workload } from "../harness/workloads.js";
import { C_SKIPPED, TEXTBOOK_C, textbookSweepInC } from "../peers/c.js";
import { CASADI, casadi } from "../peers/casadi.js";
import { type SweepSetting, TEXTBOOK, textbookSweeps } from "../peers/javascript.js";
import { pythonLacks } from "../peers/python.js";
import { controlSystem, NO_CONTROL_FORMULA } from "../peers/system.js";

/** An objective is flat at its optimum, so it passes long before the controls settle as far as ours do by default. */
const SETTLED = 1e-6;
const TEXTBOOK_SETTLED = `${TEXTBOOK}, controls to 1e-6`;
const STOPS = [1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5, SETTLED];

/** On its coarsest grid that passes, and then with its loosest stopping rule. */
async function textbookEntrants(workload: Workload, expected: Expected): Promise<Entrant[]> {
  const sweepAt = await textbookSweeps(workload);
  const first = async (ladder: readonly SweepSetting[]): Promise<SweepSetting> => {
    const entrants = ladder.map(sweepAt);
    return ladder[entrants.indexOf(await cheapest(entrants, expected))];
  };
  const settled = await first(GRIDS.map((steps) => ({ steps, tolerance: SETTLED })));
  const loosest = await first(STOPS.map((tolerance) => ({ ...settled, tolerance })));
  return [sweepAt(loosest), { ...sweepAt(settled), name: TEXTBOOK_SETTLED }, ...textbookSweepInC(workload, loosest)];
}

export const solve: Suite = {
  name: "solve",
  title: "Batch optimal control with default settings, against peers at their cheapest for the same accuracy",
  models: Object.keys(VARIED),
  async run(settings) {
    const lacking = pythonLacks("casadi");
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const expected = await trueOptima(workload);
      const hasFormula = "control" in controlSystem(workload).routines;
      const entrants = [
        ours(workload, "solve"),
        ...(lacking.length > 0 ? [] : await casadi(workload, expected, true, settings)),
        ...(hasFormula ? await textbookEntrants(workload, expected) : []),
      ];
      finishes.push(...(await race(workload.name, entrants, expected, settings)));
      if (!hasFormula) finishes.push(absent(workload.name, TEXTBOOK, NO_CONTROL_FORMULA));
    }
    const over = (peer: string): [string, number][] => speedUps(finishes, [peer]);
    const figures = [
      geometricMean(`Batch solve: speed over ${CASADI}, warm-started`, over(CASADI), { atLeast: 20 }),
      worst(`Batch solve: least speed over ${CASADI}, warm-started`, over(CASADI), { atLeast: 3 }),
      geometricMean("Batch solve: speed over the textbook sweep in JavaScript", over(TEXTBOOK), { atLeast: 8 }),
      geometricMean("Batch solve: the same, when it settles its controls to 1e-6", over(TEXTBOOK_SETTLED), {
        atLeast: 8,
      }),
      geometricMean("Batch solve: speed over the textbook sweep in scalar C", over(TEXTBOOK_C)),
    ];
    return { ...standings(finishes, "Milliseconds a solve", 1e3), figures, skipped: [...lacking, ...C_SKIPPED] };
  },
};

const ONE_START = `${OURS}, one start`;

export const starts: Suite = {
  name: "starts",
  title: "What the default first guesses cost, beside the single idle one",
  models: Object.keys(VARIED),
  async run(settings) {
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const entrants = [ours(workload, "solve"), ours(workload, "solve", { starts: 1 }, ONE_START)];
      finishes.push(...(await race(workload.name, entrants, await trueOptima(workload), settings)));
    }
    const ratios = inverted(speedUps(finishes, [ONE_START]));
    const figures = [
      geometricMean("Batch solve: time with the default starts over one start", ratios),
      worst("Batch solve: most time with the default starts over one start", ratios),
    ];
    return { ...standings(finishes, "Milliseconds a solve", 1e3), figures };
  },
};

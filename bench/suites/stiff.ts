import { readFixture } from "../harness/files.js";
import { cheapestOfEach, toleranceLadders } from "../harness/ladders.js";
import { ours } from "../harness/ours.js";
import { type Finish, race } from "../harness/race.js";
import { answersOf, RUN_TOLERANCE } from "../harness/reference.js";
import { geometricMean, speedUps, standings, worst } from "../harness/standings.js";
import { isWanted, type Suite } from "../harness/suite.js";
import { type Workload, workloadOf } from "../harness/workloads.js";
import { CVODE, cvode, cvodeLacks } from "../peers/c.js";

/** The stiff cases of the tests, each with the parameter that its batches vary. */
const VARIED: Readonly<Record<string, string>> = {
  "robertson-40": "k1",
  "robertson-1e11": "k1",
  hires: "light",
  oregonator: "w",
  "chemostat-low-ks": "D",
  "fast-toxicokinetics": "load",
};

/** CVODE's tolerances for the reference: relative, and absolute far below any final state. */
const TIGHTEST = { rtol: 1e-13, atol: 1e-24 };

function stiffWorkload(name: string): Workload {
  const text = readFixture(`${name}.yaml`);
  // HIRES has no parameters, so its source term is given a name.
  const named = name === "hires" ? `${text.replace("0.0007", "light")}parameters: { light: 0.0007 }\n` : text;
  return workloadOf(name, named, VARIED[name]);
}

export const stiff: Suite = {
  name: "stiff",
  title: "Batches of stiff models with default settings, against CVODE at its cheapest for the same accuracy",
  models: Object.keys(VARIED),
  async run(settings) {
    const skipped = cvodeLacks();
    if (skipped.length > 0) return { skipped };
    const finishes: Finish[] = [];
    for (const name of Object.keys(VARIED).filter((name) => isWanted(settings, name))) {
      const workload = stiffWorkload(name);
      const runner = cvode(workload);
      const run = runner(TIGHTEST.rtol, ...Object.keys(workload.model.states).map(() => TIGHTEST.atol));
      const expected = { ...(await answersOf({ name: CVODE, run }, workload)), tolerance: RUN_TOLERANCE };
      // Each state's absolute tolerance is scaled by its final value, which no user knows beforehand.
      const ladders = toleranceLadders(CVODE, (rtol, atol) =>
        runner(rtol, ...expected.rows[0].map((size) => atol * size)),
      );
      const entrants = [ours(workload, "simulate"), ...(await cheapestOfEach(ladders, expected))];
      finishes.push(...(await race(name, entrants, expected, settings)));
    }
    const ratios = speedUps(finishes, [CVODE]);
    const figures = [
      geometricMean("Stiff batches: speed over CVODE", ratios, { atLeast: 2 }),
      worst("Stiff batches: least speed over CVODE", ratios, { atLeast: 2 }),
    ];
    return { ...standings(finishes, "Microseconds a run", 1e6), figures };
  },
};

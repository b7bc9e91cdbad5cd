import { clocked } from "../harness/clock.js";
import { readFixture } from "../harness/files.js";
import { cheapestOfEach } from "../harness/ladders.js";
import { ecosweep } from "../harness/ours.js";
import { type Entrant, OURS, race } from "../harness/race.js";
import { geometricMean, speedUps, standings } from "../harness/standings.js";
import type { Suite } from "../harness/suite.js";
import { pythonLacks } from "../peers/python.js";
import { SCIPY, scipyLadders } from "../peers/scipy.js";

/** The estimates of beta and gamma, and their tolerance, as in the tests. */
const EXPECTED = { rows: [[1.669226, 0.44345]], tolerance: 2e-5 };

export const fit: Suite = {
  name: "fit",
  title: "The boarding-school fit with default settings, against SciPy's least_squares with LSODA at its cheapest",
  async run(settings) {
    const model = ecosweep.parseModel(readFixture("school.yaml"));
    const rows = readFixture("school.csv").trim().split("\n").slice(1);
    const [time, I] = [0, 1].map((column) => rows.map((row) => Number(row.split(",")[column])));
    const entrant = (name: string, starts?: number): Entrant => ({
      name,
      setting: "with standard errors and profile intervals",
      async run(count) {
        const once = () => ecosweep.fit(model, { data: { time, I }, vary: ["beta", "gamma"], starts }).estimates;
        const { seconds, value } = await clocked(() => Array.from({ length: count }, once));
        return { seconds, answers: value.flatMap(({ beta, gamma }) => [beta.value, gamma.value]) };
      },
    });
    const skipped = pythonLacks("scipy");
    const peers = skipped.length > 0 ? [] : await cheapestOfEach(scipyLadders(time, I), EXPECTED);
    const finishes = await race(
      "school",
      [entrant(OURS), entrant(`${OURS}, one start`, 1), ...peers],
      EXPECTED,
      settings,
    );
    const figures = Object.values(SCIPY).map((peer) =>
      geometricMean(`Fitting: speed over ${peer}`, speedUps(finishes, [peer]), { atLeast: 10 }),
    );
    return { ...standings(finishes, "Milliseconds a fit, once compiled", 1e3), figures, skipped };
  },
};

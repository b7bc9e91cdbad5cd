import { cheapestOfEach } from "../harness/ladders.js";
import { ours } from "../harness/ours.js";
import { absent, type Finish, race } from "../harness/race.js";
import { RUN_TOLERANCE, trueRuns } from "../harness/reference.js";
import { geometricMean, inverted, speedUps, standings, worst } from "../harness/standings.js";
import { isWanted, type Suite } from "../harness/suite.js";
import { builtIns, transcendental, VARIED } from "../harness/workloads.js";
import { adaptiveLadders } from "../peers/adaptive.js";
import { C_SKIPPED, DOP853, dop853Ladders, SCALAR_C, scalarRk4, VECTOR_C, vectorRk4 } from "../peers/c.js";
import { INLINED, inlinedRk4 } from "../peers/javascript.js";
import { simulationSystem } from "../peers/system.js";

export const simulate: Suite = {
  name: "simulate",
  title: "Batch simulation with default settings, against peers at their cheapest for the same accuracy",
  models: Object.keys(VARIED),
  async run(settings) {
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const expected = { ...(await trueRuns(workload)), tolerance: RUN_TOLERANCE };
      const hasLag = simulationSystem(workload).shape.lag > 0;
      const ladders = await adaptiveLadders("dopri", workload);
      if (!hasLag) ladders.push(...(await adaptiveLadders("odex", workload)), ...dop853Ladders(workload));
      const entrants = [ours(workload, "simulate"), ...(await cheapestOfEach(ladders, expected))];
      finishes.push(...(await race(workload.name, entrants, expected, settings)));
      if (hasLag) finishes.push(...["odex", DOP853].map((name) => absent(workload.name, name, "has no delays")));
    }
    const overDopri = speedUps(finishes, ["dopri"]);
    const figures = [
      geometricMean("Batch simulation: speed over dopri", overDopri, { atLeast: 6 }),
      worst("Batch simulation: least speed over dopri", overDopri, { atLeast: 2 }),
      geometricMean("Batch simulation: speed over odex", speedUps(finishes, ["odex"])),
      geometricMean(`Batch simulation: speed over ${DOP853}`, speedUps(finishes, [DOP853]), { atLeast: 1.2 }),
    ];
    return { ...standings(finishes, "Microseconds a run", 1e6), figures, skipped: C_SKIPPED };
  },
};

const STEPS = 1000;
const WITH_FUNCTIONS = transcendental();

export const fixedStep: Suite = {
  name: "fixed-step",
  title: `Batch simulation by RK4 on ${STEPS} steps`,
  models: [...Object.keys(VARIED), WITH_FUNCTIONS.name],
  async run(settings) {
    const finishes: Finish[] = [];
    for (const workload of [...builtIns(settings), WITH_FUNCTIONS].filter(({ name }) => isWanted(settings, name))) {
      const entrants = [
        ours(workload, "simulate", { steps: STEPS }),
        await inlinedRk4(workload, STEPS),
        ...scalarRk4(workload, STEPS),
        // The C library has no exp or log for vectors.
        ...(workload === WITH_FUNCTIONS ? [] : vectorRk4(workload, STEPS)),
      ];
      finishes.push(...(await race(workload.name, entrants, await trueRuns(workload), settings)));
    }
    const plain = finishes.filter(({ model }) => model !== WITH_FUNCTIONS.name);
    const others = finishes.filter(({ model }) => model === WITH_FUNCTIONS.name);
    const overVectors = inverted(speedUps(plain, [VECTOR_C]));
    const figures = [
      geometricMean("Fixed-step RK4: speed over inlined JavaScript", speedUps(plain, [INLINED])),
      geometricMean("Fixed-step RK4: speed over scalar C", speedUps(plain, [SCALAR_C])),
      geometricMean("Fixed-step RK4: our time over that of C with 128-bit vectors", overVectors, { atMost: 1.3 }),
      geometricMean("Fixed-step RK4 with exp, log and pow: speed over scalar C", speedUps(others, [SCALAR_C])),
    ];
    return { ...standings(finishes, "Nanoseconds a step", 1e9 / STEPS), figures, skipped: C_SKIPPED };
  },
};

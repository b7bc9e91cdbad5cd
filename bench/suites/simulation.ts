import { ours, stepLadder, toleranceLadder } from "../harness/ours.js";
import { absent, cheapest, type Finish, OURS, race, secondsOf, speedUp, standings } from "../harness/race.js";
import { trueRuns } from "../harness/reference.js";
import { ceiling, type Suite } from "../harness/suite.js";
import { builtIns, transcendental, type Workload, workloadOf } from "../harness/workloads.js";
import { adaptiveLadders } from "../peers/adaptive.js";
import { C_SKIPPED, SCALAR_C, scalarRk4, VECTOR_C, vectorRk4 } from "../peers/c.js";
import { CALLBACK, callbackRk4, INLINED, inlinedRk4 } from "../peers/javascript.js";
import { simulationSystem } from "../peers/system.js";

const STEPS = 1000;
const EQUAL_ERROR = 1e-6;

export const simulate: Suite = {
  name: "simulate",
  title: `Batch simulation, ${STEPS} steps`,
  async run(settings) {
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const entrants = [
        ours(workload, "simulate", { steps: STEPS }),
        await callbackRk4(workload, STEPS),
        await inlinedRk4(workload, STEPS),
        ...scalarRk4(workload, STEPS),
        ...vectorRk4(workload, STEPS),
      ];
      finishes.push(...(await race(workload.name, entrants, await trueRuns(workload), settings)));
    }
    const vectors = speedUp("our time over that of C with 128-bit vectors", finishes, [VECTOR_C], 1.2);
    const targets = [
      speedUp("speed over JavaScript with an in-place callback", finishes, [CALLBACK], 6),
      speedUp("speed over inlined JavaScript", finishes, [INLINED]),
      speedUp("speed over scalar C", finishes, [SCALAR_C], 2),
      { ...vectors, measured: 1 / vectors.measured, relation: "<=" as const },
    ];
    return { ...standings(finishes, "ns a step", 1e9 / STEPS), targets, skipped: C_SKIPPED };
  },
};

export const equalError: Suite = {
  name: "equal-error",
  title: `Batch simulation, each at its cheapest setting for an error of ${EQUAL_ERROR.toExponential()}`,
  async run(settings) {
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const expected = { ...(await trueRuns(workload)), tolerance: EQUAL_ERROR };
      const hasLag = simulationSystem(workload).shape.lag > 0;
      const ladders = [
        stepLadder(4096).map((steps) => ours(workload, "simulate", { steps })),
        toleranceLadder(8).map((accuracy) => ours(workload, "simulate", { accuracy })),
        [ours(workload, "simulate", {}, `${OURS}, untuned`)],
        ...(await adaptiveLadders("dopri", workload, toleranceLadder(11))),
        ...(hasLag ? [] : await adaptiveLadders("odex", workload, toleranceLadder(11))),
      ];
      const entrants = [];
      for (const ladder of ladders) entrants.push(await cheapest(ladder, expected));
      finishes.push(...(await race(workload.name, entrants, expected, settings)));
      if (hasLag) finishes.push(absent(workload.name, "odex", "has no delays"));
    }
    const targets = [speedUp("speed over the faster of dopri and odex", finishes, ["dopri", "odex"], 5)];
    return { ...standings(finishes, "µs a run", 1e6), targets };
  },
};

export const functions: Suite = {
  name: "functions",
  title: `A model with exp, log and pow, ${STEPS} steps`,
  async run(settings) {
    const workload = transcendental();
    const entrants = [
      ours(workload, "simulate", { steps: STEPS }),
      await inlinedRk4(workload, STEPS),
      ...scalarRk4(workload, STEPS),
    ];
    const finishes = await race(workload.name, entrants, await trueRuns(workload), settings);
    const targets = [speedUp("speed over scalar C, with exp, log and pow", finishes, [SCALAR_C], 1)];
    return { ...standings(finishes, "ns a step", 1e9 / STEPS), targets, skipped: C_SKIPPED };
  },
};

/** Under the higher mortality `m` both species are below the smallest normal number from about half time on. */
function predatorPrey(m: number): Workload {
  const model = {
    states: { x: 3, y: 1 },
    parameters: { m },
    equations: { x: "x*(1 - x/10) - x*y/2 - m*x", y: "x*y/4 - y/2 - m*y" },
    time: { end: 1000 },
    objective: { sense: "maximize" as const, terminal: "x + y" },
  };
  return workloadOf("predator-prey", model, "m");
}

export const extinction: Suite = {
  name: "extinction",
  title: "Populations that die out, beside populations that live",
  async run(settings) {
    const [living, dying] = [predatorPrey(0.1), predatorPrey(2.4)];
    const equilibria = living.values.map((m) => {
      const x = 2 + 4 * m;
      const y = 2 * (1 - x / 10 - m);
      return [x, y, x + y];
    });
    const expected = [equilibria, [[0, 0, 0]]].map((rows) => ({ rows, tolerance: 1e-5, floor: 1 }));
    const names = [OURS, `${OURS}, dying out`];
    const finishes: Finish[] = [];
    const ratios: [string, number][] = [];
    for (const [grid, options] of Object.entries({ "fixed grid": { steps: 32_000 }, "refined grid": {} })) {
      const entrants = [living, dying].map((workload, i) => ours(workload, "simulate", options, names[i]));
      finishes.push(...(await race(grid, entrants, expected, settings)));
      ratios.push([grid, secondsOf(finishes, grid, names[1]) / secondsOf(finishes, grid, names[0])]);
    }
    const targets = [ceiling("time when populations die out, over when they live", 1.5, ratios)];
    return { ...standings(finishes, "µs a run", 1e6), targets };
  },
};

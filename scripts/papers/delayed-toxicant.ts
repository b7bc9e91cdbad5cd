import {
  bifurcations,
  cycles,
  equilibria,
  type Model,
  models,
  persistence,
  simulate,
  steadyState,
} from "../../src/index.js";
import { plotBifurcations, plotPhase, plotTrajectory } from "../../src/plot/index.js";
import {
  adjoints,
  type Claim,
  type Figure,
  family,
  holding,
  n,
  optimum,
  type Paper,
  point,
  succeeded,
  textbookSweep,
} from "./paper.js";

const { model } = models("delayed-toxicant");
const LONGEST_DELAY = 200;
const inEffort = (): ReturnType<typeof bifurcations> =>
  succeeded(bifurcations(model, { set: { tau: 0 }, vary: { E: { from: 4, to: 5 } } }));
const interior = (set: Record<string, number>): ReturnType<typeof holding> =>
  holding(equilibria(model, { set }).equilibria, "x", "T1", "T2");

export function delayedToxicant(): Paper {
  const best = optimum(model);
  const [arc] = best.singularIntervals.E;
  const { maximumSustainableYield: most } = steadyState(model, { yield: "q*E*x" });
  return {
    name: "delayed-toxicant",
    title: "Harvesting under a delayed toxicant (Mishra et al. 2015)",
    source:
      "Mishra, Pathak and Agarwal, _Persistence and Optimal Harvesting of Marine Population Affected with Primary and\n" +
      "Secondary Toxicant_, International Journal of Mathematical Archive 6(10). Fish x are caught with effort E, while\n" +
      "a toxicant T1 turns into another, T2, after a delay tau.",
    assumed: [
      "The initial state (80, 5, 1), and a constant history before it.",
      "The price p = 2, the cost of effort c = 20 and the discount rate 0.05.",
      "The horizon T = 50, where the paper's is infinite.",
      "The values compared in Figures 2 to 4.",
    ],
    claims: [...steadyStates(), ...delays(), ...harvest()],
    results: [
      `The maximum sustainable yield is ${n(most?.yield)}, at E = ${n(most?.controls.E)}.`,
      `Over the finite horizon the optimal revenue is ${n(best.objective, 6)}, against ${n(best.baseline, 6)} at E = 1. The effort is singular from t = ${n(arc.from, 1)} to ${n(arc.to, 3)}.`,
      `The textbook sweep, on 1000 steps, ${textbookSweep(model)}.`,
    ],
    slips: [
      "In the harvest rule, C1 is printed as r/K and should be r\\*x/K, so the rule misses the optimal steady state given above.",
      "Row 3, column 2 of the matrix M1 needs a factor theta.",
    ],
    formulas: adjoints(model),
    figures: figures(),
  };
}

function steadyStates(): Claim[] {
  const [{ state, routhHurwitz }] = interior({ tau: 0 });
  const published = [82.7434, 10.2309, 0.01166];
  const { points } = inEffort();
  const [fold, invasion] = ["fold", "transcritical"].map((type) => points.filter((each) => each.type === type)[0]);
  const pair = interior({ E: 4.7, tau: 0 }).sort((a, b) => a.state.x - b.state.x);
  const [light, heavy] = [1, 4.7].map((E) => persistence(model, { set: { E, tau: 0 } }));
  return [
    {
      claim: "At E = 1 the interior equilibrium is (82.7434, 10.2309, 0.01166), and it is stable without delay.",
      holds:
        Object.values(state).every((value, i) => Math.abs(value - published[i]) < 1e-4) &&
        routhHurwitz.every(({ holds }) => holds),
      finding: `It is ${point(state, 6)}, and passes the Routh-Hurwitz test.`,
    },
    {
      claim: "Without delay, the fish die out for E of 4.74 or more.",
      holds: fold.value <= 4.74 && interior({ E: 4.74, tau: 0 }).length === 0,
      finding: `The last equilibrium with fish vanishes in a fold at E = ${n(fold.value, 6)}, where x = ${n(fold.state.x, 4)}. Extinction is already stable from E = ${n(invasion.value, 6)}.`,
    },
    {
      claim: "The interior equilibrium is unique.",
      holds: pair.length === 1,
      finding: `Between those two efforts there are ${pair.length}: at E = 4.7, x = ${pair.map((each) => n(each.state.x, 4)).join(" and ")}.`,
    },
    {
      claim: "The fish persist whenever an interior equilibrium exists (Theorem 5.1).",
      holds: light.permanent === true && heavy.permanent === true,
      finding: `They ${light.permanent ? "do" : "do not"} at E = 1. At E = 4.7 the outcome ${heavy.multistable ? "depends" : "does not depend"} on the start.`,
    },
  ];
}

function delays(): Claim[] {
  const critical = (
    set: Record<string, number>,
    withFish: boolean,
  ): { value: number | null; frequency: number | null } => {
    const { criticalDelays = [], branches } = bifurcations(model, {
      set,
      vary: { tau: { from: 0, to: LONGEST_DELAY } },
    });
    const matching = criticalDelays.filter(({ branch }) => branches[branch].present.includes("x") === withFish);
    return matching.sort((a, b) => b.state.x - a.state.x)[0];
  };
  const text = ({ value, frequency }: ReturnType<typeof critical>): string =>
    `tau = ${n(value)} (frequency ${n(frequency, 4)})`;
  const lost = [critical({ E: 4.7 }, true), critical({ epsilon: 0.0002 }, true), critical({ E: 5 }, false)];
  const [beyond] = succeeded(cycles(model, { set: { E: 4.7, tau: 27 } })).cycles;
  const usual = critical({}, true);
  const times = Array.from({ length: 4001 }, (_, k) => k / 4);
  const { time, states } = succeeded(simulate(model, { set: { E: 5, tau: 30, "time.end": 1000 }, times }));
  const negative = states.T1.findIndex((value) => value < 0);
  return [
    {
      claim: "At E = 1 no delay destabilises that equilibrium.",
      holds: usual.value === null,
      finding:
        usual.value === null
          ? `No root crosses the axis up to tau = ${LONGEST_DELAY}.`
          : `It is lost at ${text(usual)}.`,
    },
    {
      claim: "Stability holds for all delays in general.",
      holds: lost.every(({ value }) => value === null),
      finding: `At E = 4.7 the upper equilibrium loses it at ${text(lost[0])}; with epsilon = 0.0002 and E = 1, at ${text(lost[1])}. The toxicants oscillate about the fish-free state beyond ${text(lost[2])}. At E = 4.7 and tau = 27 the fish follow a stable cycle of period ${n(beyond.period, 4)}, between ${n(beyond.minimum.x, 3)} and ${n(beyond.maximum.x, 3)}.`,
    },
    {
      claim: "Solutions stay non-negative, with T1 below 200 (Theorems 1 and 2).",
      restsOnOurValues: true,
      holds: negative < 0,
      finding: `At E = 5 and tau = 30, T1 turns negative near t = ${n(time[negative], 2)}, and passes 200 near t = ${n(time[states.T1.findIndex((value) => value > 200)], 2)}.`,
    },
  ];
}

function harvest(): Claim[] {
  const [prompt, delayed] = [0, 20].map((tau) => succeeded(steadyState(model, { set: { tau } })));
  const impatient: Model = { ...model, objective: { ...model.objective, sense: "maximize", discount: 1000 } };
  const limit = succeeded(steadyState(impatient, { set: { tau: 0 } }));
  const breakEven = prompt.bionomicEquilibrium?.state.x ?? Number.NaN;
  const text = ({ state, controls }: typeof prompt): string => `x = ${n(state.x, 6)}, E = ${n(controls.E, 6)}`;
  return [
    {
      claim: "The optimal steady harvest does not involve the delay (eq. 12).",
      holds: Math.abs(prompt.state.x - delayed.state.x) < 1e-6,
      finding: `The delayed costate terms are discounted over the lag. It is ${text(prompt)} at tau = 0, and ${text(delayed)} at tau = 20.`,
    },
    {
      claim: "Heavy discounting drives the stock to where fishing breaks even.",
      holds: Math.abs(limit.state.x / breakEven - 1) < 0.01,
      finding: `At a discount rate of 1000 the optimum is x = ${n(limit.state.x, 4)}; the break-even stock is ${n(breakEven, 4)}.`,
    },
  ];
}

function figures(): Figure[] {
  const varying = (number: number, name: string, values: number[]): Figure => ({
    file: `${number}`,
    caption: `Figure ${number}: several values of ${name}.`,
    draw: () => family(model, { task: "simulate", vary: { [name]: values } }, ["states"]),
  });
  return [
    {
      file: "1",
      caption: "Figure 1: the approach to equilibrium at E = 1.",
      draw: () => plotTrajectory(simulate(model, { set: { "time.end": 100 } })),
    },
    varying(2, "E", [1, 2, 3, 4, 4.74]),
    varying(3, "Q0", [10, 30, 50, 70]),
    varying(4, "theta", [0.01, 0.1, 0.5, 1]),
    ...[20, 30].map((tau) => ({
      file: `5-tau-${tau}`,
      caption: `Figure 5: x against T1 at tau = ${tau}.`,
      draw: () =>
        plotPhase(model, {
          set: { tau, "time.end": 300 },
          show: ["T1", "x"],
          equilibria: interior({ tau }),
          width: 560,
        }),
    })),
    {
      file: "effort",
      caption: "Not in the paper: the equilibria as effort rises, without delay.",
      draw: () => plotBifurcations(inEffort()),
    },
    {
      file: "optimum",
      caption: "Not in the paper: the optimal effort over the finite horizon, against E = 1.",
      draw: () => plotTrajectory(optimum(model), { baseline: simulate(model) }),
    },
  ];
}

import { bifurcations, cycles, derive, equilibria, models, simulate, strategies } from "../../src/index.js";
import { plotBifurcations, plotPhase, plotStrategies, plotTrajectory } from "../../src/plot/index.js";
import {
  adjoints,
  type Claim,
  controlLaws,
  type Figure,
  family,
  holding,
  n,
  optimum,
  type Paper,
  point,
  roots,
  succeeded,
  textbookSweep,
} from "./paper.js";

const { model } = models("sundarbans");
const inConversion = (): ReturnType<typeof bifurcations> =>
  bifurcations(model, { vary: { e: { from: 0.25, to: 0.5 } }, cycles: true });
const LONG = { "time.end": 200 };

export function sundarbans(): Paper {
  const { jacobian } = derive(model);
  return {
    name: "sundarbans",
    title: "Deer and tigers in the Sundarbans (Hasan et al. 2019)",
    source:
      "Hasan, Biswas and Uddin, _An Ecological Model for Sustainable Wildlife Management of the Sundarbans' Eco-system\n" +
      "Based on Optimal Control Theory_, doi:10.28919/cmbn/4058. Tigers x2 hunt deer x1, of which a share m has a\n" +
      "refuge; u1, u2 and u3 counter poaching, floods and toxicity.",
    assumed: [
      "Every parameter but m, the initial state and the horizon: the paper has no table of values. The verdicts below are for ours.",
      "The objective, which is inferred from the paper's optimality conditions.",
      "The refuge shares compared in Figure 10.",
    ],
    claims: [...steadyStates(), ...longRun(), ...hopf(), ...control()],
    results: [`The textbook sweep, on 1000 steps, ${textbookSweep(model)}.`],
    slips: [
      "The Jacobian's J11 is short of a term -tau1, and the first term of J21 of a factor -e\\*a.",
      "The Hamiltonian adds the control costs where it should subtract them, drops the factor a from its denominators, and brings in d1, d2 and h, which the model lacks. The adjoint equations repeat these slips and add others.",
    ],
    formulas: [`J11 = ${jacobian.x1.x1}`, `J21 = ${jacobian.x2.x1}`, ...adjoints(model), ...controlLaws(model)],
    figures: figures(),
  };
}

function steadyStates(): Claim[] {
  const found = equilibria(model).equilibria;
  const [origin] = holding(found);
  const [both] = holding(found, "x1", "x2");
  const [preyFree] = holding(equilibria({ ...model, signed: ["x2"] }).equilibria, "x2");
  return [
    {
      claim: "There are four equilibria, one of them without deer.",
      holds: found.length === 4,
      finding: `${found.length} are non-negative. The one without deer has x2 = ${n(preyFree.state.x2)}.`,
    },
    {
      claim: "Linearising shows the origin to be a saddle.",
      holds: origin.type === "saddle",
      finding: `Predation is 0/0 there, so the field is ${origin.type} and linearising decides nothing.`,
    },
    {
      claim: "Deer and tigers can coexist at a stable equilibrium.",
      holds: both.stable === true,
      finding: `At e = 0.4 it is ${point(both.state)}, with eigenvalues ${roots(both)}.`,
    },
  ];
}

function longRun(): Claim[] {
  const [usual, ...greedy] = [0.4, 0.47, 0.55].map((e) => simulate(model, { set: { e, "time.end": 1000 } }).final);
  const lost = greedy.every(({ x1, x2 }) => x1 + x2 < 1e-6);
  return [
    {
      claim: "In the long run x1 stays below 1.",
      restsOnOurValues: true,
      holds: usual.x1 < 1,
      finding: `It tends to ${n(usual.x1)}.`,
    },
    {
      claim: "Both species are permanent under the condition of Theorem 2.3.1, which e = 0.47 and e = 0.55 meet.",
      restsOnOurValues: true,
      holds: !lost,
      finding: `At both values deer and tigers ${lost ? "have fallen below 1e-6" : "are still present"} by t = 1000.`,
    },
  ];
}

function hopf(): Claim[] {
  const { points, cycleBranches = [] } = succeeded(inConversion());
  const [found] = points.filter(({ type }) => type === "hopf");
  const [born] = cycleBranches;
  const isStable = born.stable.includes(true);
  const [example] = succeeded(cycles(model, { set: { e: 0.455 } })).cycles;
  return [
    {
      claim: "Coexistence loses its stability in a Hopf bifurcation as e rises.",
      holds: found.changesStability,
      finding: `It does so at e = ${n(found.value, 6)}, with frequency ${n(found.frequency, 6)}.`,
    },
    {
      claim:
        "The printed formulas place it, and give its crossing speed; with our values they come to -0.092 and 0.298.",
      restsOnOurValues: true,
      holds: Math.abs(found.value + 0.092) < 1e-3,
      finding: `The point is as above. The speed is ${n(found.crossingSpeed, 4)}, since the equilibrium itself moves with e.`,
    },
    {
      claim: "A small stable cycle is born there.",
      restsOnOurValues: true,
      holds: isStable,
      finding: `The first Lyapunov coefficient is ${n(found.lyapunovCoefficient, 3)}, so the bifurcation is ${found.supercritical ? "super" : "sub"}critical. Its cycles are ${isStable ? "stable" : "unstable"}, and last until e = ${n(born.values.at(-1), 4)}. At e = 0.455 the period is ${n(example.period)}, and a disturbance grows ${n(example.multipliers[0].re, 3)}-fold in each.`,
    },
  ];
}

function control(): Claim[] {
  const ranked = succeeded(strategies(model)).strategies;
  const listed = ranked.map(({ controls, objective }) => `${controls.join(" + ") || "none"} ${n(objective)}`);
  return [
    {
      claim: "A pair of controls does better than all three.",
      holds: ranked[0].controls.length === 2,
      finding: `Three can always leave one idle. Objectives, best first: ${listed.join("; ")}.`,
    },
  ];
}

function figures(): Figure[] {
  const subsets = [["u1"], ["u2"], ["u3"], ["u1", "u2"], ["u1", "u3"], ["u2", "u3"], ["u1", "u2", "u3"]];
  return [
    {
      file: "1-time",
      caption: "Figure 1: the run from (2.5, 1.2).",
      draw: () => plotTrajectory(simulate(model, { set: LONG })),
    },
    { file: "1-phase", caption: "Figure 1: its phase portrait.", draw: () => plotPhase(model, { set: LONG }) },
    {
      file: "2",
      caption: "Figure 2: the Hopf bifurcation in e, with the cycles that are born there.",
      draw: () => plotBifurcations(inConversion()),
    },
    ...subsets.map((controls) => ({
      file: controls.join("-"),
      caption: `Figures 3 to 9: ${controls.join(" + ")}, against no control.`,
      draw: () =>
        plotTrajectory(optimum(model, { controls }), { baseline: simulate(model), show: ["states", ...controls] }),
    })),
    {
      file: "strategies",
      caption: "Not in the paper: those strategies side by side.",
      draw: () => plotStrategies(strategies(model)),
    },
    {
      file: "10",
      caption: "Figure 10: the optimum for several refuge shares m.",
      draw: () => family(model, { vary: { m: [0.021, 0.1, 0.3, 0.5] } }),
    },
  ];
}

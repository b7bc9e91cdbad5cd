import { equilibria, type Model, models, persistence, simulate } from "../../src/index.js";
import { plotInfluences, plotTrajectory } from "../../src/plot/index.js";
import {
  adjoints,
  at,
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

const { model } = models("toxic-fishery");
const asPrinted: Model = { ...model, objective: { sense: "minimize", running: "A*Y + B*u^2/2" } };
const finalUnder = (set: Record<string, number>): Record<string, number> => succeeded(simulate(model, { set })).final;

export function toxicFishery(): Paper {
  const best = optimum(model);
  return {
    name: "toxic-fishery",
    title: "Harvested fish under a toxicant (Noboth et al. 2020)",
    source:
      "Noboth, Massawe, Makinde and Lathika, _Modelling and Optimal Control of Toxicants on Fish Population with\n" +
      "Harvesting_, doi:10.23880/jenr-16000220. Prey X and predators Y are fished and poisoned; the control u cleans up.",
    assumed: [
      "The weights A = 1 and B = 250, and the horizon T = 5.",
      "The objective. The built-in rewards X + Y, which is the aim that the paper states; its eq. 27 charges for Y.",
    ],
    claims: [...dynamics(), ...control()],
    results: [
      `With fish rewarded, the control holds a plateau of ${n(at(best.time, best.controls.u, 2.5), 3)}. The objective falls from ${n(best.baseline, 6)} to ${n(best.objective, 6)}, and the final prey rises from ${n(finalUnder({}).X)} to ${n(best.final.X)}.`,
      `The textbook sweep, on 1000 steps, ${textbookSweep(model)}.`,
    ],
    slips: [
      "Eq. 35 carries a surplus minus sign, which eq. 36 does not inherit.",
      "Write M for mu + c2\\*E. Eq. 19 then needs -alpha\\*M for M in its linear coefficient, and gamma2\\*k^2\\*(c1\\*E - r) - alpha\\*k\\*M as its constant term.",
    ],
    formulas: [...adjoints(model), ...controlLaws(model)],
    figures: figures(),
  };
}

function dynamics(): Claim[] {
  const { positivity, bounds } = persistence(model);
  const found = equilibria(model).equilibria;
  const [preyOnly] = holding(found, "X");
  const [preyFree] = holding(equilibria({ ...model, signed: ["Y"] }).equilibria, "Y");
  const [slow, fast] = [0.8, 2.5].map((r) => finalUnder({ r }).X);
  const idle = finalUnder({});
  return [
    {
      claim: "Populations stay non-negative and bounded.",
      holds: positivity.holds && Number.isFinite(bounds.X.max + bounds.Y.max),
      finding: `No rate is negative where its population is zero, and the sampled runs end with X at most ${n(bounds.X.max, 4)}.`,
    },
    {
      claim: "There are four steady states.",
      holds: found.length === 4,
      finding: `With Table 1, ${found.length} are non-negative: the origin, a ${holding(found)[0].type}, and ${point(preyOnly.state, 6)}, a ${preyOnly.type}. The prey-free one lies at ${point(preyFree.state)}, with eigenvalues ${roots(preyFree, 5)}.`,
    },
    {
      claim: "Without control the prey declines.",
      holds: idle.X < 60,
      finding: `It grows from 60 to ${n(idle.X)}.`,
    },
    {
      claim: "A higher growth rate r leaves less prey (Figure 3).",
      restsOnOurValues: true,
      holds: fast < slow,
      finding: `X(5) is ${n(slow, 4)} at r = 0.8 and ${n(fast, 4)} at r = 2.5.`,
    },
  ];
}

function control(): Claim[] {
  const largest = Math.max(...optimum(asPrinted).controls.u);
  const [none, full] = [0, 1].map((u) => finalUnder({ u }).Y);
  const [cleaned] = holding(equilibria(model, { set: { u: 1 } }).equilibria, "X");
  return [
    {
      claim: "Minimising eq. 27 gives the controlled curves of Figures 6 and 7.",
      restsOnOurValues: true,
      holds: largest > 1e-6,
      finding: `That objective counts predators as a cost, and its optimal control never exceeds ${n(largest)}.`,
    },
    {
      claim: "Control rescues the predator.",
      holds: cleaned.stable === false,
      finding: `Y(5) is ${n(none, 4)} at u = 0 and ${n(full, 4)} at u = 1. Even at u = 1 a rare predator grows at the rate ${n(cleaned.eigenvalues[0].re, 3)}.`,
    },
  ];
}

function figures(): Figure[] {
  const varying = (number: number, name: string, values: number[]): Figure => ({
    file: `${number}`,
    caption: `Figure ${number}: two values of ${name}, without control.`,
    draw: () => family(model, { task: "simulate", vary: { [name]: values } }),
  });
  return [
    { file: "1", caption: "Figure 1: what acts on what.", draw: () => plotInfluences(model) },
    {
      file: "2",
      caption: "Figure 2: prey, predators and the optimal control.",
      draw: () => plotTrajectory(optimum(model)),
    },
    varying(3, "r", [0.8, 2.5]),
    varying(4, "alpha", [0.1, 0.78]),
    varying(5, "gamma1", [0.0008, 0.002]),
    {
      file: "6-7",
      caption: "Figures 6 and 7: prey and predators, with and without control.",
      draw: () => plotTrajectory(optimum(model), { baseline: simulate(model), show: ["states"] }),
    },
  ];
}

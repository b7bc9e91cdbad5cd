import { bifurcations, equilibria, type Model, models } from "../../src/index.js";
import { plotPhase } from "../../src/plot/index.js";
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
  succeeded,
  textbookSweep,
} from "./paper.js";

const { model } = models("pesticides");
const asPrinted: Model = {
  ...model,
  definitions: {
    ...model.definitions,
    K: "K0 - b11*Pw1/(1 + b12*Pw2) - b21*Pw2/(1 + b22*Pw2) - b31*Ps1/(1 + b32*Ps2) - b41*Ps2/(1 + b42*Ps2)",
  },
};
/** Makes each of the four emission rates equal to Q. */
const EQUAL_RATES = { Q1: 1, Q2: 1, Q3: 1, Q4: 1 };

export function pesticides(): Paper {
  const best = optimum(model, { accuracy: 1e-8 });
  return {
    name: "pesticides",
    title: "Fish and two pesticides (Achema et al. 2022)",
    source:
      "Achema, Okuonghae and Alhassan, _A mathematical model for assessing the impact of dual-level toxicity on aquatic\n" +
      "biospecies and its optimal control analysis_, doi:10.3934/mmc.2022012. Fish F take up two pesticides from water\n" +
      "and sediment; u1 cuts emission and u2 cuts uptake.",
    assumed: [
      "The horizon T = 100, and the bounds 0 and 1 on both controls.",
      "The meaning of Q. It is tried both as a multiplier of the four tabulated emission rates and as their common value.",
      "The values compared in Figures 4 to 17: once, five times and twenty times the tabulated one. That Figures 12 and 14 vary Q1 and Q3 is inferred from their neighbours.",
      "Two indices in the carrying capacity K, where the built-in has b12\\*Pw1 and b32\\*Ps1 as most of the paper's adjoint terms do.",
    ],
    claims: [...steadyStates(), hopf()],
    results: [
      `The two controls lower the objective from ${n(best.baseline, 7)} to ${n(best.objective, 7)}.`,
      `The optimal u1 stops all emission until t = ${n(best.time[best.controls.u1.findIndex((u) => u < 1 - 1e-6)], 2)}, which is why the curves of Figures 12 to 15 almost coincide.`,
      `The indices in K matter little: the optimum is ${n(best.objective, 8)}, against ${n(optimum(asPrinted, { accuracy: 1e-8 }).objective, 8)} as printed.`,
      `The textbook sweep, on 1000 steps, ${textbookSweep(model)}.`,
    ],
    slips: [
      "Where the paper writes Cf6 and Cf7 it means Cf1 and Cf2.",
      "The first costate is missing from the term 2\\*r0\\*F/K of eq. 3.3a, and its terms in eq. 3.3f and 3.3g have the wrong sign.",
    ],
    formulas: [...adjoints(model), ...controlLaws(model)],
    figures: figures(),
  };
}

function steadyStates(): Claim[] {
  const stable = (set: Record<string, number>): Record<string, number> =>
    equilibria(model, { set }).equilibria.filter((each) => each.stable)[0].state;
  const fish = [stable({}).F, stable({ r0: 0.9 }).F, stable({ ...EQUAL_RATES, Q: 80 }).F];
  const clean = stable({ Q: 0 });
  const [{ state: fishFree }] = holding(equilibria(model).equilibria, "Pw1", "Pw2", "Ps1", "Ps2");
  return [
    {
      claim: "Without emission there is an equilibrium free of pesticide.",
      holds: Object.values(clean).filter((value) => value !== 0).length === 1,
      finding: `It is ${point(clean)}, and stable.`,
    },
    {
      claim: "The fish-free equilibrium has the printed Pw1, 0.49401.",
      holds: Math.abs(fishFree.Pw1 - 0.49401) < 1e-5,
      finding: `Pw1 = ${n(fishFree.Pw1)}.`,
    },
    {
      claim: "It has the printed Pw2, 0.00023.",
      holds: Math.abs(fishFree.Pw2 - 0.00023) < 1e-5,
      finding: `Pw2 = ${n(fishFree.Pw2)}.`,
    },
    {
      claim: "Fish settle above the carrying capacity K0 = 1000.",
      restsOnOurValues: true,
      holds: fish.some((level) => level > 1000),
      finding: `They settle at ${n(fish[0], 6)} for r0 = 0.4, at ${n(fish[1], 6)} for r0 = 0.9, and at ${n(fish[2])} when all four emission rates are 80.`,
    },
  ];
}

function hopf(): Claim {
  const diagrams = [0.4, 0.9].flatMap((r0) =>
    [{}, EQUAL_RATES].map((rates) =>
      succeeded(bifurcations(model, { set: { r0, ...rates }, vary: { Q: { from: 0.01, to: 1000 } }, cycles: true })),
    ),
  );
  const count = diagrams.flatMap(({ points }) => points).filter(({ type }) => type === "hopf").length;
  const branches = diagrams.flatMap(({ cycleBranches = [] }) => cycleBranches);
  const withFish = diagrams.flatMap(({ branches }) => branches).filter(({ present }) => present.includes("F"));
  const leading = Math.max(...withFish.flatMap(({ growthRate }) => [...growthRate]));
  return {
    claim: "Rising emission brings a Hopf bifurcation.",
    restsOnOurValues: true,
    holds: count > 0,
    finding: `Continuation from Q = 0.01 to 1000, at both r0 and under both meanings of Q, meets ${count} Hopf points and ${branches.length} branches of cycles. With fish present, the largest real part of any eigenvalue is ${n(leading, 2)}.`,
  };
}

/** Each figure's parameter, and the states that it acts on. */
// biome-ignore format: a table
const VARIED = [
  ["theta_w1", "Pw1", "Pw2"], ["theta_s1", "Ps1", "Ps2"], ["phi_w1", "Pw1", "Ps1"], ["phi_w2", "Pw2", "Ps2"],
  ["xi_s1", "Ps1", "Pw1"], ["xi_s2", "Ps2", "Pw2"], ["pi_w1", "Pw1", "Cf1"], ["pi_w2", "Pw2", "Cf2"],
  ["Q1", "Pw1", "Cf1"], ["Q2", "Pw2", "Cf2"], ["Q3", "Ps1", "Cf1"], ["Q4", "Ps2", "Cf2"],
  ["delta_w1", "Pw1", "Cf1"], ["v1", "Pw1", "Cf1"],
];

function figures(): Figure[] {
  const starts = [500, 1000, 1500, 2000, 2500, 3000].map((F) => ({ F }));
  return [
    {
      file: "1",
      caption: "Figure 1: fish without control, when all four emission rates equal Q.",
      draw: () => family(model, { task: "simulate", set: EQUAL_RATES, vary: { Q: [0, 20, 40, 60, 80] } }, ["F"]),
    },
    ...["Cf1", "Cf2"].map((uptake, i) => ({
      file: `${i + 2}`,
      caption: `Figure ${i + 2}: fish against ${uptake}, from F(0) = 100 and from 500 to 3000.`,
      draw: () => plotPhase(model, { show: [uptake, "F"], initialStates: starts, width: 560 }),
    })),
    ...VARIED.map(([name, ...states], i) => {
      const values = [1, 5, 20].map((factor) => factor * Number(model.parameters?.[name]));
      return {
        file: `${i + 4}`,
        caption: `Figure ${i + 4}: the optimum as ${name} varies.`,
        draw: () => family(model, { vary: { [name]: values } }, ["F", ...states, "controls"]),
      };
    }),
  ];
}

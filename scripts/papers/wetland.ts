import { equilibria, type Model, models, simulate } from "../../src/index.js";
import { plotTrajectory } from "../../src/plot/index.js";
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

const { model } = models("wetland");
const asPrinted: Model = {
  ...model,
  equations: { ...model.equations, B: "r1*B*(1 - (1 - u1)*B/K1) - gamma*B*F - sigma*B*P" },
};
const CAPPED = { set: { u3_max: 0.9 } };

export function wetland(): Paper {
  const [best, capped] = [optimum(model), optimum(model, CAPPED)];
  const peak = (values: Float64Array): string =>
    n(
      values.reduce((a, b) => Math.max(a, b)),
      3,
    );
  return {
    name: "wetland",
    title: "An invasive plant in a wetland (Issaka et al.)",
    source:
      "Issaka, Makinde and Theuri, _Modelling of Bad Biomass Invasion of a Food Chain Ecosystem with Optimal Control_\n" +
      "(undated). An invader B crowds out native plants G, on which fish F and birds P feed; there are four controls.",
    assumed: [
      "The initial invader B(0) = 1, and the horizon T = 10.",
      "The action of u1. The built-in has it remove the invader, -u1\\*B, as the paper's text says; eq. 11 does not.",
      "The values compared in Figures 1 to 3.",
    ],
    claims: [...steadyStates(), ...control(best)],
    results: [
      `Under all four controls (G, B, F, P) ends at ${point(best.final, 2)}, against ${point(simulate(model).final, 2)} without.`,
      `At u3 = 1 nothing limits the native plants, and the optimum makes use of it: G peaks at ${peak(best.states.G)}, where K = 12, and then crashes. With u3_max = 0.9 the peak is ${peak(capped.states.G)} and the objective ${n(capped.objective, 6)}.`,
      `The textbook sweep, on 1000 steps, ${textbookSweep(model)}. With u3_max = 0.9 it ${textbookSweep(model, CAPPED)}.`,
    ],
    slips: [
      "The Hamiltonian has u3 and u4 in each other's places, and treats d = 0.4 and d1 = 0.02 as one.",
      "Each adjoint equation has a slip: a lost r in the first, r1 in place of gamma in the second, the sign of gamma\\*B in the third, and a in place of b in the fourth.",
      "The two terms of tau3 are given opposite signs, and should agree.",
    ],
    formulas: [...adjoints(model), ...controlLaws(model)],
    figures: figures(),
  };
}

function steadyStates(): Claim[] {
  const found = equilibria(model).equilibria;
  const together = found.filter(({ present }) => present.includes("F") && present.includes("P"));
  const [plants] = holding(found, "G", "B");
  const underTheorem = holding(equilibria(model, { set: { r: 0.03 } }).equilibria, "G", "B");
  const birdFree = holding(found, "G", "B", "F");
  const stable = found.filter((each) => each.stable);
  const invaderAlone = holding(found, "B");
  return [
    {
      claim: "Fish and birds share the equilibria E2 and E8.",
      holds: together.length > 0,
      finding: `Of the ${found.length} equilibria found, ${together.length} hold both.`,
    },
    {
      claim: "E0 to E8 are all the equilibria, each occurring once.",
      holds: birdFree.length === 1 && invaderAlone.length === 0,
      finding: `The bird-free E6 occurs ${birdFree.length} times, and the invader alone, ${point(invaderAlone[0].state)}, is not listed.`,
    },
    {
      claim: "The two plants alone, E5, can be stable (Theorem 1).",
      holds: [plants, ...underTheorem].some((each) => each.stable),
      finding: `E5 is ${point(plants.state)}, with eigenvalues ${roots(plants, 3)}. The theorem asks for r < epsilon, and at r = 0.03 there are ${underTheorem.length} such equilibria.`,
    },
    {
      claim: "E6 is stable only if r < epsilon and G < K/2.",
      holds: !birdFree.some((each) => each.stable && each.state.G > Number(model.parameters?.K) / 2),
      finding: `The only stable equilibrium is E6 at ${stable.map(({ state }) => point(state)).join(" and ")}, although r > epsilon and G > K/2 = 6.`,
    },
  ];
}

function control(best: ReturnType<typeof optimum>): Claim[] {
  const [idle, helped] = [0, 0.5].map((u1) => succeeded(simulate(asPrinted, { set: { u1 } })).final);
  const printed = optimum(asPrinted);
  return [
    {
      claim: "In eq. 11, u1 holds the invader back.",
      holds: helped.B < idle.B,
      finding: `u1 = 0.5 raises B(10) from ${n(idle.B, 4)} to ${n(helped.B, 4)}, so the optimum leaves u1 unused. It reaches ${n(printed.objective, 6)}, against ${n(best.objective, 6)} when u1 removes the invader.`,
    },
  ];
}

function figures(): Figure[] {
  const varying = (file: string, caption: string, name: string, values: number[]): Figure => ({
    file,
    caption,
    draw: () => family(model, { task: "simulate", vary: { [name]: values } }, ["states"]),
  });
  const controlled = (
    file: string,
    caption: string,
    options: Parameters<typeof optimum>[1],
    show?: string[],
  ): Figure => ({
    file,
    caption,
    draw: () => plotTrajectory(optimum(model, options), { baseline: simulate(model), show }),
  });
  return [
    varying("1", "Figure 1: before the invasion (B(0) = 0) and after it.", "B", [0, 1]),
    varying("2-r", "Figure 2: several growth rates r of the native plants.", "r", [0.7, 1.2, 1.7, 2.2]),
    varying("2-r1", "Figure 2: several growth rates r1 of the invader.", "r1", [0.25, 0.5, 1, 2]),
    varying("3-gamma", "Figure 3: several rates gamma at which fish eat the invader.", "gamma", [0.03, 0.3, 1, 3]),
    varying("3-removal", "Figure 3: the invader removed at a constant rate u1.", "u1", [0, 0.3, 0.6, 0.9]),
    controlled("4-6", "Figures 4 to 6: plants, fish and birds, with all four controls and without.", {}),
    controlled("4-6-capped", "The same with u3_max = 0.9.", CAPPED),
    controlled(
      "6",
      "Figure 6: the native plants under u1, u2 and u3, with u3_max = 0.9.",
      { ...CAPPED, controls: ["u1", "u2", "u3"] },
      ["G", "u1", "u2", "u3"],
    ),
  ];
}

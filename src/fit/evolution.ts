// Differential evolution, as rand/1/bin (Storn and Price 1997). Slopes mislead where a cycle or a train of events is out
// of phase with the data. A population needs none, and each generation is one batch.
import type { Coordinate } from "../sampling/coordinates.js";
import { type LeastSquares, lowest, trial, type Vertex } from "./linearise.js";
import type { Search } from "./lockstep.js";

export const POPULATION = 48;
const GENERATIONS = 80;
/** The usual choices: a weight drawn anew for each child, and nearly every coordinate taken from the mutant. */
const WEIGHT = { least: 0.4, most: 0.9 };
const CROSSOVER = 0.9;

/** The best place that the descendants of `founders` reach. */
export function* evolve(
  problem: LeastSquares,
  founders: readonly (readonly number[])[],
  random: Coordinate,
): Search<Vertex> {
  let drawn = 0;
  const draw = (): number => random(drawn++);
  let members = yield* trial(problem, founders);
  const anyone = (): readonly number[] => members[Math.floor(draw() * members.length)].place;
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const places = members.map(({ place }) => {
      const [base, ahead, behind] = [anyone(), anyone(), anyone()];
      const weight = WEIGHT.least + draw() * (WEIGHT.most - WEIGHT.least);
      return place.map((own, j) => (draw() < CROSSOVER ? base[j] + weight * (ahead[j] - behind[j]) : own));
    });
    const children = yield* trial(problem, places);
    members = members.map((member, i) => (children[i].deviance < member.deviance ? children[i] : member));
  }
  return lowest(members);
}

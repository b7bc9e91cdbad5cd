import type { FitResult } from "./types.js";

/** How observations scatter about the model. The deviance, which a fit minimises, is the sum of squared residuals. */
export interface Noise {
  /** Whether the spread is estimated from the residuals, rather than implied by the predictions. */
  readonly hasFreeSpread: boolean;
  /** What an observation must be, if not just any number. */
  readonly demands?: { readonly what: string; readonly hint: string; holds(observed: number): boolean };
  /** Not finite where the prediction makes the observation impossible. */
  residual(observed: number, predicted: number): number;
  /** The scale on which the spread is constant. Its slope is the root of Fisher's information. */
  stabilised(predicted: number): number;
  /** How far a residual moves with a relative change in the prediction. */
  leverage(predicted: number): number;
  logLikelihood(observed: readonly number[], deviance: number): number;
}

export const NOISES: Readonly<Record<FitResult["noise"], Noise>> = {
  normal: {
    hasFreeSpread: true,
    residual: (observed, predicted) => observed - predicted,
    stabilised: (predicted) => predicted,
    leverage: Math.abs,
    logLikelihood: normalLogLikelihood,
  },
  lognormal: {
    hasFreeSpread: true,
    demands: {
      what: "positive numbers",
      hint: "Leave such cells empty, or use poisson noise for counts.",
      holds: (observed) => observed > 0,
    },
    residual: (observed, predicted) => Math.log(observed / predicted),
    stabilised: Math.log,
    leverage: () => 1,
    logLikelihood: (observed, deviance) => normalLogLikelihood(observed, deviance) - sumOver(observed, Math.log),
  },
  poisson: {
    hasFreeSpread: false,
    demands: {
      what: "counts, which are whole numbers from 0",
      hint: "For densities or shares, use normal or lognormal noise.",
      holds: (observed) => Number.isInteger(observed) && observed >= 0,
    },
    residual: poissonResidual,
    stabilised: (predicted) => 2 * Math.sqrt(Math.max(predicted, 0)),
    leverage: (predicted) => Math.sqrt(Math.abs(predicted)),
    logLikelihood: (observed, deviance) => sumOver(observed, saturatedPoisson) - deviance / 2,
  },
};

function sumOver(values: readonly number[], term: (value: number) => number): number {
  return values.reduce((sum, value) => sum + term(value), 0);
}

/** At the spread that maximises it. */
function normalLogLikelihood({ length }: readonly number[], deviance: number): number {
  return (-length / 2) * (Math.log((2 * Math.PI * deviance) / length) + 1);
}

/** The deviance residual (McCullagh and Nelder 1989, section 2.4), which makes the likelihood a sum of squares. */
function poissonResidual(observed: number, predicted: number): number {
  // A count that has died out can be predicted a rounding error below zero.
  if (observed === 0) return -Math.sqrt(2 * Math.max(predicted, 0));
  const excess = (predicted - observed) / observed;
  const logarithm = excess > -0.5 ? Math.log1p(excess) : Math.log(predicted / observed);
  return -Math.sign(excess) * Math.sqrt(2 * observed * Math.max(excess - logarithm, 0));
}

/** From here on, Stirling's series with three terms is good to 1e-12. */
const STIRLING_FROM = 20;

/** The log-probability of a count whose mean is the count itself. */
function saturatedPoisson(count: number): number {
  if (count >= STIRLING_FROM) {
    return -0.5 * Math.log(2 * Math.PI * count) - 1 / (12 * count) + 1 / (360 * count ** 3) - 1 / (1260 * count ** 5);
  }
  let probability = Math.exp(-count);
  for (let k = 1; k <= count; k++) probability *= count / k;
  return Math.log(probability);
}

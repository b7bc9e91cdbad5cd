// Richardson's estimates of a run's error from its `gap` to a run on a nested grid, for a method of a given order
// (Hairer, Nørsett and Wanner, Solving ODEs I, II.4).

/** The order is counted on only to within this factor, when an error is scaled to a much finer grid. */
const EXTRAPOLATION_MARGIN: f64 = 4;
/** Before a halving has been seen to gain anything, the error is taken as the gap over this. */
const LEAST_DIVISOR: f64 = 0.5;
/** Of what halving gains in theory: the most that is counted on, and what a rough model must show to get any. */
const TRUSTED_GAIN: f64 = 0.625;
const SMOOTH_GAIN: f64 = 0.75;

/** The factor by which halving the steps divides the error. */
export function halvingGain(order: i32): f64 {
  return <f64>((<i32>1) << order);
}

/** The error of the coarser run, when the finer has its steps halved. */
export function coarseError(gap: f64, order: i32): f64 {
  const gain = halvingGain(order);
  return (gap * gain) / (gain - 1);
}

/** The error of that finer run. Counts on no more than the halving before delivered, whose gap was `previousGap`. */
export function fineError(gap: f64, previousGap: f64, order: i32, isRough: bool): f64 {
  const gain = previousGap / gap;
  if (!isFinite(gain)) return gap / LEAST_DIVISOR;
  const ideal = halvingGain(order);
  return gap / min(max(gain - 1, LEAST_DIVISOR), isRough && gain < SMOOTH_GAIN * ideal ? 1 : TRUSTED_GAIN * ideal);
}

/** The error on a grid with `growth` times the steps of one whose error is `gap`. */
export function extrapolatedError(gap: f64, growth: f64, order: i32): f64 {
  let gain: f64 = 1;
  for (let i = 0; i < order; i++) gain *= growth;
  return (EXTRAPOLATION_MARGIN * gap) / gain;
}

// The functions of an emitted model module. Each works on `pairs` pairs of lanes, in the blocks of src/layout.
//
// A stage is the point `fraction` of the way through the step from `row` to `nextRow`,
// at which the state is `state + direction`.

export declare function setup(pairs: i32, overrides: usize, constants: usize): void;

/** Writes `scale` times the step's length times the rates to `out`, and the path constraints to `samples`. */
export declare function rates(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  scale: f64,
  out: usize,
  samples: usize,
): void;

/** Writes the terminal payoff to the objective's slot of `out`, and every constraint to `samples`. */
export declare function ending(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  scale: f64,
  out: usize,
  samples: usize,
): void;

/** Writes the states after the events that `row` flags, and their payoff, to `out`. It has no samples. */
export declare function jump(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  scale: f64,
  out: usize,
  samples: usize,
): void;

/** Writes the measured expressions. */
export declare function observe(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  observed: usize,
): void;

// The next three are as in flow/equations.ts.

export declare function clocks(pairs: i32, constants: usize, modes: usize, times: usize, out: usize): void;

export declare function enclose(pairs: i32, constants: usize, modes: usize, times: usize, out: usize): void;

export declare function nextInputRow(time: f64): f64;

/**
 * The adjoint of `rates`, whose outputs are weighted by `weight * seed + carry` and by `samples`.
 * Writes the derivative by the state to `out` and by the taps to `laggedOut`; adds that by the rows to theirs.
 */
export declare function pullRates(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  scale: f64,
  out: usize,
  samples: usize,
  seed: usize,
  weight: f64,
  carry: usize,
  rowOut: usize,
  nextRowOut: usize,
  laggedOut: usize,
): void;

/** The adjoint of `ending`, in the same way. */
export declare function pullEnding(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  scale: f64,
  out: usize,
  samples: usize,
  seed: usize,
  weight: f64,
  carry: usize,
  rowOut: usize,
  nextRowOut: usize,
  laggedOut: usize,
): void;

/** The adjoint of `jump`, less that of leaving the states as they are, which the stepper has supplied. */
export declare function pullJump(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  scale: f64,
  out: usize,
  samples: usize,
  seed: usize,
  weight: f64,
  carry: usize,
  rowOut: usize,
  nextRowOut: usize,
  laggedOut: usize,
): void;

/** Writes the Hamiltonian's second derivative by each control, with `seed` as the costate. */
export declare function curvature(
  pairs: i32,
  constants: usize,
  state: usize,
  direction: usize,
  fraction: f64,
  row: usize,
  nextRow: usize,
  lagged: usize,
  seed: usize,
  rowOut: usize,
): void;

import { stateSlots, tapCount } from "../shape";
import { tape } from "../step/method";
import { step } from "../step/passes";
import { Vec } from "../vec";
import { Instance } from "./instance";
import { loadAlone } from "./lanes";
import { Run } from "./run";

// Two grids can step over the same pole, as that of s/(K + s) just below zero, and then agree on nonsense. But if a
// state's rate at zero is not negative, the equations cannot take it below zero (Nagumo's theorem), so all of the depth
// that a run reaches there is error.

/**
 * The depth to which a state falls, relative to its peak, if that must be error; otherwise 0.
 * `states` holds a state block for each node of `run`. A delayed rate is not known here, and is given the doubt.
 */
export function forbiddenDepth(instance: Instance, run: Run, states: Vec, state: i32): f64 {
  let first = 0;
  let lowest = 0;
  let peak: f64 = 0;
  for (let k = 0; k <= run.steps; k++) {
    const value = states[k * stateSlots + state];
    if (first === 0 && value < 0) first = k;
    if (first === 0) peak = max(peak, value);
    if (value < states[lowest * stateSlots + state]) lowest = k;
  }
  // An event may set a state to anything.
  if (tapCount > 0 || first === 0 || run.length(first - 1) === 0) return 0;
  tape.open(1, run.steps, false);
  loadAlone(instance, run);
  const isBarred =
    isHeldAtZero(run, states, first - 1, state) &&
    isHeldAtZero(run, states, first, state) &&
    isHeldAtZero(run, states, lowest, state);
  return isBarred ? -states[lowest * stateSlots + state] / peak : 0;
}

/** Whether the state's rate would be at least 0 at a node, were the state 0 there. The tape must hold the run. */
function isHeldAtZero(run: Run, states: Vec, node: i32, state: i32): bool {
  const k = min(node, run.steps - 1);
  for (let slot = 0; slot < stateSlots; slot++)
    tape.states.setAlone(k, slot, slot === state ? 0 : states[node * stateSlots + slot]);
  step(tape, k);
  return tape.slopes.get(0, 0, state) >= 0;
}

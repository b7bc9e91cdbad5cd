import { gatherByControl, gatherFreeGradient, gatherStates, loadAlone } from "../../grid/lanes";
import { Run } from "../../grid/run";
import { stateCount, tapCount } from "../../shape";
import { tape } from "../../step/method";
import { backward, begin, conclude, forward, step } from "../../step/passes";
import { Vec } from "../../vec";
import { Problem } from "../problem";
import { barrier } from "./barrier";
import { constraints } from "./constraints";
import { riccati } from "./riccati";
import { smoothing } from "./smoothing";
import { variables } from "./variables";

// Passes for the one problem that Newton's method is working on. Its `run` is the iterate and its `trial` the trial.

/** A pass forwards and back, as a share of a Newton iteration. */
const PASS_WORK: f64 = 0.2;
const END_NUDGE: f64 = 1e-5;

const changes = new Vec();

/** Integrates the trial's controls as they stand. Returns whether everything stayed finite. */
export function tryOpenLoop(problem: Problem): bool {
  const trial = problem.trial;
  variables.stretch(trial);
  loadAlone(problem, trial);
  forward(tape);
  return readTrial(trial);
}

function readTrial(trial: Run): bool {
  gatherStates(0, trial);
  constraints.readTrial();
  return trial.isFinite() && isFinite(constraints.work());
}

/**
 * Makes a trial of `length` times the Riccati offsets, with each control responding to the states as they really
 * turn out, as in differential dynamic programming. That keeps an unstable system near the planned path.
 */
export function tryWithFeedback(problem: Problem, length: f64): bool {
  const run = problem.run;
  const trial = problem.trial;
  trial.copy(run);
  changes.zero(variables.width);
  chooseEntries(problem, 0, stateCount, variables.inherited, length);
  variables.stretch(trial);
  loadAlone(problem, trial);
  begin(tape);
  for (let k = 0; k < run.steps; k++) {
    chooseEntries(problem, k, variables.inherited, variables.local, length);
    for (let j = 0; j < variables.free; j++) {
      tape.rows.setAlone(k + 1, <i32>variables.controls[j] + 1, trial.controls[variables.index(j, k + 1)]);
      changes[variables.firstControl + j] = changes[variables.inherited + j];
    }
    step(tape, k);
    for (let state = 0; state < stateCount; state++)
      changes[state] = tape.states.get(k + 1, 0, state) - run.state(k + 1, state);
  }
  conclude(tape, run.steps);
  return readTrial(trial);
}

function chooseEntries(problem: Problem, k: i32, from: i32, to: i32, length: f64): void {
  for (let i = from; i < to; i++) {
    const index = variables.indexOfLocal(i, k);
    const value = problem.run.controls[index];
    const chosen = barrier.limit(
      index,
      value,
      value + length * riccati.offsets[index] + riccati.response(index, i, changes),
    );
    problem.trial.controls[index] = chosen;
    changes[i] = chosen - value;
  }
}

export function tryAlong(problem: Problem, direction: Vec, length: f64): bool {
  const controls = problem.run.controls;
  problem.trial.copy(problem.run);
  for (let at = 0; at < controls.length; at++) {
    if (direction[at] !== 0)
      problem.trial.controls[at] = barrier.limit(at, controls[at], controls[at] + length * direction[at]);
  }
  return tryOpenLoop(problem);
}

export function acceptTrial(problem: Problem): void {
  problem.adoptTrial();
  constraints.acceptTrial();
}

/** Puts the iterate back on the tape after trials that were not accepted. */
export function replay(problem: Problem): void {
  loadAlone(problem, problem.run);
  forward(tape);
}

/** Sets the problem's gradient, curvature and costates, of the objective plus the constraints' forces. */
export function differentiate(problem: Problem): void {
  const run = problem.run;
  constraints.seedTape(false);
  backward(tape, true);
  tape.costates.gatherRows(0, problem.kkt.costates, run.steps + 2);
  gatherByControl(tape.curvatures, 0, run, problem.kkt.curvature);
  readGradient(problem, run, problem.kkt.gradient);
  if (variables.hasEnd && tapCount > 0) replay(problem);
}

/** The gradient a short way along `direction`, the constraints' forces responding with their stiffness. */
export function gradientNearby(problem: Problem, direction: Vec, length: f64, gradient: Vec): void {
  const trial = problem.trial;
  trial.copy(problem.run);
  trial.controls.addScaled(length, direction);
  problem.progress.work += PASS_WORK * trial.steps;
  tryOpenLoop(problem);
  constraints.seedTape(true);
  backward(tape, false);
  readGradient(problem, trial, gradient);
}

function readGradient(problem: Problem, run: Run, gradient: Vec): void {
  gatherFreeGradient(0, problem, problem.run, gradient);
  smoothing.addGradient(run.controls, gradient);
  if (variables.hasEnd)
    gradient[variables.endIndex] = tapCount > 0 ? endSlopeByDifferences(problem, run) : endSlope(run);
}

function endSlope(run: Run): f64 {
  let slope: f64 = 0;
  for (let k = 0; k <= run.steps; k++) slope += variables.drift[k] * tape.rowGradients.get(k, 0, 0);
  return slope;
}

/** Stretching the grid also moves the places that the lags read, which the adjoint does not follow. */
function endSlopeByDifferences(problem: Problem, run: Run): f64 {
  const trial = problem.trial;
  const end = run.end;
  const nudge = END_NUDGE * (end - variables.earliest + END_NUDGE * run.span);
  if (run !== trial) trial.copy(run);
  let difference: f64 = 0;
  for (let sign: f64 = -1; sign <= 1; sign += 2) {
    trial.controls[variables.endIndex] = end + sign * nudge;
    tryOpenLoop(problem);
    difference += sign * (trial.objective + constraints.work());
  }
  return difference / (2 * nudge);
}

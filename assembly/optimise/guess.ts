import { Setting } from "../../src/layout/index";
import { integrateAlone, loadLane } from "../batch/lanes";
import { Problem } from "../batch/problem";
import { applyGuess } from "../batch/table";
import { Run } from "../grid/run";
import { forward } from "../integrate/rk4";
import { laneLimit, tape } from "../integrate/tape";
import { settings } from "../settings";
import { controlCount, idleSlot, stateCount, stateSlots } from "../shape";
import { Vec } from "../vec";

// A control without bounds has no natural size, so powers of ten are tried. That keeps the search the same
// when a control is rescaled.

const RUNGS = 32;
const LOWEST_RUNG: f64 = 1e-16;
/** A change of control matters once it moves a state or the objective by this fraction. */
const NOTICEABLE: f64 = 0.2;
const RANDOM_PIECES = 8;

const trial = new Run();
/** The final state block of each trial. */
const finals = new Vec();

function rung(index: i32): f64 {
  let size = LOWEST_RUNG;
  while (index-- > 0) size *= 10;
  return size;
}

function clip(problem: Problem, control: i32, value: f64): f64 {
  return min(max(value, problem.lower(control)), problem.upper(control));
}

/** Trial `index` of a constant control: fractions of a range, or powers of ten either side of idle. */
function candidate(problem: Problem, control: i32, index: i32): f64 {
  const range = problem.upper(control) - problem.lower(control);
  if (isFinite(range) && index < RUNGS) return problem.lower(control) + (range * index) / (RUNGS - 1);
  const size = isFinite(range) ? range * rung((index - RUNGS) >> 1) : rung(index >> 1);
  return clip(problem, control, problem.constants[idleSlot + control] + (index & 1 ? -size : size));
}

/** Sets `control` (or all of them, if it is negative) to a candidate, or shifts it by one. */
function setTrial(problem: Problem, run: Run, control: i32, index: i32, shifts: bool): void {
  for (let j = 0; j < controlCount; j++) {
    if (control >= 0 && j !== control) continue;
    const value = candidate(problem, j, index);
    const shift = value - problem.constants[idleSlot + j];
    for (let at = j * run.stride, end = at + run.steps; at <= end; at++)
      run.controls[at] = shifts ? run.controls[at] + shift : value;
  }
}

function runTrials(problem: Problem, control: i32, shifts: bool): void {
  const steps = problem.run.steps;
  finals.resize(2 * RUNGS * stateSlots);
  for (let first = 0, lanes = 0; first < 2 * RUNGS; first += lanes) {
    lanes = min(2 * RUNGS - first, laneLimit(steps, false));
    tape.open(lanes, steps, false);
    for (let lane = 0; lane < lanes; lane++) {
      trial.copy(problem.run);
      setTrial(problem, trial, control, first + lane, shifts);
      loadLane(lane, problem, trial, false);
    }
    forward(tape);
    for (let lane = 0; lane < lanes; lane++)
      tape.states.gatherRow(steps + 1, lane, finals.address((first + lane) * stateSlots));
  }
}

/** Replaces a first guess that blows up by the best constant controls that do not. Tells whether there are any. */
export function searchConstants(problem: Problem): bool {
  let best = Infinity;
  let bestControl = 0;
  let bestIndex = -1;
  for (let control = controlCount > 1 ? -1 : 0; control < controlCount; control++) {
    if (control >= 0 && !problem.isFree(control)) continue;
    runTrials(problem, control, false);
    for (let index = 0; index < 2 * RUNGS; index++) {
      let objective = finals[index * stateSlots + stateCount];
      for (let slot = 0; slot < stateSlots; slot++) objective += 0 * finals[index * stateSlots + slot];
      if (!(objective < best)) continue;
      best = objective;
      bestControl = control;
      bestIndex = index;
    }
  }
  if (bestIndex >= 0) setTrial(problem, problem.guess, bestControl, bestIndex, false);
  return bestIndex >= 0;
}

/** Needs the first guess integrated. */
export function findReach(problem: Problem): void {
  problem.reach.resize(controlCount);
  for (let control = 0; control < controlCount; control++) {
    const range = problem.upper(control) - problem.lower(control);
    problem.reach[control] = isFinite(range) ? range : noticeableChange(problem, control);
  }
}

function noticeableChange(problem: Problem, control: i32): f64 {
  const run = problem.run;
  runTrials(problem, control, true);
  let first = 2 * RUNGS;
  for (let slot = 0; slot < stateSlots; slot++) {
    const peak = max(run.peak(slot), abs(run.final(slot)));
    for (let index = 0; index < first && peak > 0; index++) {
      if (!(abs(finals[index * stateSlots + slot] - run.final(slot)) < NOTICEABLE * peak)) first = index;
    }
  }
  return first < 2 * RUNGS ? rung(first >> 1) : 1;
}

let randomState: u64 = 0;

/** Uniform on [0, 1), by Steele, Lea and Flood's SplitMix64. */
function random(): f64 {
  randomState += 0x9e3779b97f4a7c15;
  let bits = (randomState ^ (randomState >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return <f64>((bits ^ (bits >> 31)) >> 11) / 9007199254740992.0;
}

/** Makes the guess a random broken line, drawn back towards the plain guess until it does not blow up. */
export function randomiseGuess(problem: Problem): void {
  const run = problem.run;
  randomState = ((<u64>settings[Setting.Seed]) << 32) + <u64>problem.start;
  const pieces = problem.start % 2 === 1 ? 0 : 1 + <i32>(random() * RANDOM_PIECES);
  trial.copy(run);
  for (let control = 0; control < controlCount; control++) {
    const reach = problem.reach[control];
    const centre = run.controls[control * run.stride];
    const isBounded = reach === problem.upper(control) - problem.lower(control);
    const spread = reach * (random() < 0.5 ? 3 : 20);
    const low = isBounded ? problem.lower(control) : clip(problem, control, centre - spread);
    const width = isBounded ? reach : clip(problem, control, centre + spread) - low;
    let right = low + width * random();
    let left = right;
    for (let k = 0, piece = 0; k <= run.steps; k++) {
      const position = (pieces * (run.times[k] - run.times[0])) / run.span;
      for (; piece < position; piece++) {
        left = right;
        right = low + width * random();
      }
      trial.controls[control * run.stride + k] = clip(problem, control, right + (piece - position) * (left - right));
    }
  }
  for (let attempt = 0; attempt < 30; attempt++) {
    integrateAlone(problem, trial, false);
    if (trial.isFinite()) {
      problem.guess.copy(trial);
      applyGuess(problem, run);
      return;
    }
    for (let i = 0; i < run.controls.length; i++) trial.controls[i] += 0.5 * (run.controls[i] - trial.controls[i]);
  }
}

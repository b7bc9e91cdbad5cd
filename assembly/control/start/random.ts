import { Setting } from "../../../src/layout/index";
import { settings } from "../../settings";
import { controlCount } from "../../shape";
import { Problem } from "../problem";

/** Every other start is constant, and the rest have up to this many straight pieces. */
const RANDOM_PIECES = 8;
/** Its multiples, less their whole parts, spread evenly over [0, 1). */
const GOLDEN_STEP: f64 = 0.6180339887498949;

let randomState: u64 = 0;

/** Uniform on [0, 1), by Steele, Lea and Flood's SplitMix64. */
function random(): f64 {
  randomState += 0x9e3779b97f4a7c15;
  let bits = (randomState ^ (randomState >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return <f64>((bits ^ (bits >> 31)) >> 11) / 9007199254740992.0;
}

/** Restarts a start's own stream of random numbers, and returns the first. */
export function randomFraction(start: i32): f64 {
  randomState = ((<u64>settings[Setting.Seed]) << 32) + <u64>start;
  return random();
}

/** Makes each control of the run, which holds the plain guess, a random broken line. */
export function randomiseControls(problem: Problem, start: i32): void {
  const run = problem.run;
  randomFraction(start);
  const pieces = start % 2 === 1 ? 0 : 1 + <i32>(random() * RANDOM_PIECES);
  for (let control = 0; control < controlCount; control++) {
    const scale = problem.scales.controls[control];
    const centre = run.controls[control * run.stride];
    const isBounded = scale === problem.upper(control) - problem.lower(control);
    // Without bounds, the starts go 2, 8, 32 and 128 times the scale in turn.
    const spread = scale * <f64>((<i32>2) << (2 * ((start >> 1) & 3)));
    const low = isBounded ? problem.lower(control) : problem.clip(control, centre - spread);
    const width = isBounded ? scale : problem.clip(control, centre + spread) - low;
    // The first control's levels are spread evenly over the starts, so that no seed leaves a side untried.
    const even = GOLDEN_STEP * start + Math.SQRT2 * settings[Setting.Seed];
    let right = low + width * (control === 0 ? even - floor(even) : random());
    let left = right;
    for (let k = 0, piece = 0; k <= run.steps; k++) {
      const position = (pieces * (run.times[k] - run.times[0])) / run.span;
      for (; piece < position; piece++) {
        left = right;
        right = low + width * random();
      }
      run.controls[control * run.stride + k] = problem.clip(control, right + (piece - position) * (left - right));
    }
  }
}

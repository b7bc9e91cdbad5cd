import type { Shape } from "./system.js";

// A `System`, once printed as JavaScript and loaded.

type Numbers = Float64Array | number[];
type OfOne = (x: Numbers, c: Numbers, out: Numbers) => void;
type OfTwo = (x: Numbers, y: Numbers, c: Numbers, out: Numbers) => void;
type OfThree = (x: Numbers, y: Numbers, z: Numbers, c: Numbers, out: Numbers) => void;

interface Code {
  readonly shape: Shape;
  /** The length of `c`. */
  readonly constants: number;
  readonly setup: (p: Numbers, c: Numbers) => void;
}

export interface SimulationCode extends Code {
  readonly rates: OfTwo;
  readonly objective: OfOne;
}

export interface ControlCode extends Code {
  readonly rates: OfThree;
  readonly adjoint: OfThree;
  readonly control: OfThree;
  readonly running: OfTwo;
  readonly terminal: OfOne;
  readonly transversality: OfOne;
}

/** Runs the model at one value of the varied parameter, and writes its answers from `at` on. */
export type RowRunner<Result = void> = (value: number, answers: Float64Array, at: number) => Result;

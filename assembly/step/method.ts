import { Rk4 } from "./rk4/rk4";
import { GridStepper } from "./stepper";
import { Tape } from "./tape";

/** The method on every grid. This is the only place that names it. */
export const stepper: GridStepper = new Rk4();

/** Passes never overlap, so they all share this one. */
export const tape = new Tape(stepper.stages, true);

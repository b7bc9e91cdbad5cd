import { Header, Note, Setting } from "../../../src/layout/index";
import { Comparison, RESOLVED } from "../../grid/comparison";
import { integrateBoth } from "../../grid/lanes";
import { resampleControls } from "../../grid/resample";
import { Run } from "../../grid/run";
import { readTable, table } from "../../grid/table";
import { fixedSteps, settings } from "../../settings";
import { constraintCount } from "../../shape";
import { isOnLastGrid, largerSteps, startingSteps } from "../ladder";
import { Problem } from "../problem";
import { breakSymmetry, findControlScales, searchConstants } from "./constants";
import { randomFraction, randomiseGuess } from "./random";

/** A first guess that overflows on this many steps is taken to blow up, rather than to be stiff. */
const STEPS_BEFORE_SEARCH = 800;
/** A guess that stays finite is used from this many steps on, however badly the grid follows it. */
const MOST_STARTING_STEPS = 6400;
/** A random final time keeps this share of its range away from either end. */
const END_MARGIN: f64 = 0.01;

export enum Readiness {
  /** The problem has a new grid or guess, which must be checked in its turn. */
  Retry,
  Ready,
  /** No guess that was tried stays finite. */
  Hopeless,
}

/** Finds a grid and a first guess on which the states can be trusted, so that an optimiser can begin. */
export class Start {
  /** Which of several starts this is. 0 uses the plain first guess. */
  number: i32 = 0;
  private readonly guess: Run = new Run();
  private warmStarts: bool = true;
  private searchedConstants: bool = false;

  constructor(private readonly problem: Problem) {}

  begin(number: i32, warmStarts: bool): void {
    const problem = this.problem;
    this.number = number;
    this.warmStarts = warmStarts;
    this.searchedConstants = false;
    problem.hasChosenGuess = table.length > 0 || number > 0;
    readTable(problem, this.guess, true);
    this.restart(startingSteps(problem, warmStarts), this.firstEnd());
  }

  /** Puts the guess on a new grid. */
  restart(steps: i32, end: f64): void {
    const problem = this.problem;
    problem.steps = steps;
    problem.layGrid(problem.run, steps, end);
    resampleControls(this.guess, problem.run);
  }

  /** `grids` has compared the problem's run with a finer one. */
  judge(grids: Comparison): Readiness {
    const problem = this.problem;
    const survives = problem.run.isFinite();
    const isLast = isOnLastGrid(problem);
    const isResolved = survives && grids.gap <= RESOLVED;
    const end = problem.run.end;
    // A guess that is merely hard to integrate is kept if the user chose it, or if the user chose the grid.
    const isWanted = survives && (table.length > 0 || fixedSteps > 0 || constraintCount === 0);
    if (!isResolved && !isWanted && !this.searchedConstants && (isLast || problem.steps >= STEPS_BEFORE_SEARCH)) {
      this.searchedConstants = true;
      const isFound = searchConstants(problem, grids.fine, this.guess, true);
      this.restart(isFound ? startingSteps(problem, this.warmStarts) : problem.steps, end);
    } else if (isResolved || (survives && (isLast || problem.steps >= MOST_STARTING_STEPS))) {
      findControlScales(problem);
      this.adjustGuess(grids);
      return Readiness.Ready;
    } else if (isLast) return Readiness.Hopeless;
    else this.restart(largerSteps(problem, survives ? 2 : 4), end);
    return Readiness.Retry;
  }

  /**
   * An optimum of a grid that was too coarse may be an artefact, and a worse start than the first guess.
   * Goes back to that guess if so, and tells whether it did.
   */
  revertIfBetter(): bool {
    const problem = this.problem;
    if (problem.notes & Note.Unstable) return false;
    problem.trial.copy(problem.run);
    resampleControls(this.guess, problem.trial);
    integrateBoth(problem, problem.run, problem.trial);
    const isBetter = constraintCount === 0 && problem.trial.objective < problem.run.objective;
    if (problem.run.isFinite() && !isBetter) return false;
    problem.adoptTrial();
    return true;
  }

  private firstEnd(): f64 {
    const earliest = this.problem.constants[Header.EarliestEnd];
    const latest = this.problem.constants[Header.End];
    const guessed = settings[Setting.GuessedEnd];
    if (this.number === 0 && guessed >= earliest && guessed <= latest) return guessed;
    const fraction = this.number === 0 ? 0.5 : END_MARGIN + (1 - 2 * END_MARGIN) * randomFraction(this.number);
    return earliest + fraction * (latest - earliest);
  }

  private adjustGuess(grids: Comparison): void {
    const problem = this.problem;
    if (this.number > 0) randomiseGuess(problem, grids, this.guess, this.number);
    else if (table.length > 0) return;
    else if (constraintCount > 0 && searchConstants(problem, grids.fine, this.guess, false))
      resampleControls(this.guess, problem.run);
    else if (this.warmStarts) breakSymmetry(problem);
  }
}

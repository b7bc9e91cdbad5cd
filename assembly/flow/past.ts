import { Lead, List } from "../../src/layout/flow";
import { Column } from "../column";
import { SAME_TIME } from "../switching/curve";
import { Vec } from "../vec";
import { COEFFICIENTS, interpolate } from "./interpolant";
import { Rows } from "./rows";
import { lagSlot, list, tapCount } from "./shape";

/** A piece's start and length come before its coefficients. */
const HEAD = 2;

/** The dense output of one run's delayed states, as far back as its lags reach. */
export class Past {
  private readonly pieces: Vec = new Vec();
  private readonly width: i32 = HEAD + tapCount * COEFFICIENTS;
  /** Where each tap last read. Readings move little, so the search starts there. */
  private readonly cursors: StaticArray<i32> = new StaticArray<i32>(tapCount);
  /** Pieces beyond this length are drafts: those of a step that is longer than a lag, and so reads itself. */
  private kept: i32 = 0;

  constructor(private readonly constants: Column) {}

  reset(): void {
    this.pieces.length = this.kept = 0;
    this.cursors.fill(0);
  }

  dropDrafts(): void {
    this.pieces.length = this.kept;
  }

  draft(start: f64, length: f64, dense: Rows, lane: i32): void {
    const pieces = this.pieces;
    pieces.push(start);
    pieces.push(length);
    for (let tap = 0; tap < tapCount; tap++) {
      const state = <i32>list(List.Taps)[tap];
      for (let i = 0; i < COEFFICIENTS; i++) pieces.push(dense.column(i, lane)[state]);
    }
  }

  /** Keeps the drafts that start before `time`, and forgets what no lag can reach from there. */
  keep(time: f64): void {
    const pieces = this.pieces;
    const width = this.width;
    while (pieces.length > this.kept && pieces[pieces.length - width] >= time) pieces.length -= width;
    let longest: f64 = 0;
    for (let tap = 0; tap < tapCount; tap++) longest = max(longest, this.constants[lagSlot + tap]);
    // Half at a time, so that each piece is moved about once.
    const half = (pieces.length / width / 2) * width;
    if (half > 0 && pieces[half] < time - longest - 8 * SAME_TIME * abs(time)) {
      pieces.length -= half;
      memory.copy(pieces.start, pieces.address(half), (<usize>pieces.length) << 3);
      for (let tap = 0; tap < tapCount; tap++) this.cursors[tap] = max(0, this.cursors[tap] - half);
    }
    this.kept = pieces.length;
  }

  /** Where a state jumped one lag ago, the side is taken that lies towards the time `inside`. */
  read(time: f64, inside: f64, lagged: Column): void {
    const pieces = this.pieces;
    const width = this.width;
    for (let tap = 0; tap < tapCount; tap++) {
      const then = time - this.constants[lagSlot + tap];
      const sought = then + copysign(4 * SAME_TIME * max(abs(time), abs(then)), inside - time);
      if (pieces.length === 0 || sought < this.constants[Lead.Start]) {
        lagged[tap] = this.constants[Lead.Length + <i32>list(List.Taps)[tap]];
        continue;
      }
      let at = min(this.cursors[tap], pieces.length - width);
      while (at > 0 && pieces[at] > sought) at -= width;
      while (at + width < pieces.length && pieces[at + width] <= sought) at += width;
      this.cursors[tap] = at;
      const fraction = min(1, (then - pieces[at]) / pieces[at + 1]);
      lagged[tap] = interpolate(pieces.address(at + HEAD + tap * COEFFICIENTS), 8, fraction);
    }
  }
}

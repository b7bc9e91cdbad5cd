import { List, Mode, Piece, Switch } from "../../src/layout/flow";
import { nextInputRow } from "../flow/equations";
import { hasInputs, list, pieceSlot, rateClockCount, readerCount, readerLagSlot } from "../flow/shape";
import { System } from "../flow/system";
import { SAME_TIME } from "../switching/curve";
import { LaneClocks } from "./lane-clocks";

/** The changes of one lane's equations that are known beforehand: its clocks, and the rows of inputs and schedule. */
export class Timetable {
  /** The next time of change. NaN if a clock could not be followed. */
  next: f64 = 0;
  private nextRow: f64 = 0;
  private readonly clocks: LaneClocks;
  /** The last row of the schedule that each reader has passed, or -1. */
  private readonly cursors: StaticArray<i32> = new StaticArray<i32>(readerCount);

  constructor(private readonly system: System) {
    this.clocks = new LaneClocks(system, 0, rateClockCount);
  }

  reset(time: f64): void {
    this.cursors.fill(-1);
    this.passRows(time);
    this.clocks.reset(time);
    this.search(time);
  }

  /** Makes the changes that are due. Returns their `Switch` flags. */
  pass(time: f64): i32 {
    const isAtRow = this.nextRow <= time + SAME_TIME * abs(time);
    if (!isAtRow && time < this.next) return 0;
    if (isAtRow) this.passRows(time);
    const changed = this.clocks.settle(time);
    this.search(time);
    return isAtRow ? changed | Switch.Corner : changed;
  }

  /** A clock may read a table, so it is followed only as far as the next row. */
  private search(time: f64): void {
    this.next = min(this.nextRow, this.clocks.next(time, min(this.nextRow, this.system.end)));
  }

  private passRows(time: f64): void {
    const passed = time + SAME_TIME * abs(time);
    this.nextRow = hasInputs ? nextInputRow(passed) : Infinity;
    this.system.modes[Mode.Within] = passed + 0.5 * min(this.nextRow - passed, this.system.duration);
    for (let reader = 0; reader < readerCount; reader++) this.nextRow = min(this.nextRow, this.read(reader, passed));
  }

  /** Gives a reader the piece that follows the time `passed`, and returns when that ends. Beyond the table it is flat. */
  private read(reader: i32, passed: f64): f64 {
    const table = list(List.Table);
    const rows = <i32>table[0];
    const times = 1;
    const values = times + rows * <i32>list(List.Readers)[reader];
    const lag = this.system.constants[readerLagSlot + reader];
    let row = this.cursors[reader];
    while (row + 1 < rows && table[times + row + 1] + lag <= passed) row++;
    this.cursors[reader] = row;
    const piece = this.system.modes.from(pieceSlot + reader * Piece.Length);
    const left = max(row, 0);
    const right = min(row + 1, rows - 1);
    piece[Piece.Time] = table[times + left] + lag;
    piece[Piece.Value] = table[values + left];
    piece[Piece.Slope] =
      left === right
        ? 0
        : (table[values + right] - table[values + left]) / (table[times + right] - table[times + left]);
    piece[Piece.Lowest] = min(table[values + left], table[values + right]);
    piece[Piece.Highest] = max(table[values + left], table[values + right]);
    return row + 1 < rows ? table[times + right] + lag : Infinity;
  }
}

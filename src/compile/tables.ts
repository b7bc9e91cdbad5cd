// An input's table as the graph holds it. assembly/inputs does the same lookups for emitted code.
import { TIME_SLACK } from "../model/inputs.js";
import type { CheckedInput } from "../model/types.js";

/** Outside its rows it holds its first or last value. With a period, its rows span exactly one. */
export interface Table {
  readonly time: Float64Array;
  readonly values: Float64Array;
  /** 0 for none. */
  readonly period: number;
  readonly isStep: boolean;
}

const tables = new WeakMap<CheckedInput, Table>();

export function tableOf(input: CheckedInput): Table {
  const table = tables.get(input) ?? pack(input);
  tables.set(input, table);
  return table;
}

function pack({ time: givenTime, values: givenValues, period = 0, interpolation }: CheckedInput): Table {
  const [time, values] = [[...givenTime], [...givenValues]];
  const isStep = interpolation === "step";
  if (period > 0) {
    // A table that stops short of its period runs on to its first value.
    const isShort = time[time.length - 1] - time[0] < period * (1 - TIME_SLACK);
    if (isShort) values.push(values[0]);
    time[values.length - 1] = time[0] + period;
  }
  // The integrators step onto every row, so those at which nothing changes are left out.
  const matters = (_: number, row: number): boolean =>
    row === 0 ||
    row === time.length - 1 ||
    values[row] !== values[row - 1] ||
    (!isStep && values[row] !== values[row + 1]);
  return {
    time: Float64Array.from(time.filter(matters)),
    values: Float64Array.from(values.filter(matters)),
    period,
    isStep,
  };
}

/** The whole periods between the table's own rows and `at`. */
function shiftOf({ time, period }: Table, at: number): number {
  return period > 0 ? period * Math.floor((at - time[0]) / period) : 0;
}

/** The last row at or before `at`, or -1. */
function rowAt({ time }: Table, at: number): number {
  let [low, high] = [-1, time.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (time[middle] <= at) low = middle;
    else high = middle;
  }
  return low;
}

export function valueIn(table: Table, at: number, within: number): number {
  const { time, values, isStep } = table;
  const local = (isStep ? within : at) - shiftOf(table, within);
  const row = rowAt(table, local);
  if (isStep || row < 0 || row === time.length - 1) return values[Math.max(row, 0)];
  return values[row] + (values[row + 1] - values[row]) * ((local - time[row]) / (time[row + 1] - time[row]));
}

export function slopeIn(table: Table, within: number): number {
  const { time, values, isStep } = table;
  const row = rowAt(table, within - shiftOf(table, within));
  if (isStep || row < 0 || row === time.length - 1) return 0;
  return (values[row + 1] - values[row]) / (time[row + 1] - time[row]);
}

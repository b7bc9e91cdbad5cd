/** What a spreadsheet's rows of statistics are called. Some are also good names for a scenario. */
const TOTAL = /^(grand |sub-? ?)?(totals?|sums?):?$/i;
const AVERAGE = /^(overall |grand )?(means?|averages?|avg\.?):?$/i;
const OTHER =
  /^(median|min(imum)?|max(imum)?|range|s\.?[de]\.?|sem|std?\.? ?(dev)?|standard \w+|var(iance)?|count|n):?$/i;

/** Statistics are often shown to two or three digits. */
const ROUNDING = 0.02;

/** Rows of statistics under the data. */
export interface Foot {
  /** The first of them. */
  readonly start: number;
  /** The row that gives the foot away, and its label. */
  readonly row: number;
  readonly label: string;
  /**
   * `total`: its numbers add up the rows above. `average`: they are their mean, as a middle scenario's may be too.
   * `label`: only its label suggests a statistic.
   */
  readonly evidence: "total" | "average" | "label";
}

/** `texts` are the columns of text and `numbers` those of numbers, each by row. */
export function findFoot(
  rows: number,
  texts: readonly (readonly string[])[],
  numbers: readonly (readonly number[])[],
): Foot | undefined {
  const labelOf = (row: number, ...patterns: RegExp[]): string | undefined =>
    texts.map((column) => column[row] ?? "").find((text) => patterns.some((pattern) => pattern.test(text)));
  let start = rows;
  while (start > 0 && labelOf(start - 1, TOTAL, AVERAGE, OTHER)) start--;
  if (start === 0 || start === rows) return undefined;

  const sums = numbers.map((column) => column.slice(0, start).reduce((sum, value) => sum + (value || 0), 0));
  const fits = (row: number, column: number, divisor: number): boolean =>
    Math.abs(numbers[column][row] * divisor - sums[column]) <= ROUNDING * Math.abs(sums[column]);
  const feet: Foot[] = [];
  for (let row = start; row < rows; row++) {
    const label = labelOf(row, TOTAL, AVERAGE);
    if (label === undefined) continue;
    // One row often has the sums of the amounts and the means of the rates.
    const computed = sums.every((_, column) => fits(row, column, 1) || fits(row, column, start));
    feet.push({ start, row, label, evidence: !computed ? "label" : TOTAL.test(label) ? "total" : "average" });
  }
  const first = (kind: Foot["evidence"]): Foot | undefined => feet.find(({ evidence }) => evidence === kind);
  return first("total") ?? first("average") ?? first("label");
}

import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { prepareBatch, ROW_STATUSES } from "../../src/batch/batch.js";
import { parseModel } from "../../src/index.js";
import { checkModel } from "../../src/model/check.js";
import { parseMeasure } from "../../src/model/formula.js";

const read = (path) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url), "utf8");

export const fixture = (name) => parseModel(read(`${name}.yaml`));
export const answers = (name) => JSON.parse(read(`${name}.json`));

export function expectRelative(actual, expected, tolerance, label = "value") {
  expect(Math.abs(actual / expected - 1), `${label} is ${actual}, not ${expected}`).toBeLessThanOrEqual(tolerance);
}

export function expectWithin(actual, expected, tolerance, label = "value") {
  expect(Math.abs(actual - expected), `${label} is ${actual}, not ${expected}`).toBeLessThanOrEqual(tolerance);
}

export function converged(result) {
  expect(result.status, result.message).toBe("converged");
  return result;
}

export const peak = (values) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

/** Interpolates linearly, and takes the right-hand side of a jump. */
export function valueAt(time, values, at) {
  const after = time.findIndex((t) => t > at);
  if (after < 0) return values.at(-1);
  const fraction = (at - time[after - 1]) / (time[after] - time[after - 1]);
  return values[after - 1] + fraction * (values[after] - values[after - 1]);
}

/** The largest distance of a series from a function of time. */
export const distance = (time, values, exact) => peak(time.map((t, k) => values[k] - exact(t)));

/** A model of one state, x. */
export const scalar = (rate, start, end, more = {}) => ({
  states: { x: start },
  equations: { x: rate },
  time: { end },
  ...more,
});

export const minimize = (running, more = {}) => ({ sense: "minimize", running, ...more });
export const maximize = (running, more = {}) => ({ sense: "maximize", running, ...more });

/** Runs `rows`, each a list of values for the plan's `names`, and gives one object a row. */
export function runBatch(source, { measures = [], names = [], ...plan }, rows = [[]]) {
  const model = checkModel(source);
  const run = prepareBatch(model, {
    ...plan,
    names,
    measures: measures.map((text) => parseMeasure(model, text, "measure")),
  });
  const result = run(Float64Array.from(rows.flat()), rows.length);
  return rows.map((_, row) => ({
    status: ROW_STATUSES[result.status[row]],
    objective: result.objective[row],
    errorEstimate: result.errorEstimate[row],
    iterations: result.iterations[row],
    negative: result.negative[row],
    final: result.final.map((column) => column[row]),
    measures: result.measures.map((column) => column[row]),
  }));
}

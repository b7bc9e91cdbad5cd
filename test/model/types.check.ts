// Compiled, never run. Each @ts-expect-error fails the compilation unless the line below it is a type error.
import { defineModel, parseModel, simulate, solve } from "../../src/index.js";

const fishery = defineModel({
  states: { x: 40 },
  parameters: { r: 0.8, K: 100 },
  controls: { E: { min: 0, max: 1 } },
  equations: { x: "r*x*(1 - x/K) - E*x" },
  time: { end: 20 },
  objective: { sense: "maximize", running: "E*x - E^2" },
});

const best = solve(fishery, { set: { r: 0.6, x: 10, "time.end": 5 }, controls: ["E"] });
export const series: Float64Array[] = [best.controls.E, best.states.x, best.costates.x];
export const final: number = simulate(fishery, { schedule: best }).final.x;
export const untyped: Float64Array = solve(parseModel(""), { set: { anything: 1 } }).controls.anything;

// @ts-expect-error: no such parameter
solve(fishery, { set: { R: 0.6 } });
// @ts-expect-error: no such control
solve(fishery, { controls: ["e"] });
// @ts-expect-error: no such control
simulate(fishery, { schedule: { e: "t" } });
// @ts-expect-error: no such option
simulate(fishery, { step: 10 });
// @ts-expect-error: no such control
best.controls.e;
// @ts-expect-error: no such state
best.final.X;

const time = { end: 1 };
// @ts-expect-error: y has no equation
defineModel({ states: { x: 1, y: 1 }, equations: { x: 1 }, time });
// @ts-expect-error: X is not a state
defineModel({ states: { x: 1 }, equations: { x: 1, X: 1 }, time });
// @ts-expect-error: X is not a state
defineModel({ states: { x: 1 }, equations: { x: 1 }, signed: ["X"], time });
// @ts-expect-error: a model without parameters has none to set
simulate(defineModel({ states: { x: 1 }, equations: { x: 1 }, time }), { set: { r: 1 } });

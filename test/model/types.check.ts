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

const classes = defineModel({
  indices: { i: 3 },
  states: { "S[i]": [1, 2, 3], "I[i]": 0, "I[2]": 1e-5, W: 0 },
  parameters: { "b[i]": "0.1*i", g: 0.2 },
  controls: { "v[i]": { min: 0, max: [1, 2, 3] } },
  equations: { "S[i]": "-b[i]*S[i]*W - v[i]*S[i]", "I[i]": "b[i]*S[i]*W - g*I[i]", W: "sum(i, I[i]) - W" },
  events: [{ at: 1, set: { "S[1]": 0, W: 0 } }],
  infected: ["I", "W"],
  time,
});
export const element: number = simulate(classes, { set: { S: 1, I_2: 0, b: 1, b_3: 2, g: 1, v: 0 } }).final.S_3;
// @ts-expect-error: no such parameter
simulate(classes, { set: { B_1: 1 } });
// @ts-expect-error: no such state
simulate(classes).final.s_3;
// @ts-expect-error: a result has elements only
simulate(classes).final.S;
const indices = { i: 3 };
// @ts-expect-error: X is not a state
defineModel({ indices, states: { "x[i]": 1 }, equations: { "x[i]": 1, "X[1]": 1 }, time });
// @ts-expect-error: y has no equation
defineModel({ indices, states: { "x[i]": 1, y: 1 }, equations: { "x[i]": 1 }, time });
// @ts-expect-error: X is not a state
defineModel({ indices, states: { "x[i]": 1 }, equations: { "x[i]": 1 }, infected: ["X"], time });
// @ts-expect-error: X is not a state
defineModel({ states: { x: 1 }, equations: { x: 1 }, events: [{ at: 1, set: { X: 0 } }], time });

import fc from "fast-check";
import { emitModule } from "../../src/compile/emit.js";
import { Graph } from "../../src/compile/graph.js";
import { Lowering } from "../../src/compile/lower.js";
import { checkModel } from "../../src/model/check.js";
import { ModelModule } from "../../src/runtime/model-module.js";

/** Lowers expressions of the states x, y and z, which become the graph's inputs. */
export function lowered(...texts) {
  const model = checkModel({
    states: { x: 1, y: 1, z: 1 },
    equations: { x: texts[0], y: texts[1] ?? 0, z: texts[2] ?? 0 },
    time: { end: 1 },
  });
  const graph = new Graph();
  const inputs = model.states.map(() => graph.input());
  const lowering = new Lowering(graph, model, { time: graph.zero, variable: (name) => inputs["xyz".indexOf(name)] });
  return { graph, inputs, outputs: texts.map((_, i) => lowering.lower(model.states[i].rate)) };
}

/** Emits the outputs as wasm, and evaluates them with one point a lane. */
export function evaluateInWasm(graph, inputs, outputs, points) {
  const parameters = [
    { slots: inputs.length, reads: inputs },
    { slots: outputs.length, writes: outputs },
  ];
  const pairs = Math.ceil(points.length / 2);
  const memory = new WebAssembly.Memory({
    initial: Math.ceil((1 + pairs * (inputs.length + outputs.length)) / 4096),
    maximum: 32_768,
  });
  const { run } = new ModelModule(emitModule(graph, [{ name: "run", parameters }])).link(memory);
  const cells = new Float64Array(memory.buffer, 16);
  const cell = (lane, slots, slot) => 2 * ((lane >> 1) * slots + slot) + (lane & 1);
  for (const [lane, point] of points.entries()) {
    for (const [slot, value] of point.entries()) cells[cell(lane, inputs.length, slot)] = value;
  }
  const results = 2 * pairs * inputs.length;
  run(pairs, 16, 16 + 8 * results);
  return points.map((_, lane) => outputs.map((_, slot) => cells[results + cell(lane, outputs.length, slot)]));
}

export const AWKWARD = [0, 5e-324, 1e-310, 1e-200, 0.5, 1, 2, 3, 1e200, Number.MAX_VALUE, Infinity]
  .flatMap((value) => [value, -value])
  .concat(Number.NaN);

/** Each keeps its arguments inside its domain and its value moderate. */
export const SMOOTH_FORMS = [
  (a, b) => `(${a} + ${b})`,
  (a, b) => `(${a} - ${b})`,
  (a, b) => `(${a}*${b})`,
  (a, b) => `(${a}/(1 + ${b}^2))`,
  (a, b) => `((1.5 + sin(${a}))^cos(${b}))`,
  (a) => `(-${a})`,
  (a) => `exp(-${a}^2)`,
  (a) => `log(1 + ${a}^2)`,
  (a) => `sqrt(1 + ${a}^2)`,
  (a) => `((1 + ${a}^2)^-0.7)`,
  (a) => `((2 + cos(${a}))^-3)`,
  (a) => `tan(tanh(${a}))`,
];

export const BRANCHING_FORMS = [
  (a) => `abs(${a})`,
  (a, b) => `min(${a}, ${b})`,
  (a, b) => `max(${a}, ${b})`,
  (a, b, c) => `if(${a} < ${b}, ${c}, ${a}*${b})`,
  (a, b, c) => `if(${a} >= ${b}, ${b}, ${c})`,
];

/** Random expression text. */
export function expressions(leaves, forms, depth) {
  const leaf = fc.constantFrom(...leaves);
  if (depth === 0) return leaf;
  const inner = expressions(leaves, forms, depth - 1);
  const call = fc.tuple(fc.constantFrom(...forms), inner, inner, inner).map(([form, ...args]) => form(...args));
  return fc.oneof({ arbitrary: leaf, weight: 1 }, { arbitrary: call, weight: 6 });
}

/** Evenly spread, where `fc.double` crowds around zero. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((k) => low + ((high - low) * k) / 1e9);

/** Of fourth order. */
export const slopeAtZero = (f, h) => (8 * (f(h) - f(-h)) - (f(2 * h) - f(-2 * h))) / (12 * h);

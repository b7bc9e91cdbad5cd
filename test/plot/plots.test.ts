import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  bifurcations,
  defineModel,
  InputError,
  models,
  parseModel,
  persistence,
  sensitivity,
  simulate,
  solve,
  strategies,
  sweep,
} from "../../src/index.js";
import {
  plotBifurcations,
  plotFamily,
  plotInfluences,
  plotPersistence,
  plotPhase,
  plotSensitivity,
  plotStrategies,
  plotSweep,
  plotTrajectory,
} from "../../src/plot/index.js";
import { nullcline } from "../../src/plot/nullclines.js";
import { BLUE, GREEN, PALE, ramp, VERMILION } from "../../src/plot/style.js";
import { axesOf, readSvg } from "./markup.js";

const problem = (name) => parseModel(readFileSync(`test/fixtures/problems/${name}.yaml`, "utf8"));
const { model: sundarbans } = models("sundarbans");
// x(1) = a + b.
const drift = defineModel({
  states: { x: 0 },
  parameters: { a: 1, b: 1 },
  equations: { x: "a + b" },
  time: { end: 1 },
});
const run = (time, states) => ({ time, states, controls: {} });
const HOSTILE = `</text></svg><script>alert("x")</script>&amp;' \u0007\ud800`;

describe("trajectories", () => {
  test("a curve reads back off its own axes", () => {
    const time = Float64Array.from({ length: 5001 }, (_, i) => i / 500);
    const svg = readSvg(plotTrajectory(run(time, { x: time.map((t) => 5 + 3 * Math.sin(t)) })));
    const points = axesOf(svg).pointsOf(svg.all("path", "line")[0]);
    expect(points.length).toBeLessThan(500);
    expect([points[0][0], points.at(-1)[0]].map((t) => Math.round(100 * t) + 0)).toEqual([0, 1000]);
    for (const [t, x] of points) expect(Math.abs(x - 5 - 3 * Math.sin(t))).toBeLessThan(0.005);
  });

  test("thinning keeps a peak one sample wide, and a gap where values are not finite", () => {
    const time = Float64Array.from({ length: 100_001 }, (_, i) => i / 1000);
    const x = time.map((_, i) => (i === 33_333 ? 7 : i > 50_000 && i < 60_000 ? Number.NaN : 1));
    const svg = readSvg(plotTrajectory(run(time, { x })));
    const [path] = svg.all("path", "line");
    expect(
      Math.max(
        ...axesOf(svg)
          .pointsOf(path)
          .map(([, value]) => value),
      ),
    ).toBeCloseTo(7, 2);
    expect(path.attributes.d.match(/M/g)).toHaveLength(2);
  });

  test("each state has its own panel, and the legends are inside the picture", () => {
    const svg = readSvg(
      plotTrajectory(solve(sundarbans), { baseline: simulate(sundarbans), show: ["states", "controls", "costates"] }),
    );
    expect(svg.all("rect", "frame")).toHaveLength(5);
    expect(svg.texts).toEqual(
      expect.arrayContaining([
        "x1",
        "x2",
        "u1",
        "u3",
        "time",
        "costate of x2",
        "with optimal control",
        "without control",
      ]),
    );
  });

  test("controls of unlike size part, and many states of like size share", () => {
    const controls = { u: [0, 1], v: [0, 0.5], w: [0, 1e4] };
    expect(readSvg(plotTrajectory({ ...run([0, 1], {}), controls })).all("rect", "frame")).toHaveLength(2);
    const states = Object.fromEntries(Array.from({ length: 21 }, (_, i) => [`x${i}`, [1, 2]]));
    expect(readSvg(plotTrajectory(run([0, 1], states))).all("rect", "frame")).toHaveLength(3);
  });

  test("a run that failed says so on the picture", () => {
    const result = simulate(defineModel({ states: { x: 1 }, equations: { x: "x^2" }, time: { end: 2 } }), {
      steps: 100,
    });
    expect(readSvg(plotTrajectory(result)).texts).toContain("This run's status is diverged.");
  });

  test("any numbers at all give a well-formed picture", () => {
    fc.assert(
      fc.property(fc.array(fc.double(), { minLength: 1, maxLength: 5 }), (x) => {
        expect(
          readSvg(plotTrajectory(run([...x.keys()], { x }))).all("text", "y-axis tick label").length,
        ).toBeGreaterThan(1);
      }),
      { seed: 3, numRuns: 100 },
    );
  });

  test("a result that went through JSON draws the same", () => {
    const result = solve(sundarbans);
    const json = JSON.stringify(result, (_, value) => (value instanceof Float64Array ? [...value] : value));
    expect(plotTrajectory(JSON.parse(json))).toBe(plotTrajectory(result));
  });
});

describe("sweeps", () => {
  const grid = (vary, more = {}) => sweep(drift, { vary, threads: 1, steps: 2, ...more });

  test("a heat map puts each value in its own cell, and a failed row in grey", async () => {
    const result = await grid({ a: [0, 10, 20], b: [3, 1, 2] });
    result.columns.status[3] = "diverged";
    const svg = readSvg(plotSweep(result));
    const axes = axesOf(svg);
    const cells = svg.all("path", "cells").flatMap(({ attributes: { d, fill }, x, y }) =>
      [...d.matchAll(/M(.*?),(.*?)H(.*?)V(.*?)H/g)].map(([, ...edges]) => {
        const [left, low, right, high] = edges.map(Number);
        return { a: Math.round(axes.x(x + (left + right) / 2)), b: Math.round(axes.y(y + (low + high) / 2)), fill };
      }),
    );
    expect(cells).toHaveLength(9);
    const channels = (colour) => colour.match(/\w\w/g).map((hex) => Number.parseInt(hex, 16));
    for (const { a, b, fill } of cells) {
      const expected = channels(a === 10 && b === 3 ? PALE : ramp()((a + b - 1) / 22));
      for (const [i, channel] of channels(fill).entries()) expect(Math.abs(channel - expected[i])).toBeLessThan(5);
    }
    expect(svg.texts).toEqual(
      expect.arrayContaining(["a", "b", "final x", "1 of 9 rows did not succeed, and are grey."]),
    );
  });

  test("a fine grid stays a small file, and keeps a single failure in sight", async () => {
    const result = await grid({
      a: { from: 0, to: 1, count: 400 },
      b: { from: 0.01, to: 1, count: 300, scale: "log" },
    });
    result.columns.status[54_321] = "not-converged";
    const svg = plotSweep(result);
    expect(svg.length).toBeLessThan(1e6);
    expect(
      readSvg(svg)
        .all("path", "cells")
        .filter(({ attributes }) => attributes.fill === PALE),
    ).toHaveLength(1);
  });

  test("one name gives a curve in order, a short second name a curve a value, and samples a scatter", async () => {
    const line = readSvg(plotSweep(await grid({ a: [4, 0, 1] })));
    const points = axesOf(line).pointsOf(line.all("path", "line")[0]);
    for (const [a, x] of points) expect(x).toBeCloseTo(a + 1, 2);
    expect(points[0][0]).toBeCloseTo(0, 2);
    expect(readSvg(plotSweep(await grid({ a: [1, 2], b: { from: 0, to: 1, count: 30 } }))).texts).toContain("a = 2");
    const sampled = await grid({ a: { from: 0, to: 1 }, b: { from: 0, to: 1 } }, { samples: 50 });
    expect(readSvg(plotSweep(sampled)).all("circle")).toHaveLength(100);
  });

  test("a family has a legend while it is small, and then a colour scale", async () => {
    const few = readSvg(plotFamily(await grid({ a: [1, 2.5] }, { keepTrajectories: true })));
    expect(few.texts).toEqual(expect.arrayContaining(["a = 1", "a = 2.5"]));
    expect(axesOf(few).pointsOf(few.all("path", "line")[1]).at(-1)[1]).toBeCloseTo(3.5, 2);
    const many = readSvg(plotFamily(await grid({ a: { from: 0, to: 1, count: 20 } }, { keepTrajectories: true })));
    expect(many.all("path", "line")).toHaveLength(20);
    expect(many.all("text", "colour scale").map(({ text }) => text)).toContain("a");
  });

  test("users' text stays text", async () => {
    const table = [{ a: 1, label: HOSTILE }];
    const result = await sweep(drift, { table, keepTrajectories: true, measure: { "<b>&": "final(x)" }, threads: 1 });
    for (const [picture, text] of [
      [plotFamily(result, { title: HOSTILE }), '</text></svg><script>alert("x")</script>&amp;\' \ufffd\ufffd'],
      [plotSweep(result), "<b>&"],
    ]) {
      const svg = readSvg(picture);
      expect(svg.all("script")).toEqual([]);
      expect(svg.texts).toContain(text);
    }
  });
});

describe("dynamics", () => {
  test("nullclines and equilibria lie where the closed forms put them", () => {
    // Prey rest on Y = (1 - X/3)(1 + X/2) and on X = 0; predators on X = 4/3 and on Y = 0.
    const svg = readSvg(plotPhase(problem("rosenzweig-macarthur")));
    const axes = axesOf(svg);
    const along = (colour) =>
      axes.pointsOf(svg.all("path", "line").find(({ attributes }) => attributes.stroke === colour));
    expect(along(VERMILION).length).toBeGreaterThan(10);
    for (const [x, y] of along(VERMILION))
      expect(Math.min(Math.abs(x), Math.abs(y - (1 - x / 3) * (1 + x / 2)))).toBeLessThan(0.002);
    for (const [x, y] of along(GREEN)) expect(Math.min(Math.abs(y), Math.abs(x - 4 / 3))).toBeLessThan(0.002);
    const stable = svg.all("circle", "dot").find(({ attributes }) => attributes.fill !== "#fff");
    expect(axes.x(stable.x + Number(stable.attributes.cx))).toBeCloseTo(4 / 3, 2);
    expect(axes.y(stable.y + Number(stable.attributes.cy))).toBeCloseTo(25 / 27, 2);
  });

  test("a pole is no nullcline, and a loop is closed", () => {
    expect(nullcline((x) => 1 / (x - 0.53), [0, 1], [0, 1]).x).toEqual([]);
    const { x, y } = nullcline((a, b) => a ** 2 + b ** 2 - 1, [-2, 2], [-2, 2]);
    expect([x[0], y[0], x.filter(Number.isNaN).length]).toEqual([x.at(-2), y.at(-2), 1]);
  });

  test("one state is drawn against its rate, and more in pairs", () => {
    expect(readSvg(plotPhase(problem("budworm"))).texts).toContain("dx/dt");
    expect(readSvg(plotPhase(models("wetland").model)).all("rect", "frame")).toHaveLength(3);
  });

  test("a bifurcation diagram dashes the unstable side of a fold", () => {
    const fold = defineModel({
      states: { x: 1 },
      signed: ["x"],
      parameters: { a: 1 },
      equations: { x: "a - x^2" },
      time: { end: 1 },
    });
    const svg = readSvg(plotBifurcations(bifurcations(fold, { vary: { a: { from: -1, to: 4 } } })));
    const lines = svg.all("path", "line");
    expect(lines).toHaveLength(2);
    for (const path of lines) {
      const sign = path.attributes["stroke-dasharray"] ? -1 : 1;
      for (const [a, x] of axesOf(svg).pointsOf(path)) expect(sign * x * Math.abs(x)).toBeCloseTo(a, 2);
    }
    expect(svg.texts).toEqual(expect.arrayContaining(["stable", "unstable", "fold", "a", "x"]));
  });

  test("bistability shows as two fates", () => {
    const svg = readSvg(plotPersistence(persistence(problem("budworm"), { starts: 40 })));
    expect(svg.texts.filter((text) => text.startsWith("equilibrium at"))).toHaveLength(2);
    expect([...svg.all("circle", "dot"), ...svg.all("path", "dot")]).toHaveLength(40);
  });

  test("the diagram has each link with its sign", () => {
    const links = readSvg(plotInfluences(models("toxic-fishery").model))
      .all("g")
      .map(({ attributes }) => attributes["aria-label"]);
    expect(links.filter((label) => label?.includes(" ")).sort()).toEqual([
      "X raises Y",
      "Y lowers X",
      "u raises X",
      "u raises Y",
    ]);
  });
});

describe("bars", () => {
  const barsOf = (svg) =>
    svg.all("rect", "rect").map(({ x, attributes }) => {
      const [left, right] = [0, Number(attributes.width)].map((width) =>
        axesOf(svg).x(x + Number(attributes.x) + width),
      );
      return [Number((left + right).toFixed(2)), attributes.fill];
    });

  test("of sensitivity are as long as the index, largest first", async () => {
    // The elasticities of a + b are a/(a + b) and b/(a + b).
    const result = await sensitivity(drift, { analysis: "local", of: "final(x)", set: { a: -1, b: 3 }, threads: 1 });
    const svg = readSvg(plotSensitivity(result));
    expect(barsOf(svg)).toEqual([
      [1.5, BLUE],
      [-0.5, VERMILION],
    ]);
    expect(svg.all("text", "y-axis tick label").map(({ text }) => text)).toEqual(["b", "a"]);
  });

  test.each(["prcc", "sobol"])("of %s are drawn", async (analysis) => {
    const vary = { a: { from: 0, to: 1 }, b: { from: 0, to: 3 } };
    const result = await sensitivity(drift, { analysis, of: "final(x)", vary, samples: 64, threads: 1 });
    const { prcc, first } = result.indices.b;
    expect(barsOf(readSvg(plotSensitivity(result))).map(([value]) => value)).toContain(
      Number((prcc ?? first).toFixed(2)),
    );
  });

  test("of strategies show the gain, or else the plane shows cost against effect", () => {
    const result = strategies(sundarbans, { cost: "integral(2*u1 + 1.5*u2 + u3)", effect: "final(x2)" });
    expect(barsOf(readSvg(plotStrategies(result, { show: "ranking" })))[0][0]).toBe(3.73);
    expect(readSvg(plotStrategies(result)).texts).toEqual(
      expect.arrayContaining(["gained over no control: final x2", "u2 + u3", "dominated", "no control"]),
    );
  });
});

test.each([
  [() => plotTrajectory(sundarbans), /a result of simulate or solve/],
  [() => plotTrajectory(simulate(drift), { show: ["costates"] }), /unknown name "costates"/],
  [() => plotTrajectory(simulate(drift), { widht: 500 }), /Did you mean "width"/],
  [() => plotTrajectory(simulate(drift), { width: 5 }), /from 240/],
  [() => plotSweep(Promise.resolve()), /await/],
  [() => plotFamily({ varied: [], columns: {} }), /keepTrajectories/],
  [() => plotPhase(sundarbans, { show: ["x1", "x3"] }), /unknown state/],
  [() => plotPhase(defineModel({ states: { x: 1 }, equations: { x: "t" }, time: { end: 1 } })), /depends on t/],
])("refusal %#", (draw, message) => {
  expect(draw).toThrow(InputError);
  expect(draw).toThrow(message);
});

test("show picks a sweep's columns, and initialStates adds trajectories", async () => {
  const { model } = models("sundarbans");
  const result = await sweep(model, { task: "simulate", vary: { e: [0.3, 0.4] }, threads: 1 });
  expect(plotSweep(result, { show: ["final.x2"] })).toContain("<title>final.x2 against e</title>");
  const lines = (options) => plotPhase(model, options).match(/aria-label="line"/g).length;
  expect(lines({ initialStates: [{ x1: 5 }, { x2: 2 }] })).toBe(lines({}) + 2);
});

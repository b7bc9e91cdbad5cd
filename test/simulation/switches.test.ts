import { describe, expect, it } from "vitest";
import { simulate, sweep } from "../../src/index.js";
import { expectRelative, expectWithin, scalar } from "../control/support.js";

const run = (model, options) => {
  const result = simulate(model, options);
  expect(result.message).toBeUndefined();
  return result;
};
const system = (states, equations, end, more = {}) => ({ states, equations, time: { end }, ...more });

describe.each(["adaptive", "stiff"])("with the %s method", (integrator) => {
  const final = (model) => run(model, { integrator }).final;

  it.each([
    ["a window in a state", "if((c - 7.123)^2 < 1e-8, 5000, 0)", 1],
    ["the crest of a state", "if(sin(c) > cos(0.001), 250, 0)", 1],
    ["a whole part of a state", "floor(c)", 45],
    ["a root beyond a threshold", "if(c < 4, sqrt(4 - c), 0) + max(0, c - 9)^1.5", 16 / 3 + 0.4],
    ["a narrow bell", "exp(-((t - 6.1)/1e-4)^2)/1e-4", Math.sqrt(Math.PI)],
    ["a box of two sigmoids", "50*(tanh((t - 3)/1e-4) - tanh((t - 3.01)/1e-4))", 1],
    ["a dose that fades at once", "1e8*t*exp(-1e4*t)", 1],
  ])("%s is not missed", (_, rate, total) => {
    expectRelative(final(system({ x: 1, c: 0 }, { x: rate, c: 1 }, 10)).x, 1 + total, 1e-6);
  });

  it("a stock slides along a threshold, and leaves it when it can no longer hold", () => {
    // It meets x = 1 at once, and slides while the inflow 2 - t is positive.
    const model = system({ x: 1, y: 0 }, { x: "2 - t - if(x > 1, 3, 0)", y: "if(1 < x, 3, 0)" }, 3);
    const { x, y } = final(model);
    expectRelative(x, 0.5, 1e-6);
    expectRelative(y, 2, 1e-6);
  });

  it("a threshold that is written in two ways is one threshold", () => {
    const model = system(
      { x: 0, y: 0, z: 0 },
      { x: "2 - if(x/10 > 0.1, 1.5, 0) - 1.5*floor(x)", y: "if(x > 1, 3, 0)", z: "if(1 - x^2 > 0, 3, 0)" },
      3.5,
    );
    const { y, z } = final(model);
    expectRelative(y, 6, 1e-6);
    expectRelative(z, 4.5, 1e-6);
  });

  it("two coupled stocks slide at once", () => {
    const definitions = { a: "if(x > 1, 5, 0)", b: "if(y > 1, 5, 0)" };
    const model = system({ x: 1, y: 1, p: 0, q: 0 }, { x: "2 - a + 0.5*b", y: "1 - b + 0.2*a", p: "a", q: "b" }, 2, {
      definitions,
    });
    const { p, q } = final(model);
    expectRelative(p, (2 * 2.5) / 0.9, 1e-6);
    expectRelative(q, (2 * 1.4) / 0.9, 1e-6);
  });

  it("a stock slides along a threshold that moves", () => {
    expectRelative(final(scalar("-3*sign(x - 2 - sin(t))", 4, 10)).x, 2 + Math.sin(10), 1e-6);
    expectWithin(final(scalar("sin(t) - 3*sign(x)", 4, 10, { signed: ["x"] })).x, 0, 1e-12);
  });

  it.each([
    [1, 3, 1 - 3 + 2 ** 2 / 2 - 1 / 6],
    [0.01, 1, lagged(0.01, 1)],
    [1e-5, 5, Math.exp(-5 * (1 + 1e-5 + 1.5e-10))],
  ])("a lag of %d is followed", (lag, end, exact) => {
    expectRelative(final(scalar(`-delay(x, ${lag})`, 1, end, { signed: ["x"] })).x, exact, 1e-6);
  });

  it("a lag brings back an event's jump", () => {
    const events = [{ when: "x >= 1", set: { x: 0 } }];
    const { y } = final(system({ x: 0, y: 0 }, { x: 1, y: "delay(x, 0.3)" }, 3.8, { events }));
    expectRelative(y, 1.5 + 0.125, 1e-6);
  });
});

/** The solution of x' = -x(t - lag) from a history of 1. */
function lagged(lag, t) {
  let sum = 0;
  for (let k = 0, factorial = 1; (k - 1) * lag < t && k < 30; factorial *= ++k)
    sum += (-(t - (k - 1) * lag)) ** k / factorial;
  return sum;
}

it("refuses a condition that switches more often than the limit", () => {
  expect(() => simulate(scalar("if(mod(t, 1e-6) < 5e-7, 1, 0)", 1, 1))).toThrow(/the limit is 1000000 times/);
}, 60_000);

it("lets many patches slide, up to a limit", () => {
  const patches = (i) =>
    system({ "x[i]": "1 + i/100" }, { "x[i]": "x[i] - if(x[i] > 4, 2*x[i], 0)" }, 2, { indices: { i } });
  for (const x of Object.values(run(patches(30)).final)) expectRelative(x, 4, 1e-9);
  const together = { ...patches(101), states: { "x[i]": 4 } };
  expect(simulate(together)).toMatchObject({
    status: "not-converged",
    message: expect.stringMatching(/100 thresholds/),
  });
});

describe("events", () => {
  const withEvents = (events, end = 3, more = {}) => scalar("1", 0, end, { events, ...more });

  it("at one time fire in their order, each from the values before it", () => {
    const events = [
      { at: 1, set: { x: "y", y: "x" } },
      { when: "y > 0.5", set: { x: "x + 10" } },
      { at: { from: 0.1, every: 0.3, to: 1 }, set: { y: "2*y" } },
    ];
    const result = run(system({ x: 0, y: 0.01 }, { x: 1, y: 0 }, 1, { events }));
    expect(result.events.map(({ event }) => event)).toEqual([2, 2, 2, 0, 1, 2]);
    expectRelative(result.final.x, 10.08, 1e-12);
    expectRelative(result.final.y, 2, 1e-12);
  });

  it("fire at both ends of the horizon, and show as repeated times", () => {
    const { events, time, states } = run(withEvents([{ at: { every: 1.5 }, set: { x: "x + 1" } }]));
    expect(events.map((firing) => firing.time)).toEqual([0, 1.5, 3]);
    expect([time[0], time[1], states.x[0], states.x[1]]).toEqual([0, 0, 0, 1]);
    expectRelative(states.x.at(-1) - states.x.at(-2), 1, 1e-12);
  });

  it("do not fire for a condition that holds from the start", () => {
    expect(run(withEvents([{ when: "x >= 0", stop: true }])).events).toEqual([]);
  });

  it("wait for the whole of a condition", () => {
    const { events } = run(withEvents([{ when: "x > 0.5 and mod(t, 1) > 0.75", set: { x: 0.1 } }]));
    for (const [k, { time }] of events.entries()) expectWithin(time, k + 0.75, 1e-12);
    expect(events).toHaveLength(3);
  });

  it("stop the run, with their payoff and the terminal one discounted", () => {
    const objective = { sense: "maximize", terminal: "x", discount: 0.1 };
    const model = scalar("x", 1, 10, { objective, events: [{ when: "x >= 5", payoff: "2*x", stop: true }] });
    const result = run(model);
    expectRelative(result.time.at(-1), Math.log(5), 1e-7);
    expect(result.time.length).toBeGreaterThan(100);
    expectRelative(result.objective, 15 * 5 ** -0.1, 1e-7);
    expect([...run(model, { times: [1, 2] }).states.x]).toEqual([expect.closeTo(Math.E, 6), Number.NaN]);
  });

  it.each([
    [
      "a bouncing ball",
      system({ x: 1, v: 0 }, { x: "v", v: -2 }, 5, {
        signed: ["x", "v"],
        events: [{ when: "x <= 0", set: { v: "-v/2" } }],
      }),
      3,
    ],
    [
      "two that undo each other",
      withEvents([
        { when: "x >= 1", set: { x: -5 } },
        { when: "x < 0", set: { x: 5 } },
      ]),
      1,
    ],
    ["a reset onto its own threshold", withEvents([{ when: "x > 2", set: { x: 2 } }]), 2],
    ["a period of almost nothing", withEvents([{ at: { every: 1e-9 }, set: { x: 0 } }]), 0],
  ])("that fire without end are reported: %s", (_, model, time) => {
    const result = simulate(model);
    expect(result).toMatchObject({ status: "not-converged", message: expect.stringMatching(/fires without end/) });
    expectWithin(result.time.at(-1), time, 1e-6);
  });

  it("refuse an equality, which holds for no time", () => {
    expect(() => simulate(withEvents([{ when: "x == 1", stop: true }]))).toThrow(/equality/);
  });

  it("give the rows of a sweep the bits of single runs", async () => {
    const model = scalar("x*(1 - delay(x, lag))", 0.1, 20, {
      parameters: { lag: 1, top: 0.8 },
      events: [
        { when: "x > top", set: { x: "x/2" } },
        { at: { from: "lag", every: 3 }, set: { x: "x + 0.1" } },
      ],
    });
    const vary = { lag: [0, 0.02, 0.7, 1.9], top: [0.5, 0.6, 0.9, 1.2, 5] };
    const { columns } = await sweep(model, { vary, measure: { peak: "maximum(x)" }, threads: 1 });
    const singles = columns.status.map((_, row) =>
      run(model, { set: { lag: columns.lag[row], top: columns.top[row] } }),
    );
    expect([...columns["final.x"]]).toEqual(singles.map(({ final }) => final.x));
  });
});

it("steps onto each of 100,000 rows of an input once", () => {
  const time = Array.from({ length: 100_000 }, (_, k) => k);
  const { final, steps } = run(scalar("w", 1, 99_999, { inputs: { w: { time, values: time.map((k) => k % 2) } } }));
  expectRelative(final.x, 1 + 99_999 / 2, 1e-10);
  expect(steps).toBeLessThan(2 * 100_020);
});

describe("a measure", () => {
  const WAVE = system({ x: 0, y: 1 }, { x: "y", y: "-x" }, 10, { signed: ["x", "y"], parameters: { p: 1 } });
  const FISHED = scalar("2 - if(x > 1, 3, 0)", 0, 2, { parameters: { p: 1 } });

  it.each([
    ["maximum(x)", WAVE, 1],
    ["minimum(x + y)", WAVE, -Math.SQRT2],
    ["mean(x^2)", WAVE, 0.5 - Math.sin(20) / 40],
    ["integral(abs(x))", WAVE, 7 + Math.cos(10)],
    ["integral(if(x > 0.9999, 1, 0))", WAVE, 4 * Math.acos(0.9999)],
    ["integral(if(mod(t, 1) < 1e-4, 1e4, 0))", WAVE, 10],
    ["maximum(exp(-((t - 3.3)/1e-3)^2))", WAVE, 1],
    ["integral(if(x > 1, 3, 0))", FISHED, 3],
    ["maximum(x)", { ...scalar("1", 0, 2.5), parameters: { p: 1 }, events: [{ at: 2, set: { x: 0 } }] }, 2],
  ])("%s is as accurate as the run", async (text, model, exact) => {
    const { columns } = await sweep(model, { vary: { p: [1] }, measure: { value: text }, threads: 1 });
    expect(columns.status).toEqual(["ok"]);
    expectRelative(columns.value[0], exact, text.includes("0.9999") ? 1e-4 : 1e-6);
  });
});

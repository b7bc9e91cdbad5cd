import { describe, expect, test } from "vitest";
import { simulate, solve, sweep } from "../../src/index.js";
import { relative } from "./support.js";

const logistic = (x, time) => 100 / (1 + (100 / x - 1) * Math.exp(-0.8 * time));

const HARVEST = {
  states: { N: 20, Y: 0 },
  parameters: { h: 0.3, first: 1 },
  equations: { N: "0.8*N*(1 - N/100)", Y: 0 },
  events: [{ at: { from: "first", every: 1 }, set: { N: "(1 - h)*N", Y: "Y + h*N" } }],
  time: { end: 10.5 },
};

function harvested(first) {
  let [N, Y, time] = [20, 0, 0];
  for (let next = first; next <= 10.5; time = next++) {
    N = logistic(N, next - time);
    [N, Y] = [0.7 * N, Y + 0.3 * N];
  }
  return { N: logistic(N, 10.5 - time), Y };
}

describe("timed events on the RK4 grid", () => {
  test.each([1, 0, 0.5])("a yearly harvest from t = %s follows its closed form", (first) => {
    const run = simulate(HARVEST, { steps: 400, set: { first } });
    const exact = harvested(first);
    expect(run.status).toBe("ok");
    expect(Math.max(relative(run.final.N, exact.N), relative(run.final.Y, exact.Y))).toBeLessThan(1e-8);
    expect(run.events).toEqual(
      Array.from({ length: first === 1 ? 10 : 11 }, (_, i) => ({ event: 0, time: first + i })),
    );
  });

  test("rows with different times share the lanes, and equal the single runs", async () => {
    const firsts = [0, 0.25, 0.5, 0.75, 1];
    const { columns } = await sweep(HARVEST, { vary: { first: firsts }, steps: 200, threads: 1 });
    const singles = firsts.map((first) => simulate(HARVEST, { steps: 200, set: { first } }).final.Y);
    expect([...columns["final.Y"]]).toEqual(singles);
  });

  test("events at one time fire in their order, each from the values before it, and a state set to 0 is 0", () => {
    const run = simulate(
      {
        states: { x: 3, y: 5, z: 0.1 },
        equations: { x: 0, y: 0, z: "40*z" },
        events: [
          { at: "0.1*3", set: { x: "y", y: "x", z: 0 }, payoff: "x" },
          { at: [0.3], set: { x: "2*x" }, payoff: "x" },
        ],
        time: { end: 1 },
        objective: { sense: "maximize", discount: 2 },
      },
      { steps: 100 },
    );
    expect(run.final).toEqual({ x: 10, y: 3, z: 0 });
    expect(relative(run.objective, 8 * Math.exp(-0.6))).toBeLessThan(1e-14);
  });

  test("an event fires once for each of its times, even if two are the same, as it does off the grid", () => {
    const model = {
      states: { x: 1 },
      parameters: { s: 0.5 },
      equations: { x: 0 },
      events: [{ at: [0.25, 0.5, 0.5, "s"], set: { x: "2*x" } }],
      time: { end: 1 },
    };
    expect([simulate(model, { steps: 10 }).final.x, simulate(model).final.x]).toEqual([16, 16]);
  });

  // y sums up x as it was a lag earlier, and x is a staircase.
  test.each([0.7, 1, 0.001])("a lag of %s reads each side of a jump", (lag) => {
    const run = simulate(
      {
        states: { x: 1, y: 0 },
        equations: { x: 0, y: `delay(x, ${lag})` },
        events: [{ at: { every: 1 }, set: { x: "2*x" } }],
        time: { end: 3 },
      },
      { steps: 30 },
    );
    expect(relative(run.final.y, lag + 2 + 4 + 8 * (1 - lag))).toBeLessThan(1e-12);
  });
});

describe("timed events in solve", () => {
  // The costate is 1 after the last event, and each event multiplies it by its share and adds its payoff's slope.
  test.each([[[1]], [[0, 1, 2]]])("the adjoint passes through events at %j", (at) => {
    const result = solve({
      states: { x: 1 },
      controls: { u: {} },
      equations: { x: "u" },
      events: [{ at, set: { x: "0.5*x" }, payoff: "2*x" }],
      time: { end: 2 },
      objective: { sense: "maximize", running: "-u^2/2", terminal: "x" },
    });
    const before = (costate) => 2 + 0.5 * costate;
    const late = at.length > 1 ? before(1) : 1;
    const early = before(late);
    const first = at.length > 1 ? before(early) : early;
    expect(result.status).toBe("converged");
    expect(relative(result.objective, first + (early ** 2 + late ** 2) / 2)).toBeLessThan(1e-9);
    expect(relative(result.costates.x[0], first)).toBeLessThan(1e-9);
    expect(result.events.map(({ time }) => time)).toEqual(at);
  });

  test("and through a delay", () => {
    // x(s) counts for y until s = 1.5, twice over after the event, so the costate is piecewise linear.
    const result = solve({
      states: { x: 0, y: 0 },
      controls: { u: {} },
      equations: { x: "u", y: "delay(x, 0.5)" },
      events: [{ at: 1, set: { x: "2*x" } }],
      time: { end: 2 },
      objective: { sense: "maximize", running: "-u^2/2", terminal: "y" },
    });
    expect(result.status).toBe("converged");
    expect(relative(result.objective, (2 ** 3 - 1 + 0.5 ** 3) / 6)).toBeLessThan(1e-6);
  });

  test("triggered events are refused with the reason", () => {
    const model = {
      states: { x: 1 },
      controls: { u: { min: 0, max: 1 } },
      equations: { x: "x - u" },
      events: [{ when: "x > 2", set: { x: 1 } }],
      time: { end: 2 },
      objective: { sense: "minimize", running: "x + u^2" },
    };
    expect(() => solve(model)).toThrow(/triggered events[\s\S]*adjoint/);
  });
});

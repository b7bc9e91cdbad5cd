import { expect, test } from "vitest";
import { cheapest } from "../../bench/harness/ladders.js";
import { OURS, race } from "../../bench/harness/race.js";
import { geometricMean, speedUps, standings, worst } from "../../bench/harness/standings.js";

const expected = { rows: [[1], [2]], tolerance: 1e-6 };
const settings = { models: [], rounds: 2, seconds: 1 };
const entrant = (name, seconds, answers = [1, 2, 1, 2]) => ({ name, rows: 4, run: () => ({ seconds, answers }) });

test.each([
  ["a wrong row", [1, 2, 1, 2.1]],
  ["NaN", [1, Number.NaN, 1, 2]],
  ["a missing row", [1, 2, 1]],
])("%s earns no time", async (_, answers) => {
  const finishes = await race("m", [entrant(OURS, 4, answers), entrant("peer", 8)], expected, settings);
  expect(finishes.map(({ seconds }) => seconds)).toEqual([Number.NaN, 2]);
  expect(standings(finishes, "s", 1).faults).toHaveLength(1);
  expect(geometricMean("", speedUps(finishes, ["peer"])).measured).toBeNaN();
});

test("a ratio takes each program's fastest setting, over the models that the peer solves", async () => {
  const peers = { a: [entrant("peer", 9), entrant("peer", 2)], b: [entrant("peer", 8)], c: [entrant("peer", 1, [])] };
  const finishes = [];
  for (const [model, others] of Object.entries(peers)) {
    finishes.push(...(await race(model, [entrant(OURS, 1), ...others], expected, settings)));
  }
  const { measured, over } = geometricMean("", speedUps(finishes, ["peer"]));
  expect(measured).toBeCloseTo(4, 12);
  expect(over).toBe("geometric mean of 2");
});

test("a ladder gives its first rung that is accurate enough", async () => {
  const ladder = [entrant("coarse", 1, [1, 2, 1, 3]), entrant("enough", 2), entrant("fine", 3)];
  expect((await cheapest(ladder, expected)).name).toBe("enough");
});

test("a missing figure is not hidden by the others", () => {
  for (const target of [{ atMost: 5 }, { atLeast: 1 }]) {
    expect(worst("", Object.entries({ a: 1, b: Number.NaN, c: 3 }), target).measured).toBeNaN();
  }
});

test("the worst figure is the one farthest on the wrong side of its target", () => {
  const figures = Object.entries({ a: 2, b: 1, c: 3 });
  expect([{ atLeast: 1 }, { atMost: 5 }].map((target) => worst("", figures, target).measured)).toEqual([1, 3]);
});

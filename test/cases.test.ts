import { expect, it } from "vitest";
import { mismatches, runCommand } from "./cases.js";

const output = { status: "ok", value: 2, none: null, columns: { "final.H": [5] }, points: [{ at: 1 }, { at: 3 }] };

it("accepts an output that meets every form of expectation", () => {
  const expectations = {
    status: "ok",
    value: { atLeast: 2, atMost: 2 },
    "columns.final.H.0": [5.001, 1e-3],
    "points.length": 2,
    "points.*": [{ at: 3 }, { at: [1, 0] }],
  };
  expect(mismatches(output, expectations)).toEqual([]);
});

it.each([
  { status: "converged" },
  { value: [2.01, 1e-3] },
  { value: { atMost: 1.9 } },
  { value: { atLeast: 2.1 } },
  { none: { atMost: 1 } },
  { "columns.final.X.0": [0, 1] },
  { "points.*": [{ at: 2 }] },
  { "absent.*": [{ at: 1 }] },
])("notices that %j is not met", (expectations) => {
  expect(mismatches(output, expectations)).toHaveLength(1);
});

it("gives what the command printed, and its status", async () => {
  const { status, stdout } = await runCommand(["simulate", "sundarbans", "--json"]);
  expect([status, JSON.parse(stdout).status]).toEqual([0, "ok"]);
  expect(await runCommand(["simulate", "absent"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no such/),
  });
});

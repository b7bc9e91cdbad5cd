import { expect, onTestFinished, test, vi } from "vitest";
import { runCommand } from "../cases.js";
import { scratch } from "../sweep/support.js";

test.each([
  ["derive sundarbans", ["rows of the Jacobian derived", "costate equations derived"]],
  ["report toxic-fishery -o a.html", ["Finding the optimal control", "Studying the equilibria", "faces"]],
])("%s shows its progress when it is slow", async (line, texts) => {
  // Ten seconds pass between any two looks at the clock.
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 10_000));
  onTestFinished(() => clock.mockRestore());
  const { status, stderr } = await runCommand(line.split(" "), scratch()());
  expect(status).toBe(0);
  for (const text of texts) expect(stderr).toContain(text);
});

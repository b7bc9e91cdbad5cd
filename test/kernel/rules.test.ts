import { describe, expect, it } from "vitest";
import { assemblyExports } from "./assembly.js";

const rules = await assemblyExports(`
  export { coarseError, extrapolatedError, fineError } from "./grid/richardson";
`);

describe.each([2, 4, 5])("Richardson's estimates at order %d", (order) => {
  const errorAt = (step) => 3 * step ** order;
  const gapAt = (step) => errorAt(step) - errorAt(step / 2);

  it("recovers the coarser run's error", () =>
    expect(rules.coarseError(gapAt(0.1), order) / errorAt(0.1)).toBeCloseTo(1, 12));

  it("bounds the finer run's error within a factor of two", () => {
    const ratio = rules.fineError(gapAt(0.1), gapAt(0.2), order, false) / errorAt(0.05);
    expect(ratio).toBeGreaterThanOrEqual(1);
    expect(ratio).toBeLessThan(2);
  });

  it("counts on no more gain than it has seen", () => {
    expect(rules.fineError(1e-3, 2e-3, order, false)).toBe(1e-3);
    expect(rules.fineError(1e-3, Number.NaN, order, false)).toBe(2e-3);
  });

  it("extrapolates with a margin of four", () =>
    expect(rules.extrapolatedError(errorAt(0.1), 5, order) / errorAt(0.02)).toBeCloseTo(4, 10));
});

import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import { simulate, solve } from "../../src/index.js";
import { converged, expectRelative, minimize, scalar } from "../control/support.js";

// Follows the recipes of docs/architecture.md: the kernel is built with another stepper and another optimiser, by
// adding a file and changing one line for each.

vi.mock("../../src/generated/kernel-wasm.js", async () => {
  const { compileAssembly } = await import("./assembly.js");
  const read = (path) => readFileSync(path, "utf8");
  const naming = (path, from, to, line) => {
    if (!read(path).includes(from)) throw new Error(`${path} no longer has ${from}`);
    return `${line}\n${read(path).replace(from, to)}`;
  };
  const replaced = {
    "assembly/step/kutta3.ts": read("test/kernel/recipes/kutta3.as"),
    "assembly/step/method.ts": naming(
      "assembly/step/method.ts",
      "new Rk4()",
      "new Kutta3()",
      'import { Kutta3 } from "./kutta3";',
    ),
    "assembly/control/halving.ts": read("test/kernel/recipes/halving.as"),
    "assembly/index.ts": naming(
      "assembly/index.ts",
      "new ClassicSweep()",
      "new Halving()",
      'import { Halving } from "./control/halving";',
    ),
  };
  const flags = ["--runtime", "minimal", "--importMemory", "--initialMemory", "16", "--noAssert"];
  const bytes = await compileAssembly('export { exchange, run } from "./index";', replaced, flags);
  return { KERNEL_WASM: deflateRawSync(bytes).toString("base64") };
});

const logistic = scalar("x*(1 - x)", 0.1, 4);
const exact = 1 / (1 + 9 * Math.exp(-4));
const errorOf = ({ final }) => Math.abs(final.x / exact - 1);

it("a new stepper runs at its own order", () => {
  const [coarse, fine] = [40, 80].map((steps) => errorOf(simulate(logistic, { steps })));
  expect(Math.log2(coarse / fine)).toBeCloseTo(3, 0.7);
});

it("the error estimate follows that order", () => {
  const run = simulate(logistic, { integrator: "rk4" });
  expect(errorOf(run)).toBeLessThanOrEqual(run.errorEstimate);
  expect(errorOf(run)).toBeGreaterThan(run.errorEstimate / 10);
});

const regulator = scalar("u", 1, 1, { controls: { u: {} }, objective: minimize("x^2 + u^2") });

it("the sweep and Newton's method work on its adjoint and samples", () => {
  expectRelative(converged(solve(regulator)).objective, Math.tanh(1), 1e-5);
  // Held at 0.8 from time t on, where cosh(t) = 1/0.8, x costs 0.64 a unit of time.
  const floored = { ...regulator, constraints: { path: ["x >= 0.8"] } };
  const arrival = Math.acosh(1 / 0.8);
  expectRelative(converged(solve(floored)).objective, Math.tanh(arrival) + 0.64 * (1 - arrival), 1e-5);
});

it("a new optimiser gets grids, an error estimate and costates from the driver", () => {
  const { objective, errorEstimate, costates } = converged(solve(regulator, { method: "classic" }));
  expectRelative(objective, Math.tanh(1), 1e-5);
  expect(errorEstimate).toBeLessThanOrEqual(1e-5);
  expectRelative(costates.x[0], 2 * Math.tanh(1), 1e-4);
});

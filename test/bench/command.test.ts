import { expect, test } from "vitest";
import { workspace } from "../cli/support.js";

const { run, read } = workspace({ "decay.yaml": "states: { x: 1 }\nequations: { x: -x }\ntime: { end: 1 }\n" });

test("bench prints its tables and writes the result", () => {
  const { status, stdout } = run("bench decay.yaml --seconds 0.001 --steps 64 --threads 1 -o out.json");
  expect(status).toBe(0);
  expect(stdout).toMatch(/compile, ms.*Integrators.*Sweeps at 64 steps.*Error against time/s);
  expect(JSON.parse(read("out.json"))).toMatchObject({ status: "ok", steps: 64, throughput: [{ threads: 1 }] });
}, 60_000);

test("bench refuses a bad flag", () => {
  const { status, stderr } = run("bench decay.yaml --seconds -1");
  expect(status).toBe(2);
  expect(stderr).toMatch(/seconds.*positive/);
}, 60_000);

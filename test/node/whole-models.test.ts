// A model with a table, a matrix from a file, indices and events goes through every way of dividing a sweep.
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { merge, readModel, sweep } from "../../src/node/index.js";
import { runCommand } from "../cases.js";
import { patches, scratch } from "../sweep/support.js";

const SWEEPS = {
  "the default integrator": { task: "simulate", measure: { peak: "maximum(N_north + N_south)" } },
  "the stiff integrator": { task: "simulate", integrator: "stiff", set: { N: 2 } },
  "a solve": { task: "solve", starts: 1 },
};
const vary = { r: { from: 0.1, to: 0.3, count: 3 }, M_north_south: [0, 0.1] };
const same = (a, b) => expect(readFileSync(a, "utf8")).toBe(readFileSync(b, "utf8"));

describe.each(Object.entries(SWEEPS))("with %s", (_, settings) => {
  test("threads, shards, a resume and the record alone all give one file, once the data files are gone", async () => {
    const at = scratch();
    const model = patches(at);
    const options = { ...settings, vary, onNotice: () => {} };
    const { counts } = await sweep(model, { ...options, threads: 1, output: at("one.csv") });
    expect(counts.ok ?? counts.converged).toBe(6);

    await sweep(model, { ...options, threads: 2, output: at("threads.csv") });
    same(at("threads.csv"), at("one.csv"));

    const shards = [at("0.parquet"), at("1.jsonl")];
    for (const [i, output] of shards.entries()) await sweep(model, { ...options, shard: `${i}/2`, output });
    await merge(shards, { output: at("merged.csv") });
    same(at("merged.csv"), at("one.csv"));
    same(at("merged.csv.meta.json"), at("one.csv.meta.json"));

    truncateSync(at("merged.csv"), readFileSync(at("one.csv")).length - 5);
    expect(await sweep(model, { ...options, output: at("merged.csv"), resume: true })).toMatchObject({ kept: 5 });
    same(at("merged.csv"), at("one.csv"));

    const record = JSON.parse(readFileSync(at("one.csv.meta.json"), "utf8"));
    await sweep(record.model, { ...record.design, ...record.settings, output: at("again.csv") });
    same(at("again.csv"), at("one.csv"));
  });
});

test("a row has the closed form's value, and the single run's bits", async () => {
  const model = patches(scratch());
  const { columns } = await sweep(model, { task: "simulate", vary });
  // Unconnected, the north grows by exp(r * 5), 5 being the area under the warmth, and is halved twice.
  expect(columns["final.N_north"][0]).toBeCloseTo(Math.exp(0.5) / 4, 6);
  expect(columns["final.N_north"][5]).toBe(simulate(model, { set: { r: 0.3, M_north_south: 0.1 } }).final.N_north);
});

test("a sweep is not resumed with other data in the model's table", async () => {
  const at = scratch();
  const options = { task: "simulate", vary, output: at("a.csv") };
  await sweep(patches(at), options);
  await expect(sweep(patches(at, 2.5), { ...options, resume: true })).rejects.toThrow("different model.inputs.warmth");
});

test("no output replaces a table that the model reads", async () => {
  const at = scratch();
  const table = "time,w\n0,1\n1,2\n";
  writeFileSync(at("w.csv"), table);
  writeFileSync(
    at("m.yaml"),
    "states: { x: 1 }\ninputs: { w: { file: w.csv } }\nequations: { x: w }\ntime: { end: 1 }",
  );
  const refusal = "the output would replace this input";
  for (const line of ["simulate m.yaml -o w.csv", "sweep m.yaml --vary x=1,2 -o w.csv"]) {
    expect(await runCommand(line.split(" "), at())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(refusal),
    });
  }
  await expect(sweep(readModel(at("m.yaml")), { vary: { x: [1] }, output: at("w.csv") })).rejects.toThrow(refusal);
  expect(readFileSync(at("w.csv"), "utf8")).toBe(table);
});

// Release 0.1.0 wrote the samples, at default settings: for each sweep, its first half and a run that was interrupted.
// They may never change. If one of these tests fails, a new default or column has made it look like another sweep.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { VERSION } from "../../src/generated/version.js";
import { merge, readModel, sweep } from "../../src/node/index.js";
import { scratch } from "../sweep/support.js";

const SAMPLES = "test/fixtures/version-1-upgrade";
const model = readModel(`${SAMPLES}/fishery.yaml`);
const sampled = { vary: { r: { from: 0.5, to: 1 } }, samples: 36, seed: 4 };
const SWEEPS = {
  "simulate.csv": { ...sampled, task: "simulate", measure: { peak: "maximum(N)" } },
  "solve.parquet": sampled,
  "equilibria.jsonl": { task: "equilibria", vary: { d: { from: 0.2, to: 0.7, count: 36 } } },
  "starts.json": { starts: 2, seed: 3, method: "auto", vary: { K: { from: 60, to: 130, count: 36 } } },
};

function restore() {
  const at = scratch();
  cpSync(SAMPLES, at(), { recursive: true });
  return at;
}
const resume = (output, options) => sweep(model, { ...options, output, resume: true, onNotice: () => {} });
const versionsOf = (output) => JSON.parse(readFileSync(`${output}.meta.json`, "utf8")).versions;
const changeAt = (from) => [
  { from: 0, ecosweep: "0.1.0" },
  { from, ecosweep: VERSION },
];

describe.each(Object.entries(SWEEPS))("%s", (file, options) => {
  test("is resumed, with a warning", async () => {
    const output = restore()(file);
    const { kept, rows, counts, warnings } = await resume(output, options);
    expect(kept).toBe(options.task === "equilibria" ? 9 : 32);
    expect([rows, counts.ok ?? counts.converged]).toEqual([36, 36]);
    expect(warnings).toEqual([expect.stringContaining(`0.1.0 from row 0, ${VERSION} from row ${kept}`)]);
    expect(versionsOf(output)).toEqual(changeAt(kept));
  });

  test("merges with a shard of today", async () => {
    const at = restore();
    const shards = [at(file.replace(".", "-0.")), at("new.csv")];
    await sweep(model, { ...options, shard: "1/2", output: shards[1] });
    const { rows, warnings } = await merge(shards, { output: at("all.csv") });
    expect([rows, warnings]).toEqual([36, [expect.stringContaining("several versions")]]);
    expect(versionsOf(at("all.csv"))).toEqual(changeAt(18));
  });
});

describe("an old sweep whose results are not today's", () => {
  const options = SWEEPS["simulate.csv"];
  function edited(from, to) {
    const output = restore()("simulate.csv");
    const text = readFileSync(output, "utf8").replace(from, to);
    expect(text).not.toBe(readFileSync(output, "utf8"));
    writeFileSync(output, text);
    return { output, text };
  }

  test("keeps its rows, and gains those of today", async () => {
    const { output, text } = edited(/^(31,[^,]*,ok),[^,]*/m, "$1,7");
    await sweep(model, { ...options, output: `${output}.today.csv` });
    const rest = readFileSync(`${output}.today.csv`, "utf8").split("\n").slice(33).join("\n");
    await resume(output, options);
    expect(readFileSync(output, "utf8")).toBe(text + rest);
  });

  test("is still known for old if the first resume is cut off before it adds a row", async () => {
    const { output, text } = edited(/^(31,[^,]*,ok),[^,]*/m, "$1,7");
    await resume(output, options);
    writeFileSync(output, text);
    expect(await resume(output, options)).toMatchObject({ kept: 32 });
    expect(versionsOf(output)).toEqual(changeAt(32));
  });

  test("is refused if its rows are for other parameter values", async () => {
    const { output, text } = edited(/^31,[^,]*/m, "31,0.25");
    await expect(resume(output, options)).rejects.toThrow("not those that this sweep gives");
    expect(readFileSync(output, "utf8")).toBe(text);
  });
});

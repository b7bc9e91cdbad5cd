// The samples are as the first release wrote them. People keep such files, so no sample may ever change.
// The sample of a playground link is in test/browser/version-1.ts.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { VERSION } from "../../src/generated/version.js";
import { workspace } from "../cli/support.js";

const { folder, run, json, read } = workspace();
const SWEEP = "sweep model.yaml --task simulate --steps 4 --table sites.csv --vary b=1,2,3,4 --threads 1";
// x' = a b from x = 1 over two units of time, for the two sites' values of a. The arithmetic is exact.
const FINALS = [0.5, 2].flatMap((a) => [1, 2, 3, 4].map((b) => 1 + 2 * a * b));
const SHARDS = "shard-0.csv shard-1.jsonl shard-2.json shard-3.parquet";

const restore = () => cpSync("test/fixtures/version-1", folder, { recursive: true });
const edit = (file, change) => writeFileSync(join(folder, file), change(read(file)));
const stamp = (file, version) =>
  edit(`${file}.meta.json`, (text) => text.replace(/"ecosweep": ".*"/, `"ecosweep": "${version}"`));
const versionsOf = (file) => {
  const { ecosweep, otherVersions = [] } = JSON.parse(read(`${file}.meta.json`));
  return [ecosweep, ...otherVersions];
};

test.each(["model.yaml", "model.json"])("%s is read", (file) => {
  restore();
  // The best u is 1/2 throughout.
  expect(json(`solve ${file}`).objective).toBeCloseTo(3.5, 6);
});

test.each(["solve.csv", "solve.json"])("%s is followed as a schedule", (file) => {
  restore();
  expect(json(`simulate model.yaml --schedule ${file}`).objective).toBeCloseTo(3.5, 6);
});

test("shards in every format merge", () => {
  restore();
  expect(json(`merge ${SHARDS} -o all.json`)).toMatchObject({ rows: 8, warnings: [] });
  const { columns } = JSON.parse(read("all.json"));
  expect([columns["final.x"], columns.label[0], columns.label[7]]).toEqual([FINALS, "dry", "wet, cold"]);
});

test.each(["unfinished.csv", "unfinished.jsonl", "unfinished.parquet"])("%s is resumed", (file) => {
  restore();
  const { kept, columns } = json(`${SWEEP} -o ${file} --resume`);
  expect([kept, columns["final.x"].slice(0, kept)]).toEqual([3, FINALS.slice(0, 3)]);
  expect(columns["final.x"]).toEqual(FINALS.map((final) => expect.closeTo(final, 12)));
});

test.each([
  ["simulate model.yaml -o unfinished.csv", "this holds an unfinished sweep"],
  ["simulate model.yaml -o unfinished.csv.meta.json", "kept for the records of sweeps"],
])("%s loses nothing", (line, message) => {
  restore();
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  for (const file of ["unfinished.csv", "unfinished.csv.meta.json"]) {
    expect(read(file)).toBe(readFileSync(`test/fixtures/version-1/${file}`, "utf8"));
  }
});

test("the record says where the version changed, and the result warns, now and later", () => {
  restore();
  for (const kept of [3, 8]) {
    const warnings = [
      expect.stringContaining(`several versions of ecosweep (0.1.0 from row 0, ${VERSION} from row 3)`),
    ];
    expect(json(`${SWEEP} -o unfinished.csv --resume`)).toMatchObject({ kept, warnings });
    expect(versionsOf("unfinished.csv")).toEqual([VERSION, "0.1.0"]);
  }
});

test("shards of several versions merge with a warning", () => {
  restore();
  stamp("shard-2.json", "0.0.1");
  expect(json(`merge ${SHARDS} -o all.csv`).warnings).toEqual([expect.stringContaining("several versions")]);
  expect(versionsOf("all.csv")).toEqual(["0.1.0", "0.0.1"]);
});

test("a later format is refused, not guessed at", () => {
  restore();
  edit("shard-0.csv.meta.json", (text) => text.replace('"version": 1', '"version": 2'));
  expect(run(`merge ${SHARDS} -o all.csv`)).toMatchObject({ status: 2, stderr: expect.stringContaining("version 2") });
  edit("model.yaml", (text) => text.replace("version: 1", "version: 2"));
  expect(run("solve model.yaml")).toMatchObject({ status: 2, stderr: expect.stringContaining("version") });
});

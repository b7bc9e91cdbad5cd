import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { merge, sweep } from "../../src/node/index.js";
import { formatRows } from "../../src/sweep/format.js";
import { layoutOfColumns } from "../../src/sweep/layout.js";
import { fragile, logistic, scratch } from "../sweep/support.js";

const FORMATS = ["csv", "jsonl", "json", "parquet"];
const LABELS = ['=HYPERLINK("x")', "forêt, dense", "two\nlines"];
// Rows of every kind: failed ones, negative ones, and labels that need care.
const study = {
  table: { label: LABELS, b: [0, 0.5, 2] },
  vary: { a: { from: -1, to: 4, count: 200 } },
  measure: { "@peak, x": "maximum(x)" },
  steps: 40,
  onNotice: () => {},
};
const same = (a, b) => expect(readFileSync(a).equals(readFileSync(b)), `${a} = ${b}`).toBe(true);

async function interrupt(output, options = study) {
  const controller = new AbortController();
  const onProgress = () => controller.abort();
  const stopped = sweep(fragile, { ...options, output, threads: 1, signal: controller.signal, onProgress });
  await expect(stopped).rejects.toMatchObject({ name: "AbortError" });
}

const READERS = {
  csv: (path) => Papa.parse(readFileSync(path, "utf8"), { header: true, skipEmptyLines: true }).data,
  jsonl: (path) =>
    readFileSync(path, "utf8")
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  json: (path) => {
    const { columns } = JSON.parse(readFileSync(path, "utf8"));
    return columns.index.map((row) =>
      Object.fromEntries(Object.keys(columns).map((name) => [name, columns[name][row]])),
    );
  },
  parquet: async (path) => parquetReadObjects({ file: await asyncBufferFromFile(path) }),
};

describe("formats", () => {
  const inCsv = (cell) =>
    typeof cell === "string" ? cell.replace(/^[=@]/, "'$&") : Number.isNaN(cell) ? "" : String(cell);
  const inJson = (cell) => (typeof cell === "number" && !Number.isFinite(cell) ? null : cell);

  test.each(FORMATS)("%s holds every number exactly, whatever the threads", async (format) => {
    const at = scratch();
    const { columns, ...summary } = await sweep(fragile, study);
    expect(summary.warnings.join()).toMatch(/diverged.*negative.*missed the accuracy/);
    const [one, two] = [at(`one.${format}`), at(`two.${format}`)];
    expect(await sweep(fragile, { ...study, output: one, threads: 1 })).toEqual({ ...summary, output: one, kept: 0 });
    await sweep(fragile, { ...study, output: two, threads: 2 });
    same(one, two);
    same(`${one}.meta.json`, `${two}.meta.json`);
    expect(readdirSync(at())).toHaveLength(5);

    const stored =
      { csv: inCsv, jsonl: inJson, json: inJson }[format] ?? ((cell) => (Number.isNaN(cell) ? null : cell));
    const rows = Array.from(columns.index, (row) =>
      Object.entries(columns).map(([name, cells]) => [stored(name), stored(cells[row])]),
    );
    expect((await READERS[format](one)).map(Object.entries)).toEqual(rows);
  });

  test("awkward numbers keep their text", () => {
    const layout = layoutOfColumns(["index", "status", "a", "b", "c", "d", "e"], false);
    const cells = Float64Array.of(0, 0, -0, 5e-324, -Infinity, Number.NaN, 0.1 + 0.2);
    const text = (encoding) => new TextDecoder().decode(formatRows(layout, encoding, cells));
    expect(text("csv")).toBe("0,ok,-0,5e-324,-Infinity,,0.30000000000000004\n");
    expect(text("jsonl")).toBe(
      '{"index":0,"status":"ok","a":-0,"b":5e-324,"c":null,"d":null,"e":0.30000000000000004}\n',
    );
  });

  test("the record is enough to run the sweep again", async () => {
    const at = scratch();
    await sweep(logistic, {
      vary: { r: { from: 0, to: 1 } },
      samples: 9,
      seed: 4,
      set: { K: 3 },
      steps: 20,
      output: at("a.csv"),
    });
    const { format, version, model, design, settings, finished } = JSON.parse(
      readFileSync(at("a.csv.meta.json"), "utf8"),
    );
    expect([format, version, finished.counts.ok]).toEqual(["ecosweep-sweep", 1, 9]);
    await sweep(model, { ...design, ...settings, output: at("b.csv") });
    same(at("a.csv"), at("b.csv"));
  });

  test("only JSON Lines takes trajectories", async () => {
    const at = scratch();
    const options = { vary: { r: [0] }, steps: 4, keepTrajectories: true };
    await sweep(logistic, { ...options, output: at("a.jsonl") });
    expect(READERS.jsonl(at("a.jsonl"))[0].trajectory).toMatchObject({
      time: [0, 1.25, 2.5, 3.75, 5],
      states: { x: [1, 1, 1, 1, 1] },
    });
    await expect(sweep(logistic, { ...options, output: at("a.csv") })).rejects.toThrow("no room for trajectories");
  });

  test.each([
    [{ output: "a.xlsx" }, "unknown format"],
    [{ output: "none/a.csv" }, "no folder"],
    [{ output: "old.csv", vary: { z: [1] } }, "unknown name"],
    [{ output: "old.csv", resume: true, overwrite: true }, "choose one"],
    [{ output: "old.csv", resume: true }, "there is no"],
    [{ resume: true }, "needs an output file"],
  ])("%j is refused, and no file changes", async (options, message) => {
    const at = scratch();
    writeFileSync(at("old.csv"), "mine");
    const output = options.output && at(options.output);
    await expect(sweep(logistic, { vary: { r: [1] }, ...options, output })).rejects.toThrow(message);
    expect(readdirSync(at()).sort()).toEqual(["model.json", "old.csv"]);
    expect(readFileSync(at("old.csv"), "utf8")).toBe("mine");
  });
});

describe("resume", () => {
  test.each(FORMATS)("%s goes on from wherever it was cut", async (format) => {
    const at = scratch();
    const [whole, output] = [at(`whole.${format}`), at(`cut.${format}`)];
    const { counts, warnings } = await sweep(fragile, { ...study, output: whole });
    const journal = format === "csv" || format === "jsonl" ? output : `${output}.rows`;
    const cuts = [
      [32, () => {}],
      [31, () => truncateSync(journal, statSync(journal).size - 1)],
      [0, () => truncateSync(journal, 5)],
      [32, () => appendFileSync(journal, `${"\0".repeat(500)}\n`)],
    ];
    for (const [kept, cut] of cuts) {
      await interrupt(output);
      cut();
      const notices = [];
      const result = await sweep(fragile, { ...study, output, resume: true, onNotice: (text) => notices.push(text) });
      expect(result).toMatchObject({ kept, counts, warnings });
      expect(notices).toEqual([`Resuming ${output}: kept ${kept} rows of 600.`]);
      same(output, whole);
      same(`${output}.meta.json`, `${whole}.meta.json`);
    }
    expect(await sweep(fragile, { ...study, output, resume: true })).toMatchObject({ kept: 600, counts, warnings });
    expect(existsSync(`${output}.rows`)).toBe(false);
  });

  test("keeps nothing if there is no file yet", async () => {
    expect(await sweep(fragile, { ...study, output: scratch()("new.csv"), resume: true })).toMatchObject({
      kept: 0,
      rows: 600,
    });
  });

  test.each([
    [{ ...fragile, equations: { x: "a*x", y: "-b" } }, {}, "different model.equations.x"],
    [fragile, { vary: { a: { from: -1, to: 4, count: 201 } } }, "different design.vary.a.count"],
    [fragile, { table: { label: LABELS, b: [0, 0.5, 3] } }, "different table"],
    [fragile, { steps: 41 }, "different settings.steps"],
    [fragile, { shard: "0/2" }, "different shard"],
    [fragile, { resume: false }, "unfinished sweep"],
  ])("refuses another sweep (%#)", async (model, change, message) => {
    const output = scratch()("a.csv");
    await interrupt(output);
    const before = readFileSync(output);
    await expect(sweep(model, { ...study, output, resume: true, ...change })).rejects.toThrow(message);
    expect(readFileSync(output).equals(before)).toBe(true);
    expect(await sweep(model, { ...study, output, ...change, resume: false, overwrite: true })).toMatchObject({
      kept: 0,
    });
  });

  test("refuses another sweep's rows under the right record", async () => {
    const at = scratch();
    await interrupt(at("a.csv"));
    await interrupt(at("b.csv"), { ...study, steps: 41 });
    copyFileSync(at("b.csv"), at("a.csv"));
    await expect(sweep(fragile, { ...study, output: at("a.csv"), resume: true })).rejects.toThrow(
      "not those that this sweep gives",
    );
  });

  test("completes a finished file that was cut short, but leaves one that was edited", async () => {
    const output = scratch()("a.csv");
    const { warnings } = await sweep(fragile, { ...study, output });
    const whole = readFileSync(output, "utf8");
    truncateSync(output, whole.length - 1000);
    expect(await sweep(fragile, { ...study, output, resume: true })).toMatchObject({ warnings });
    expect(readFileSync(output, "utf8")).toBe(whole);
    writeFileSync(output, whole.replace("\n7,", "\nmy note\n7,"));
    await expect(sweep(fragile, { ...study, output, resume: true })).rejects.toThrow("has been changed since");
  });
});

describe("merge", () => {
  async function shards(at, format, count, options = study) {
    const paths = Array.from({ length: count }, (_, i) => at(`part-${i}.${format}`));
    for (const [i, output] of paths.entries()) await sweep(fragile, { ...options, output, shard: `${i}/${count}` });
    return paths;
  }

  test.each([...FORMATS.map((format) => [format, format]), ["csv", "parquet"], ["parquet", "csv"]])(
    "%s shards give the %s file of one run",
    async (from, to) => {
      const at = scratch();
      const { kept: _, ...summary } = await sweep(fragile, { ...study, output: at(`whole.${to}`) });
      const paths = await shards(at, from, 7);
      const output = at(`merged.${to}`);
      expect(await merge([...paths.reverse(), `${paths[0]}.meta.json`], { output })).toEqual({
        ...summary,
        output,
        shards: 7,
      });
      same(output, at(`whole.${to}`));
      same(`${output}.meta.json`, at(`whole.${to}.meta.json`));
    },
  );

  test("a shard's record holds its own labels only, and still knows another table's", async () => {
    const at = scratch();
    const label = Array.from({ length: 40 }, (_, i) => `site ${i}`);
    const options = { table: { label, b: label.map(() => 0) }, vary: { a: [0.1, 0.2, 0.3] }, steps: 4 };
    const paths = await shards(at, "csv", 16, options);
    // Rows 7 to 14 of 120, at three a site.
    expect(JSON.parse(readFileSync(`${paths[1]}.meta.json`, "utf8")).table.labels).toEqual(label.slice(2, 5));
    await merge(paths, { output: at("all.json") });
    expect(READERS.json(at("all.json")).map((row) => row.label)).toEqual(label.flatMap((text) => [text, text, text]));

    const renamed = { ...options.table, label: label.with(39, "another") };
    await sweep(fragile, { ...options, table: renamed, output: paths[1], shard: "1/16" });
    await expect(merge(paths, { output: at("all.json") })).rejects.toThrow("different table.labels");
  });

  test.each(FORMATS)("a %s shard may be empty", async (format) => {
    const at = scratch();
    const options = { vary: { a: [0.1, 0.2] } };
    await sweep(fragile, { ...options, output: at(`whole.${format}`) });
    await merge(await shards(at, format, 3, options), { output: at(`merged.${format}`) });
    same(at(`merged.${format}`), at(`whole.${format}`));
  });

  test("names every shard that is wrong, and writes nothing", async () => {
    const at = scratch();
    const paths = await shards(at, "csv", 7);
    await sweep(fragile, { ...study, steps: 41, output: paths[0], shard: "0/7" });
    await interrupt(paths[3], { ...study, shard: "3/7" });
    truncateSync(paths[4], 300);
    rmSync(`${paths[5]}.meta.json`);
    const error = await merge([...paths, paths[1]], { output: at("all.csv") }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain("part-0.csv: foreign shard: it has a different settings.steps");
    expect(error.message).toContain("missing shards 0/7, 5/7");
    expect(error.message).toContain("repeated shard 1/7");
    expect(error.message).toContain("shard 3/7 is unfinished");
    expect(error.message).toContain("shard 4/7 is incomplete or has been changed");
    expect(error.message).toContain("part-5.csv: foreign file");
    expect(existsSync(at("all.csv"))).toBe(false);
  });

  test("replaces neither a shard nor unfinished work", async () => {
    const at = scratch();
    const paths = await shards(at, "csv", 2);
    await expect(merge(paths, { output: paths[1], overwrite: true })).rejects.toThrow("one of the shards");
    await interrupt(at("all.csv"));
    await expect(merge(paths, { output: at("all.csv") })).rejects.toThrow("unfinished sweep");
  });
});

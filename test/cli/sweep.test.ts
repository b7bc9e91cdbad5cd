import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseVariations } from "../../src/cli/sweep/variations.js";
import { formatProgress } from "../../src/cli/sweep/watch.js";
import { sensitivity, sweep } from "../../src/index.js";
import { toJson } from "../../src/output/json.js";
import { BIN, ecosweep, fragile, launch, logistic, scratch, until } from "../sweep/support.js";
import { workspace } from "./support.js";

describe("--vary", () => {
  const { run } = workspace();

  test.each([
    ["r=1, 2,1/4", [1, 2, 0.25]],
    ["r=-1:2:100", { from: -1, to: 2, count: 100 }],
    ["r=pi:2*pi", { from: Math.PI, to: 2 * Math.PI }],
    ["r=log:1e-3:10:5", { from: 0.001, to: 10, count: 5, scale: "log" }],
    ["r=normal:1:0.2:0", { distribution: "normal", mean: 1, sd: 0.2, min: 0 }],
    ["r=normal:1:0.2::3", { distribution: "normal", mean: 1, sd: 0.2, max: 3 }],
    ["r=triangular:0:1:3", { distribution: "triangular", from: 0, mode: 1, to: 3 }],
  ])("reads %s", (text, r) => expect(parseVariations([text])).toEqual({ r }));

  test.each(["r", "r=", "r=1,,2", "r=1:", "r=0:1:0.1", "r=0:1:2:3", "r=0,5:2:10", "r=beta:1:2", "r=normal:1"])(
    "refuses %s",
    (text) => {
      expect(() => parseVariations([text])).toThrow("--vary");
    },
  );

  test("translates a range that was written as FROM:STEP:TO", () => {
    expect(() => parseVariations(["r=0:0.1:1"])).toThrow("write 0:1:11");
    expect(() => parseVariations(["r=0.2:0.1:0.5"])).toThrow("write 0.2:0.5:4");
    expect(run("sweep sundarbans --task simulate --vary r1=1:0.1:2").stderr).toContain("write 1:2:11");
    expect(run("sweep sundarbans --task simulate --vary r1=1:2:3").stderr).not.toContain("steps of");
  });
});

test("progress gives the rate and the time left", () => {
  const progress = { done: 250_000, total: 1e6, rowsPerSecond: 1250.4, secondsLeft: 600, threads: 2 };
  expect(formatProgress(progress)).toBe("25% of 1,000,000 rows, 1,250 rows/s on 2 threads, 10 min left");
});

test("--json prints what the functions return", async () => {
  const at = scratch();
  const printed = async (line) => JSON.parse((await ecosweep(at(), `${line} --json`).done).stdout);
  writeFileSync(at("sets.csv"), "\ufeffsite;K\r\nnorth;2,5\r\nsouth;7\r\n");
  const line = "sweep model.json --table sets.csv --vary r=0:1:3 --measure low=minimum(x) --measure mean(x)";
  const options = {
    table: { label: ["north", "south"], K: [2.5, 7] },
    vary: { r: [0, 0.5, 1] },
    measure: { low: "minimum(x)", "mean(x)": "mean(x)" },
  };
  const plain = async (result) => JSON.parse(toJson(await result));
  expect(await printed(`${line} --keep-trajectories`)).toEqual(
    await plain(sweep(logistic, { ...options, keepTrajectories: true })),
  );
  expect(await printed(`${line} -o a.csv`)).toEqual({
    ...(await plain(sweep(logistic, options))),
    output: "a.csv",
    kept: 0,
  });
  expect(await printed("sensitivity model.json --of final(x) --analysis local --vary r,x")).toEqual(
    await plain(sensitivity(logistic, { of: "final(x)", analysis: "local", vary: ["r", "x"] })),
  );
});

test("the exit status is 1 only if no row succeeds, and 2 for bad input", async () => {
  const at = scratch();
  writeFileSync(at("fragile.json"), JSON.stringify(fragile));
  const run = (line) => ecosweep(at(), line).done;
  expect(await run("sweep fragile.json --vary a=0.5,3 --steps 50")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 rows: 1 ok, 1 diverged"),
  });
  expect(await run("sweep fragile.json --vary a=3,4 --steps 50")).toMatchObject({ status: 1 });
  expect(await run("sensitivity fragile.json --vary a=3:4 --of final(x) --steps 50")).toMatchObject({ status: 1 });
  expect(await run("sweep model.json --vary r=0:1:1e6 --vary K=1:2:1e6 -o a.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("1,000,000,000,000 rows"),
  });
  expect(await run("sweep model.json --vary r=1 -o model.json")).toMatchObject({ status: 2 });
});

test("shards are merged from the command line", async () => {
  const at = scratch();
  const run = (line) => ecosweep(at(), line).done;
  const line = "sweep model.json --vary r=0:1 --samples 101";
  await Promise.all([`${line} -o whole.csv`, `${line} --shard 0/2 -o a.csv`, `${line} --shard 1/2 -o b.csv`].map(run));
  expect(await run("merge b.csv -o all.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("missing shard 0/2"),
  });
  expect(await run("merge b.csv a.csv -o all.csv")).toMatchObject({
    status: 0,
    stdout: "2 shards, 101 rows: 101 ok\n",
  });
  expect(readFileSync(at("all.csv"), "utf8")).toBe(readFileSync(at("whole.csv"), "utf8"));
});

/** A limit on the size of files fails a write part of the way through, as a full disk does. */
function withRoomFor(bytes, cwd, line) {
  const script = `ulimit -f ${Math.ceil(bytes / 512)} && exec "$@"`;
  return launch("sh", ["-c", script, "sh", process.execPath, BIN, ...line.split(" ")], { cwd }).done;
}

describe.skipIf(process.platform === "win32")("an interrupted sweep is resumed to the same bytes", () => {
  const line = "sweep model.json --vary r=0.1:1:20000 --steps 5000 -o out.csv";

  test("after Ctrl-C, kill -9 and a full disk in turn", async () => {
    const at = scratch();
    const size = () => statSync(at("out.csv"), { throwIfNoEntry: false })?.size ?? 0;
    const stop = async (signal) => {
      const before = size();
      const { child, done } = ecosweep(at(), `${line} --resume --threads ${signal === "SIGINT" ? 1 : 2}`);
      await until(() => size() > before + 1000);
      child.kill(signal);
      return done;
    };
    const { status, stderr } = await stop("SIGINT");
    expect(status).toBe(130);
    expect(stderr).toMatch(/kept 0 rows.*--resume/s);
    expect(await ecosweep(at(), line).done).toMatchObject({ status: 2, stderr: expect.stringContaining("unfinished") });
    expect(await stop("SIGKILL")).toMatchObject({ status: null });

    const full = await withRoomFor(size() + 10_000, at(), `${line} --resume`);
    expect(full).toMatchObject({ status: 1, stderr: expect.stringMatching(/Could not write out.csv.*--resume\.\n$/) });

    const kept = readFileSync(at("out.csv"), "utf8").split("\n").length - 2;
    const last = await ecosweep(at(), `${line} --resume`).done;
    expect(last).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`kept ${kept.toLocaleString("en-US")} rows of 20,000`),
    });
    await ecosweep(at(), line.replace("out.csv", "whole.csv")).done;
    expect(readFileSync(at("out.csv")).equals(readFileSync(at("whole.csv")))).toBe(true);

    expect(await withRoomFor(100_000, at(), "merge out.csv -o copy.csv")).toMatchObject({ status: 1 });
    expect(readdirSync(at()).filter((name) => name.startsWith("copy"))).toEqual([]);
  });
});

import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { thisProcess } from "../../src/node/files/holder.js";
import { merge, sweep } from "../../src/node/index.js";
import { ecosweep, logistic, scratch, until } from "../sweep/support.js";

// The waits for a silent holder pass at once.
vi.mock("node:timers/promises", async (original) => {
  const real = await original();
  return { ...real, setTimeout: () => real.setTimeout(2) };
});

const study = { vary: { r: { from: 0.1, to: 1, count: 500 } }, steps: 10, onNotice: () => {} };

/** Leaves a claim on `name`, as the process `holder` would. Gives the path of its pulse. */
function claim(at, name, holder) {
  const pulse = at(`.${name}.lock/theirs/holder.json`);
  mkdirSync(at(`.${name}.lock/theirs`), { recursive: true });
  writeFileSync(pulse, JSON.stringify(holder));
  return pulse;
}
const elsewhere = { host: "node17", pid: process.pid, processTable: "another" };

test.each([
  ["a.parquet", { set: { K: 3 }, overwrite: true }],
  ["a.parquet", { resume: true }],
  ["a.csv", { resume: true }],
])("while %s is being written, a sweep with %j is refused", async (name, change) => {
  const at = scratch();
  await sweep(logistic, { ...study, output: at(`alone-${name}`) });
  let second: Promise<unknown>;
  const onProgress = () => {
    second ??= sweep(logistic, { ...study, ...change, output: at(name) }).catch((error) => error);
  };
  await sweep(logistic, { ...study, output: at(name), onProgress });
  expect(await second).toMatchObject({ name: "InputError", problems: [{ code: "in-use" }] });
  expect(readFileSync(at(name)).equals(readFileSync(at(`alone-${name}`)))).toBe(true);
  expect(readdirSync(at()).filter((file) => file.startsWith("."))).toEqual([]);
});

test("of many that find a dead holder at once, one writes", async () => {
  const at = scratch();
  claim(at, "a.csv", { ...thisProcess(), pid: 2 ** 22 + 1 });
  const slow = { ...study, steps: 20_000, output: at("a.csv"), overwrite: true };
  const outcomes = await Promise.allSettled([1, 2, 3, 4, 5].map((K) => sweep(logistic, { ...slow, set: { K } })));
  const codes = outcomes.map(({ reason }) => reason?.problems?.[0].code ?? reason ?? "written");
  expect(codes.sort()).toEqual(["in-use", "in-use", "in-use", "in-use", "written"]);
});

test("a holder on another machine keeps the lock while its pulse goes on, and no longer", async () => {
  const at = scratch();
  await sweep(logistic, { ...study, output: at("part.csv") });
  const pulse = claim(at, "a.csv", elsewhere);
  const beat = () => writeFileSync(pulse, JSON.stringify({ ...elsewhere, pulse: 1 }));
  await expect(merge([at("part.csv")], { output: at("a.csv"), onNotice: beat })).rejects.toThrow("on node17");
  const notices = [];
  await sweep(logistic, { ...study, output: at("a.csv"), onNotice: (text) => notices.push(text) });
  expect(notices).toEqual([expect.stringMatching(/Waiting up to 15 s.*node17/)]);
});

test.each(["a.csv", "a.parquet"])("a process that has lost its lock on %s writes no more", async (name) => {
  const at = scratch();
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const onProgress = ({ done, total }) => {
    if (done < total) return;
    // It has slept for a minute, during which another process took the lock and wrote its own file.
    vi.setSystemTime(Date.now() + 60_000);
    rmSync(at(`.${name}.lock`), { recursive: true });
    writeFileSync(at(name), "theirs");
  };
  await expect(sweep(logistic, { ...study, output: at(name), onProgress })).rejects.toThrow("taken over");
  expect(readFileSync(at(name), "utf8")).toBe("theirs");
});

describe.skipIf(process.platform !== "linux")("on Linux", () => {
  test("the lock of a killed process gives way at once, and that of a suspended one does not", async () => {
    const at = scratch();
    const line = "sweep model.json --vary r=0.1:1:1000000 --steps 5000 -o a.parquet";
    const { child, done } = ecosweep(at(), line);
    await until(() => statSync(at("a.parquet.rows"), { throwIfNoEntry: false })?.size);
    child.kill("SIGSTOP");
    const options = { ...study, output: at("a.parquet"), overwrite: true, onNotice: vi.fn() };
    await expect(sweep(logistic, options)).rejects.toThrow(`process ${child.pid}`);
    child.kill("SIGKILL");
    await done;
    expect(await sweep(logistic, options)).toMatchObject({ rows: 500 });
    expect(options.onNotice).not.toHaveBeenCalled();
  });

  test.each(["a.csv", "a.parquet"])(
    "%s is written through a link, before and after its target exists",
    async (name) => {
      const at = scratch();
      symlinkSync(at(`real-${name}`), at(name));
      await sweep(logistic, { ...study, output: at(name) });
      await sweep(logistic, { ...study, output: at(name) });
      expect(lstatSync(at(name)).isSymbolicLink()).toBe(true);
      expect(statSync(at(`real-${name}`)).size).toBeGreaterThan(1000);
    },
  );
});

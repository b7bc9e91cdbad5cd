import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BIN, ecosweep, launch, logistic, logisticAt, scratch, slow, until } from "../sweep/support.js";

const useLibrary = `import { simulate } from "ecosweep"; console.log(simulate(${JSON.stringify(logistic)}).status);`;
const LIBRARY = ["--input-type=module", "-e", useLibrary];

const limited = (gigabytes, args, cwd?) =>
  launch("sh", ["-c", `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`, "sh", process.execPath, ...args], { cwd });

describe.skipIf(process.platform !== "linux")("under ulimit -v", () => {
  const command = (at, line, gigabytes = 8) => limited(gigabytes, [BIN, ...line.split(" ")], at());

  test.each([8, 16])("of %i GB, a sweep on many threads gives the usual file", async (gigabytes) => {
    const at = scratch();
    const line = "sweep model.json --vary r=0.1:1:500 --threads 6 -o";
    expect(await command(at, `${line} a.csv`, gigabytes).done).toMatchObject({ status: 0 });
    await ecosweep(at(), `${line.replace("6", "1")} b.csv`).done;
    expect(readFileSync(at("a.csv"), "utf8")).toBe(readFileSync(at("b.csv"), "utf8"));
  });

  test("a computation that needs much memory gets it, and bad input keeps its exit status", async () => {
    const at = scratch();
    const { stdout } = await command(at, "simulate model.json --steps 2000000").done;
    expect(stdout).toContain(logisticAt(5, 0.5).toFixed(3));
    expect(await command(at, "simulate model.json --set z=1").done).toMatchObject({ status: 2 });
  });

  test.each([
    ["SIGINT", 130],
    ["SIGKILL", null],
  ])("%s ends the command's every process", async (signal, status) => {
    const at = scratch();
    const { child, done } = command(at, "sweep model.json --vary r=0.1:1:1e8 --steps 5000 -o a.csv");
    await until(() => statSync(at("a.csv"), { throwIfNoEntry: false })?.size);
    child.kill(signal);
    // This waits for all that holds its output open.
    expect(await done).toMatchObject({ status });
  });

  test("the library names the limit and the flag, and works with the flag", async () => {
    const { stderr } = await limited(8, LIBRARY).done;
    expect(stderr).toMatch(/limited to 8.0 GB \(ulimit -v\).*--disable-wasm-trap-handler/);
    expect(stderr).not.toContain("security policy");
    expect(await limited(8, ["--disable-wasm-trap-handler", ...LIBRARY]).done).toMatchObject({ stdout: "ok\n" });
  });
});

test("a host without WebAssembly is named as such", async () => {
  expect((await launch(process.execPath, ["--jitless", ...LIBRARY]).done).stderr).toContain("has no WebAssembly");
});

test.skipIf(process.platform === "win32").each(["", " --threads 1"])("Ctrl-C stops a sweep%s mid-row", async (flag) => {
  const at = scratch();
  writeFileSync(at("slow.json"), JSON.stringify(slow));
  const { child, done } = ecosweep(at(), `sweep slow.json --vary r=0.1:1:64 --steps 2000000 -o a.csv${flag}`);
  await until(() => readdirSync(at()).includes(".a.csv.lock"));
  child.kill("SIGINT");
  expect(await done).toMatchObject({ status: 130, stderr: expect.stringContaining("--resume") });
  expect(readdirSync(at()).sort()).toEqual(["model.json", "slow.json"]);
});

test("every script in the package is ASCII", () => {
  const scripts = readdirSync("dist", { recursive: true }).filter((name) => name.endsWith(".js"));
  expect(scripts).toContain("index.js");
  expect(scripts.filter((name) => readFileSync(`dist/${name}`).some((byte) => byte > 127))).toEqual([]);
});

import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { build, createServer } from "vite";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { DENSE_SCREEN, host, inChromium, projectWithPackage } from "./support.js";

const { folder, installed } = projectWithPackage();
const UNCONFIGURED = { root: folder, configFile: false, logLevel: "silent" };

/** Vite takes its mode from NODE_ENV, which the test runner has set. */
async function buildForProduction(options) {
  const { NODE_ENV } = process.env;
  process.env.NODE_ENV = "production";
  try {
    return await build({ ...UNCONFIGURED, ...options });
  } finally {
    process.env.NODE_ENV = NODE_ENV;
  }
}

let shipped: number;

test("an application that uses defineModel and solve works, and grows no larger", async () => {
  const input = join(folder, "small.js");
  writeFileSync(
    input,
    `import { defineModel, solve } from "ecosweep";
    const model = defineModel({ states: { x: 1 }, controls: { u: {} }, equations: { x: "u" }, time: { end: 1 },
      objective: { sense: "minimize", running: "x^2 + u^2" } });
    console.log(solve(model).objective);`,
  );
  const { output } = await buildForProduction({ build: { outDir: "small", rolldownOptions: { input } } });
  const printed = execFileSync(process.execPath, [join(folder, "small", output[0].fileName)], { encoding: "utf8" });
  // The Riccati equation of this problem gives tanh(1).
  expect(Number(printed)).toBeCloseTo(Math.tanh(1), 5);

  const largest = Object.entries(output[0].modules)
    .map(([id, { code }]) => [gzipSync(code ?? "").length, id.split("node_modules/").at(-1)])
    .sort(([a], [b]) => b - a)
    .slice(0, 12);
  shipped = output.reduce((sum, file) => sum + gzipSync(file.code ?? file.source, { level: 9 }).length, 0);
  const hint = `the largest modules, gzipped before minifying, are\n${largest.map((row) => row.join(" ")).join("\n")}\n`;
  expect(shipped, hint).toBeLessThanOrEqual(160_000);
});

// A known miss: solve uses the adaptive kernel too, to check plans and to name the cause of a failure.
test.fails("that application is within its budget of 120 KB gzipped", () => {
  expect(shipped).toBeLessThanOrEqual(120_000);
});

inChromium("the packed package in a browser", (open) => {
  const plain = join(folder, "plain");
  let inNode = {};

  beforeAll(() => {
    cpSync("test/browser/app", folder, { recursive: true });
    const script = `import * as ecosweep from "ecosweep";
      import { plotTrajectory } from "ecosweep/plot";
      import { study } from "./study.js";
      const picture = plotTrajectory(ecosweep.solve(ecosweep.models("sundarbans").model));
      console.log(JSON.stringify({ study: await study(ecosweep), picture }));`;
    const options = { cwd: folder, encoding: "utf8", maxBuffer: 1e8 };
    inNode = JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script], options));

    // The same application with no bundler: its two imports name the single files, copied beside it.
    cpSync("test/browser/app", plain, { recursive: true });
    cpSync(join(installed, "dist/browser"), plain, { recursive: true });
    for (const file of [join(plain, "main.js"), join(plain, "worker.js")]) {
      const source = readFileSync(file, "utf8");
      writeFileSync(file, source.replace('"ecosweep"', '"./ecosweep.js"').replace('"ecosweep/plot"', '"./plot.js"'));
    }
  });

  async function expectNodesAnswers(url) {
    const page = await open(url, DENSE_SCREEN);
    await page.waitForFunction(() => globalThis.picture);
    // As one string, since Playwright is slow to carry a large object.
    const answer = async (name) => JSON.parse(await page.evaluate((f) => globalThis[f]().then(JSON.stringify), name));
    expect(await answer("onPage")).toEqual(inNode.study);
    expect(await answer("inWorker")).toEqual(inNode.study);
    expect(await page.evaluate(() => picture())).toBe(inNode.picture);
  }

  test("what is compared are real answers, from two threads", () => {
    const { threads, results } = inNode.study;
    const reference = JSON.parse(readFileSync("test/fixtures/papers/reference.json", "utf8"));
    const objective = Buffer.from(results.solve.objective, "hex").readDoubleBE();
    expect(objective / reference.models.sundarbans.optimal[0].objective.value).toBeCloseTo(1, 5);
    expect(threads).toEqual([2, 2]);
    expect([results.seasonal.status, results.simulate.status]).toEqual(["converged", "ok"]);
    expect([results.grid, results.sampled].map(({ counts }) => Object.keys(counts))).toEqual([["converged"], ["ok"]]);
  });

  test("Vite's development server gives Node's bits, on the page and in a worker", async () => {
    const server = await createServer({ ...UNCONFIGURED, server: { host: "127.0.0.1", port: 0 } });
    onTestFinished(() => server.close());
    await server.listen();
    await expectNodesAnswers(server.resolvedUrls.local[0]);
  });

  test("so does Vite's production build", async () => {
    await buildForProduction();
    await expectNodesAnswers(await host(join(folder, "dist")));
  });

  test("so do the single files, under the policy that the manual gives", async () => {
    const policy = "default-src 'none'; img-src data:; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";
    await expectNodesAnswers(await host(plain, { "Content-Security-Policy": policy }));
  });

  test("a page can cancel a long computation, and then run another", async () => {
    const page = await open(await host(plain));
    const outcomes = await page.evaluate(`import("./ecosweep.js").then(async ({ inBackground, models, solve }) => {
      const { model } = models("sundarbans");
      const signal = AbortSignal.timeout(300);
      const cancelled = await inBackground("solve", model, { starts: 10000, signal }).catch(({ name }) => name);
      return [cancelled, (await inBackground("solve", model)).objective === solve(model).objective];
    })`);
    expect(outcomes).toEqual(["TimeoutError", true]);
  });

  test("a bundle works as a classic script on a page that declares no charset", async () => {
    const contents = `import { defineModel, simulate } from "ecosweep";
      const model = { states: { x: 1 }, parameters: { "\\u03b2": 1 }, equations: { x: "\\u03b2" }, time: { end: 2 } };
      globalThis.final = simulate(defineModel(model)).final.x;`;
    buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, outfile: join(plain, "classic.js") });
    writeFileSync(join(plain, "classic.html"), '<link rel="icon" href="data:,"><script src="classic.js"></script>');
    const page = await open(`${await host(plain)}classic.html`);
    expect(await page.evaluate(() => document.characterSet)).toBe("windows-1252");
    expect(await page.evaluate("globalThis.final")).toBeCloseTo(3, 12);
  });

  test("a policy that forbids threads leaves a sweep on one, with the same bits", async () => {
    const url = await host(plain, { "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'" });
    const page = await open(url, { tolerated: /Content Security Policy/ });
    const answer = JSON.parse(await page.evaluate(() => onPage().then(JSON.stringify)));
    expect(answer).toEqual({ ...inNode.study, threads: [1, 1] });
  });

  test("a policy that forbids wasm gets an error that names wasm-unsafe-eval", async () => {
    const url = await host(plain, { "Content-Security-Policy": "script-src 'self'; worker-src 'self' blob:" });
    const page = await open(url, { tolerated: /Content Security Policy/ });
    await expect(page.evaluate(() => inWorker())).rejects.toThrow("wasm-unsafe-eval");
    const messages = await page.evaluate(`import("./ecosweep.js").then((ecosweep) => {
      const { model } = ecosweep.models("sundarbans");
      const calls = [["solve"], ["simulate"], ["sweep", { vary: { m: [0, 0.1] }, threads: 2 }]];
      const attempt = async ([name, options]) => ecosweep[name](model, options);
      return Promise.all(calls.map((call) => attempt(call).then(() => "no error", (error) => error.message)));
    })`);
    expect(messages).toEqual(Array(3).fill(expect.stringContaining("wasm-unsafe-eval")));
  });
});

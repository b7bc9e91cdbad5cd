import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { inChromium } from "./support.js";

inChromium("a large model on a page's main thread", (open) => {
  test("runs although its code is more than the 8 MB that one module may have there", async () => {
    const contents = `import { simulate } from "./src/index.ts"; globalThis.simulate = simulate;`;
    const { outputFiles } = buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, write: false });
    const page = await open("about:blank");
    await page.addScriptTag({ content: outputFiles[0].text });
    // Each row of the matrix adds up to 1, so equal species follow one logistic curve.
    const model = {
      indices: { i: 200, j: 200 },
      states: { "x[i]": 0.1 },
      parameters: { "A[i, j]": "(1 + mod(i + j, 200))/20100" },
      equations: { "x[i]": "x[i]*(1 - sum(j, A[i, j]*x[j]))" },
      time: { end: 3 },
    };
    const { status, final } = await page.evaluate((given) => globalThis.simulate(given), model);
    expect([status, final.x_200]).toEqual(["ok", expect.closeTo(1 / (1 + 9 * Math.exp(-3)), 6)]);
  }, 120_000);
});

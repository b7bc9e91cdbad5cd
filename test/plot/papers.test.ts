import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PAPERS } from "../../scripts/papers/all.js";
import { figurePath, pageOf } from "../../scripts/papers/page.js";

const DECIMAL = /\d+\.(\d+)/g;
// The formatter lines up the tables.
const unpadded = (page) => page.replace(/ *\| */g, "|").replace(/-{3,}/g, "---");

test.each(Object.keys(PAPERS))("docs/papers/%s.md is what `npm run papers` computes", (name) => {
  const paper = PAPERS[name]();
  const written = unpadded(readFileSync(`docs/papers/${name}.md`, "utf8"));
  // A value on the edge of rounding may differ by one in its last decimal.
  const shown = [...written.matchAll(DECIMAL)];
  const computed = unpadded(pageOf(paper)).replace(DECIMAL, (value, decimals) => {
    const [old = value, oldDecimals = ""] = shown.shift() ?? [];
    return Math.abs(old - value) < 1.5 * 10 ** -Math.max(decimals.length, oldDecimals.length) ? old : value;
  });
  expect(computed).toBe(written);
  for (const { file } of paper.figures) expect(existsSync(`docs/papers/${figurePath(paper, file)}`)).toBe(true);
});

// These were computed with SciPy and SymPy, so the pages cannot drift along with the code.
test.each([
  ["toxic-fishery", "203.267 -11750 358.97 0.3703 0.3715 100.1 0.248 -1052.79"],
  ["pesticides", "999.428 999.743 125.54 0.49401 0.6578 -93981.557 -93981.596"],
  [
    "delayed-toxicant",
    "4.73101 4.61333 2.233 8.484 25.724 0.05839 30.85 24.184 59.8885 2.29923 59.9271 2.29707 1711.47 144",
  ],
  ["sundarbans", "3.1696 0.458016 0.209693 1.784 subcritical 38.417 13.916 14.505 14.849 14.874 16.367 17.646"],
  ["wetland", "7.6873 8.7202 9.1104 8.6118 0.371 0.301 11.16 23.86 112.172 846.269"],
])("docs/papers/%s.md agrees with independent values", (name, values) => {
  const words = readFileSync(`docs/papers/${name}.md`, "utf8").match(/-?\d+(\.\d+)?|[a-z]+/g);
  expect(words).toEqual(expect.arrayContaining(values.split(" ")));
});

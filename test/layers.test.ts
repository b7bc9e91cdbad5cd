import { posix } from "node:path";
import { expect, test } from "vitest";
import { filesIn, read } from "./docs/pages.js";

/** From the bottom up. A part of src/ may import only from the rows before its own. */
const LAYERS = [
  ["errors", "generated", "layout", "sampling"],
  ["model"],
  ["compile"],
  ["input", "runtime"],
  ["models", "run"],
  ["plans"],
  ["simulation"],
  ["control"],
  ["batch"],
  ["output", "symbolic"],
  ["analysis"],
  ["sweep"],
  ["sensitivity", "strategies", "fit", "bench"],
  ["background"],
  ["index", "plot", "node"],
  ["playground"],
  ["cli"],
];

const partOf = (file) => file.split("/")[1].replace(/\.[jt]s$/, "");
const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));
const FILES = filesIn("src", ".ts").filter((file) => partOf(file) !== "generated");

/** Types and lazy imports too. Files are named from the root, and packages as they are. */
function importsOf(file) {
  const specifiers = read(file).match(/(?<=(\bfrom |\bimport ?\(?)")[\w@.][\w@./:-]*(?=")/g) ?? [];
  return specifiers.map((to) => (to.startsWith(".") ? posix.join(posix.dirname(file), to).replace(/js$/, "ts") : to));
}

test("every part has a layer", () => expect(FILES.filter((file) => layerOf(file) < 0)).toEqual([]));

test("imports run one way", () => {
  const wrong = FILES.flatMap((file) =>
    importsOf(file)
      .filter((to) => to.startsWith("src/") && partOf(to) !== partOf(file) && layerOf(to) >= layerOf(file))
      .map((to) => `${file} imports ${to}`),
  );
  expect(wrong).toEqual([]);
});

test.each(["src/index.ts", "src/plot/index.ts"])("%s loads without Node", (entry) => {
  const reached = new Set([entry]);
  for (const file of reached) for (const to of importsOf(file)) if (FILES.includes(to)) reached.add(to);
  expect(reached.size).toBeGreaterThan(20);
  expect([...reached].filter((file) => /^import (?!type ).*"node:/m.test(read(file)))).toEqual([]);
});

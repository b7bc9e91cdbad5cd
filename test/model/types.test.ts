import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("a misspelt name is a type error, and a right one is not", () => {
  const args = ["node_modules/typescript/bin/tsc", "-p", "test/model/tsconfig.json"];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { servePlayground } from "../../scripts/serve-playground.js";
import { readLink } from "../../src/playground/link.js";
import { BIN, workspace } from "../cli/support.js";
import { STATE } from "./version-1.js";

const FILES = ["chunk.js", "editor.js", "index.html", "page.css", "page.js", "worker.js"];
const { folder, run, json, read } = workspace({ "mine.yaml": STATE.model, "bad.yaml": "states: { x: y }" });

const server = await servePlayground(BIN);
afterAll(() => server.stop());

/** Unlike `fetch`, this sends the path as it is written. */
function statusOf(path, method = "GET") {
  return new Promise((resolve, reject) => {
    request(server.url, { path, method }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });
}

test("serves its own files on loopback, each under the policy", async () => {
  expect(new URL(server.url).hostname).toBe("127.0.0.1");
  for (const name of ["", ...FILES]) {
    const response = await fetch(`${server.url}${name}?query`);
    expect(await response.text()).toBe(readFileSync(join("dist/playground", name || "index.html"), "utf8"));
    expect(response.headers.get("content-security-policy")).toContain("default-src 'none'");
  }
});

test("serves nothing else", async () => {
  const paths = ["/package.json", "/../index.js", "/%2e%2e/index.js", "/..\\index.js", "//page.js", "/__proto__", "/%"];
  for (const path of paths) expect(await statusOf(path), path).toBe(404);
  expect(await statusOf("/", "PUT")).toBe(405);
  expect(await statusOf("/", "HEAD")).toBe(200);
});

test("bad input is explained", () => {
  const cases = [
    [`--port ${new URL(server.url).port}`, "is in use"],
    ["--port 70000", "from 0 to 65535"],
    ["--port 1 -o site", "cannot be used with"],
    ["sundarban", 'Did you mean "sundarbans"?'],
    ["bad.yaml", "bad.yaml:1"],
    ["-o mine.yaml", "cannot write"],
  ];
  for (const [flags, message] of cases) {
    expect(run(`playground ${flags}`), flags).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
});

test("writes a folder, with a link that opens the model given, and can write it again", async () => {
  const { url, files } = json("playground mine.yaml -o public/site");
  expect([files.sort(), readdirSync(join(folder, "public/site")).sort()]).toEqual([FILES, FILES]);
  expect((await readLink(url.replace("index.html", ""))).model).toBe(STATE.model);
  expect(run("playground -o public/site").status).toBe(0);
});

test("replaces no file of the user's", () => {
  mkdirSync(join(folder, "home"));
  writeFileSync(join(folder, "home/index.html"), "My home page");
  expect(run("playground -o home")).toMatchObject({ status: 2, stderr: expect.stringContaining("index.html") });
  expect([readdirSync(join(folder, "home")), read("home/index.html")]).toEqual([["index.html"], "My home page"]);
});

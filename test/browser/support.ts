import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, extname, join, resolve } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { findChromium, launchChromium, NO_CHROMIUM } from "../../scripts/chromium.js";

/** A project with the packed package in its node_modules. It is made before the file's tests and removed after. */
export function projectWithPackage() {
  const folder = mkdtempSync(join(tmpdir(), "ecosweep-browser-"));
  const installed = join(folder, "node_modules/ecosweep");
  beforeAll(() => {
    const manifest = JSON.parse(readFileSync("package.json", "utf8"));
    // Packed from a copy without scripts: npm 10 runs `prepare` whatever it is told, and other tests are using dist.
    const copy = join(folder, "source");
    for (const file of manifest.files) cpSync(file, join(copy, file), { recursive: true });
    writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
    const flags = ["--ignore-scripts", "--offline", "--no-update-notifier", "--silent"];
    const tarball = execFileSync("npm", ["pack", ...flags], { cwd: copy, encoding: "utf8" }).trim();
    mkdirSync(installed, { recursive: true });
    execFileSync("tar", ["-xzf", join(copy, tarball), "-C", installed, "--strip-components=1"]);
    rmSync(copy, { recursive: true });
    for (const name of Object.keys(manifest.dependencies)) {
      const link = join(folder, "node_modules", name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(resolve("node_modules", name), link, "junction");
    }
    writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return { folder, installed, bin: join(installed, "dist/bin/ecosweep.js") };
}

/**
 * Tests that need Chromium. Without it they are skipped, except in CI, where they fail.
 * `define` gets a function that opens a page, which must end its test without an error in its console.
 */
export function inChromium(name, define) {
  const skipped = !findChromium() && !process.env.CI;
  if (skipped) process.stderr.write(`Skipping "${name}". ${NO_CHROMIUM}\n`);
  describe.skipIf(skipped)(name, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser?.close());
    define(async (url, { tolerated, ...options } = {}) => {
      const page = await browser.newPage(options);
      const errors = [];
      page.on("pageerror", ({ message }) => errors.push(message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      onTestFinished(async () => {
        await page.close();
        expect(errors.filter((error) => !tolerated?.test(error))).toEqual([]);
      });
      await page.goto(url);
      return page;
    });
  });
}

/** For comparing pictures with Node's. On other screens Observable Plot moves its lines by half a pixel. */
export const DENSE_SCREEN = { deviceScaleFactor: 2 };

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Serves a folder as a plain static host would, until the test ends. */
export async function host(folder, headers = {}) {
  const server = createServer(({ url }, response) => {
    const file = join(folder, new URL(url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html"));
    if (!existsSync(file)) return response.writeHead(404).end();
    return response.writeHead(200, { "Content-Type": TYPES[extname(file)], ...headers }).end(readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

/** The browser that the tests and benchmarks drive: the one in `CHROMIUM_PATH`, or else the first on the PATH. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.CHROMIUM_PATH || onPath.find((path) => existsSync(path));
}

export const NO_CHROMIUM = "Chromium was not found. Install it, or name it in CHROMIUM_PATH.";

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  // Left to itself, Chromium calls its maker's servers at every start.
  const quiet = ["background-networking", "component-update", "sync", "quic", "gpu"].map((part) => `--disable-${part}`);
  return chromium.launch({ executablePath, args: [...quiet, "--no-first-run"] });
}

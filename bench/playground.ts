// From a slider's move to the redrawn optimal control, in real Chromium: the trip to the worker, the solve, the run
// without control, drawing both pictures, and the frame that paints them. Build first.
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { launchChromium } from "../scripts/chromium.js";
import { servePlayground } from "../scripts/serve-playground.js";

const COMMAND = fileURLToPath(new URL("../dist/bin/ecosweep.js", import.meta.url));
const TARGET_MS = 50;
/** Sliders of sundarbans, each dragged a notch at a time from where it starts. */
const SLIDERS = ["r1", "mu", "m", "gamma1", "delta2"];
const NOTCHES = 20;

/** Runs in the page. Gives the milliseconds until the picture is in the document, and until it is painted. */
async function nudge(slider: HTMLInputElement): Promise<[number, number]> {
  const panel = document.getElementById("run") as HTMLElement;
  const picture = document.getElementById("controls-plot") as HTMLElement;
  const before = picture.innerHTML;
  // A browser delivers a drag's events at the start of a frame.
  await new Promise(requestAnimationFrame);
  const began = performance.now();
  slider.stepUp();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise<void>((resolve) => {
    new MutationObserver((_, observer) => {
      if (panel.ariaBusy === "true") return;
      observer.disconnect();
      resolve();
    }).observe(panel, { attributes: true });
  });
  const drawn = performance.now();
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const painted = performance.now();
  if (panel.dataset.phase !== "done" || picture.innerHTML === before) throw new Error("No new optimum was drawn.");
  return [drawn - began, painted - began];
}

function row(what: string, times: number[]): { what: string; median: number; p95: number; most: number } {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share: number): number => Number(sorted[Math.round(share * (sorted.length - 1))].toFixed(1));
  return { what, median: at(0.5), p95: at(0.95), most: at(1) };
}

const browser = await launchChromium();
const server = await servePlayground(COMMAND, "sundarbans");
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 820 } });
  await page.goto(server.url);
  await page.waitForSelector('#run[data-phase="done"]');
  const moves: [number, number][] = [];
  for (const name of SLIDERS) {
    const slider = await page.getByRole("slider", { name, exact: true }).elementHandle();
    for (let notch = 0; notch < NOTCHES; notch++) moves.push(await page.evaluate(nudge, slider as never));
  }
  const [drawn, painted] = ["drawn", "painted"].map((what, i) =>
    row(
      `slider to ${what}, ms`,
      moves.map((move) => move[i]),
    ),
  );
  console.log(`sundarbans; ${moves.length} moves, none left out; Chromium ${browser.version()}; ${cpus()[0].model}`);
  console.table([drawn, painted]);
  console.log(`Target: a median under ${TARGET_MS} ms to painted. ${painted.median < TARGET_MS ? "Met" : "Missed"}.`);
} finally {
  server.stop();
  await browser.close();
}

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { servePlayground } from "../../scripts/serve-playground.js";
import { EXAMPLES } from "../../src/playground/examples.js";
import { readLink, writeLink } from "../../src/playground/link.js";
import { initialState } from "../../src/playground/state.js";
import { DENSE_SCREEN, host, inChromium, projectWithPackage } from "./support.js";
import { LINK, STATE } from "./version-1.js";
import * as version2 from "./version-2.js";

const { folder, bin } = projectWithPackage();
const command = (line) => execFileSync(process.execPath, [bin, ...line.split(" ")], { cwd: folder, stdio: "pipe" });

/** The file that the command writes in Node. */
function written(line, extension = "csv") {
  command(`${line} -o out.${extension}`);
  return readFileSync(join(folder, `out.${extension}`), "utf8");
}

async function downloaded(page, selector) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
  return readFileSync(await download.path(), "utf8");
}

const phase = (page, name) => page.waitForSelector(`#run[data-phase="${name}"]`);
const runCsv = (page) => phase(page, "done").then(() => downloaded(page, "#run-csv"));
const named = (page, role, name) => page.getByRole(role, { name, exact: true });
const status = (page, text) => page.locator("#sweep-status", { hasText: text }).waitFor();

async function type(page, name, value) {
  const field = named(page, "spinbutton", `${name}, exact value`);
  await field.fill(value);
  await field.press("Enter");
}

/** When coloured text is typed over, Chromium itself tries to carry the colour on in an inline style. */
const TYPING_OVER = { tolerated: /^Applying inline style/ };

async function retype(page, text) {
  await named(page, "tab", "Edit model").click();
  await named(page, "textbox", "Model file").press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

inChromium("the playground", (open) => {
  let server: Awaited<ReturnType<typeof servePlayground>>;
  beforeAll(async () => {
    server = await servePlayground(bin);
    writeFileSync(join(folder, "fishery.yaml"), STATE.model);
  });
  afterAll(() => server?.stop());

  test("follows the keyboard to the command's own numbers, and shares them as a link", async () => {
    const page = await open(server.url, { ...DENSE_SCREEN, permissions: ["clipboard-read", "clipboard-write"] });
    await phase(page, "done");
    const first = await page.innerHTML("#controls-plot");
    const tabTo = async (control) => {
      for (let presses = 0; !(await control.evaluate((node) => node === document.activeElement)); presses++) {
        expect(presses).toBeLessThan(20);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo(named(page, "checkbox", "u2"));
    await page.keyboard.press("Space");
    await tabTo(named(page, "slider", "r1"));
    for (let i = 0; i < 6; i++) await page.keyboard.press("ArrowRight");
    const expected = written("solve sundarbans --set r1=1.8 --controls u1,u3");
    expect(await runCsv(page)).toBe(expected);
    expect(await page.innerHTML("#controls-plot")).not.toBe(first);

    await named(page, "button", "Copy link").press("Enter");
    await named(page, "button", "Copied").waitFor();
    expect(await runCsv(await open(await page.evaluate(() => navigator.clipboard.readText())))).toBe(expected);

    await named(page, "button", "Reset all").press("Enter");
    await phase(page, "done");
    expect(await page.innerHTML("#controls-plot")).toBe(first);
    await page.locator("summary").press("Enter");
    expect(await downloaded(page, "#run-svg")).toBe(written("solve sundarbans", "svg"));
    await named(page, "tab", "Over time").press("ArrowRight");
    expect(await page.isVisible("#sweep-form")).toBe(true);
  });

  test("a link of version 1 opens from a hosted folder, and its sweep matches the command's", async () => {
    command("playground -o site/in/a/folder");
    const page = await open(`${await host(join(folder, "site"))}in/a/folder/${LINK}`);
    await page.click("#sweep-start");
    await status(page, "36 runs in");
    const measures = ["mean(E)", "mean(F)", "minimum(x)", "maximum(x)"].map((text) => `--measure ${text}=${text}`);
    const settings = "fishery.yaml --set r=0.6 --set x=55 --controls E";
    const design = `--vary K=80:120:6 --vary α=1:3:6 --steps 50 ${measures.join(" ")}`;
    expect(await downloaded(page, "#sweep-csv")).toBe(written(`sweep ${settings} ${design}`));
    expect(await downloaded(page, "#sweep-svg")).toContain("Heat map of final.x over K and α");
    await page.selectOption("#sweep-column", "mean(E)");
    expect(await page.textContent("#sweep-plot title")).toContain("mean(E)");
    await named(page, "tab", "Over time").click();
    expect(await runCsv(page)).toBe(written(`solve ${settings}`));

    await type(page, "r", "0.7");
    await named(page, "tab", "Sweep").click();
    await status(page, "earlier settings");
    await page.selectOption("#sweep-x", "α");
    expect([await page.inputValue("#sweep-y"), await page.inputValue("#sweep-y-to")]).toEqual(["K", "120"]);
  });

  test("a sweep shows its progress, can be cancelled, and can be run again", async () => {
    const page = await open(server.url);
    await named(page, "tab", "Sweep").click();
    await page.fill("#sweep-count", "300");
    await page.fill("#sweep-steps", "2000");
    await page.click("#sweep-start");
    await status(page, "of 90,000 runs");
    expect(await page.evaluate(() => document.querySelector("progress").value)).toBeGreaterThan(0);
    await page.keyboard.press("Enter");
    await status(page, "Cancelled");
    await expect.poll(() => page.workers().length, { timeout: 20_000 }).toBe(1);
    await page.fill("#sweep-count", "3");
    await page.selectOption("#sweep-task", "equilibria");
    await page.click("#sweep-start");
    await status(page, "9 runs in");
    expect(await page.textContent("#sweep-plot title")).toContain("Heat map of stable");
  });

  test("small numbers and long labels are shown whole, in dark colours too", async () => {
    const remark = "the chance that one contact between a susceptible and an infectious animal passes the disease on";
    const model = `states: { x: 1 }\nparameters:\n  beta: 2.5e-6  # ${remark}\nequations: { x: -beta*x }\ntime: { end: 1 }`;
    const page = await open(server.url + (await writeLink(initialState(model))), { colorScheme: "dark" });
    await phase(page, "done");
    expect(await named(page, "spinbutton", "beta, exact value").inputValue()).toBe("2.5e-6");
    const label = page.locator(".knob .name").first();
    expect(await label.evaluate((node) => [node.textContent, node.scrollWidth <= node.clientWidth])).toEqual([
      `beta${remark}`,
      true,
    ]);
    const colour = (selector, property) => page.$eval(selector, (node, key) => getComputedStyle(node)[key], property);
    expect(await colour("#states-plot svg > rect", "fill")).toBe(await colour("body", "backgroundColor"));
    expect(await colour("body", "backgroundColor")).toBe("rgb(22, 27, 25)");
  });

  test("the list of errors leaves the line being typed in sight", async () => {
    const page = await open(server.url, TYPING_OVER);
    await named(page, "tab", "Edit model").click();
    await named(page, "textbox", "Model file").press("ControlOrMeta+End");
    await page.keyboard.insertText("slip: 1");
    await page.locator("#problems button").waitFor();
    const bottom = (selector) =>
      page
        .locator(selector)
        .last()
        .boundingBox()
        .then(({ y, height }) => y + height);
    await expect.poll(async () => (await bottom(".cm-line")) - (await bottom("#editor"))).toBeLessThanOrEqual(0);
  });

  test("a dropped table drives the model, and travels in its link", async () => {
    const { files, ...bare } = version2.STATE;
    const page = await open(server.url + (await writeLink(bare)));
    expect(await page.textContent("#problems")).toContain('"rain.csv" was not supplied');
    const dataTransfer = await page.evaluateHandle((text) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([text], "rain.csv"));
      return dropped;
    }, files["rain.csv"]);
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer, bubbles: true, composed: true });
    await phase(page, "done");
    // The area under the table.
    expect(await page.textContent("#outcome td:last-child:not(:empty)")).toBe("4");
    await expect.poll(() => page.url(), { timeout: 20_000 }).toContain("#v2=");
    expect(await readLink(new URL(page.url()).hash)).toEqual(version2.STATE);
  });

  test("each example is computed and drawn", async () => {
    const page = await open(server.url);
    for (const name of Object.keys(EXAMPLES)) {
      await page.selectOption("#model", name);
      await page.waitForSelector('#run:is([data-phase="done"], [data-phase="failed"])');
      expect([name, await page.getAttribute("#run", "data-phase"), await page.textContent("#run-notes")]).toEqual([
        name,
        "done",
        "",
      ]);
    }
  });

  test("errors are shown at their line, and an edited model is kept", async () => {
    const page = await open(server.url, TYPING_OVER);
    await retype(page, STATE.model.replace("x/K", "x/KK"));
    const problem = page.locator("#problems button");
    expect(await problem.textContent()).toMatch(/^Line 5 unknown name "KK"/);
    expect(await page.textContent(".cm-lintRange-error")).toBe("KK");
    expect([await page.textContent("#verdict"), await page.isDisabled("#run-csv")]).toEqual([
      "The model has errors",
      true,
    ]);
    await problem.click();
    await page.keyboard.press("Delete");
    const expected = written("solve fishery.yaml");
    expect(await runCsv(page)).toBe(expected);

    await page.selectOption("#model", "toxic-fishery");
    await page.selectOption("#model", { label: "your model" });
    expect(await downloaded(page, "#save")).toBe(STATE.model);
    const kept = () => readLink(new URL(page.url()).hash).then(({ model }) => model, String);
    await expect.poll(kept, { timeout: 20_000 }).toBe(STATE.model);
    await page.reload();
    expect(await runCsv(page)).toBe(expected);
  });

  test("a number retyped in the file wins over its slider, and formulas follow", async () => {
    const text = "states: { x: 1 }\nparameters: { a: 1, b: 2*a, c: 1 }\nequations: { x: -b*c*x }\ntime: { end: 1 }\n";
    const page = await open(
      server.url + (await writeLink({ ...initialState(text), set: { a: 2, c: 3 } })),
      TYPING_OVER,
    );
    const values = () => page.locator(".knob [type=number]").evaluateAll((fields) => fields.map(({ value }) => value));
    await phase(page, "done");
    expect(await values()).toEqual(["2", "4", "3", "1", "1"]);
    await retype(page, text.replace("a: 1", "a: 0.25"));
    await named(page, "tab", "Adjust").click();
    await phase(page, "done");
    expect(await values()).toEqual(["0.25", "0.5", "3", "1", "1"]);
    expect(await page.textContent("#outcome tbody td")).toBe(Math.exp(-1.5).toPrecision(4));
  });

  test("a failure is never shown as an answer", async () => {
    const page = await open(server.url);
    await type(page, "T", "0");
    await phase(page, "failed");
    expect(await page.textContent("#run-notes")).toContain("must come after the start");
    expect([await page.isVisible("#run-result"), await page.isDisabled("#run-csv")]).toEqual([false, true]);
    await named(page, "button", "Reset T").click();
    await phase(page, "done");
    await type(page, "k", "0");
    await phase(page, "failed");
    expect([await page.textContent("#verdict"), await page.textContent("#outcome")]).toEqual(["The run diverged", ""]);
  });

  test("a slow model is drafted first, and ends on the newest settings in full", async () => {
    const page = await open(server.url);
    await phase(page, "done");
    const draft = await page.evaluate(() => {
      const panel = document.getElementById("run");
      const picker = Object.assign(document.getElementById("model"), { value: "delayed-toxicant" });
      picker.dispatchEvent(new Event("change"));
      return new Promise((resolve) => {
        new MutationObserver(() => {
          if (panel.dataset.phase !== "working")
            resolve([panel.dataset.phase, panel.querySelector("#run-csv").disabled]);
        }).observe(panel, { attributes: true });
      });
    });
    expect(draft).toEqual(["draft", true]);
    for (const horizon of ["40", "3"]) await type(page, "T", horizon);
    expect(await runCsv(page)).toBe(written("solve delayed-toxicant --set T=3"));
  });

  test("a link's text stays text, and a bad link is explained", async () => {
    const markup = "<b id=stray>bold</b>";
    const text = `name: ${markup}\ndescription: ${markup}\nstates:\n  __proto__: 1 # ${markup}
parameters: { constructor: 1 }\nequations:\n  __proto__: -constructor*__proto__\ntime: { end: 1 }\n`;
    const state = { ...initialState(text), set: JSON.parse(`{ "__proto__": 2, "${markup}": 1 }`) };
    const page = await open(server.url + (await writeLink(state)));
    await phase(page, "done");
    for (const id of ["description", "knobs", "outcome", "notice"])
      expect(await page.textContent(`#${id}`)).toContain(markup);
    expect(await page.locator("#stray").count()).toBe(0);
    expect(await page.textContent("#outcome tbody td")).toBe((2 / Math.E).toPrecision(4));

    await page.goto(server.url + LINK.slice(0, -9));
    await page.locator("#notice", { hasText: "This link is damaged" }).waitFor();
    expect(await page.textContent("#description")).toBe(markup);
  });

  test("on a host that sets no headers, the page's own policy stops inline script and requests", async () => {
    command("playground -o bare");
    const page = await open(await host(join(folder, "bare")), { tolerated: /Content Security Policy/ });
    await phase(page, "done");
    const outcome = await page.evaluate(async () => {
      document.body.append(Object.assign(document.createElement("script"), { text: "globalThis.ran = true" }));
      return [globalThis.ran, await fetch("page.css").then(Boolean, () => "refused")];
    });
    expect(outcome).toEqual([undefined, "refused"]);
  });

  test("at phone width a slider and the control are in sight together, and nothing overflows", async () => {
    const page = await open(server.url, { viewport: { width: 340, height: 680 }, hasTouch: true });
    await phase(page, "done");
    const slider = named(page, "slider", "m");
    await slider.tap({ position: { x: 20, y: 10 } });
    expect(Number(await slider.inputValue())).toBeLessThan(0.01);
    await phase(page, "done");
    const [plot, sliders] = await Promise.all(
      ["#controls-plot svg", ".inputs"].map((s) => page.locator(s).boundingBox()),
    );
    expect(plot.y + plot.height).toBeLessThanOrEqual(sliders.y);
    for (const tab of ["Over time", "Sweep", "Edit model"]) {
      await named(page, "tab", tab).tap();
      const overflowing = await page
        .locator("html, header, [role=tabpanel]")
        .evaluateAll((nodes) => nodes.filter((node) => node.scrollWidth > node.clientWidth).map(({ id }) => id));
      expect(overflowing).toEqual([]);
    }
  });
});

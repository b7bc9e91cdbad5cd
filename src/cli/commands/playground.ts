import { dirname } from "node:path";
import type { Command } from "commander";
import { readModelFile } from "../../input/parse-model.js";
import { decodeText } from "../../input/text.js";
import { LIMITS } from "../../model/limits.js";
import { checkInteger } from "../../model/options.js";
import { models } from "../../models/index.js";
import { readBytes, STANDARD_INPUT } from "../../node/input-file.js";
import { openerIn } from "../../node/model-file.js";
import { toJson } from "../../output/json.js";
import { writeLink } from "../../playground/link.js";
import { DEFAULT_PORT, serve } from "../../playground/server.js";
import { readSite, writeSite } from "../../playground/site.js";
import { initialState, type State } from "../../playground/state.js";
import { numberFlag } from "../flags.js";
import { isFile, loadModel } from "../load-model.js";
import { note, type OutputFlags, print } from "../output.js";

interface Flags extends OutputFlags {
  readonly port?: number;
}

export function define(command: Command): void {
  const port = numberFlag("--port <n>", `the port on loopback (default ${DEFAULT_PORT}, or else any that is free)`);
  command
    .argument("[model]", "a model file, or the name of a built-in, for the printed link to open")
    .addOption(port.conflicts("output"))
    .option("-o, --output <folder>", "write the page to a folder for hosting, instead of serving it")
    .option("--json", "print the address, or the files written, as JSON")
    .action(run);
}

async function run(source: string | undefined, { port, output, json }: Flags): Promise<void> {
  checkInteger(port, "--port", 0, 65_535);
  const fragment = source === undefined ? "" : await writeLink(stateOf(source));
  const site = readSite();
  if (output === undefined) {
    const url = (await serve(site, port)) + fragment;
    print(json ? toJson({ url }) : `The playground is at ${url}`);
    note("Press Ctrl-C to stop it.");
    return;
  }
  writeSite(site, output);
  const url = `index.html${fragment}`;
  const summary = `Wrote the playground to ${output}. Put that folder on any web server, and open ${url}`;
  print(json ? toJson({ url, files: [...site.keys()] }) : summary);
}

/** The text rather than the model, so that its comments and layout reach the editor. */
function stateOf(source: string): State {
  const isPiped = source === "-";
  if (!isPiped && !isFile(source)) return loadModel(source) && initialState(models(source).text);
  const text = decodeText(readBytes(isPiped ? STANDARD_INPUT : source, LIMITS.modelBytes), source);
  const open = openerIn(dirname(source));
  const files: Record<string, string> = {};
  readModelFile(text, source, (name, ...rest) => {
    const table = open(name, ...rest);
    files[name] = table.text;
    return table;
  });
  return { ...initialState(text), files };
}

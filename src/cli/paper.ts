import type { Command } from "commander";
import { checkModel } from "../model/check.js";
import type { Model } from "../model/types.js";
import type { Columns } from "../output/csv.js";
import { labelsOf } from "../plot/meanings.js";
import { Naming } from "../plot/naming.js";
import { formatWarnings } from "./format.js";
import type { PaperFlags } from "./paper-flags.js";
import { writeLatex } from "./paper-tables.js";
import { PICTURES } from "./picture.js";

type Writer<Result> = (result: Result) => string | Promise<Uint8Array>;

/** The formats that go into a paper: a command's picture as `.svg` or `.pdf`, and its table as `.tex`. */
export function paperWriters<Result>(
  command: Command,
  model: Model,
  columns: ((result: Result) => Columns) | undefined,
  note: (text: string) => void,
): Map<string, Writer<Result>> {
  const flags = command.opts<PaperFlags & Record<string, unknown>>();
  const checked = checkModel(model);
  const labels = labelsOf(checked);
  const writers = new Map<string, Writer<Result>>();
  const draw = PICTURES[command.name()];
  if (draw) {
    const look = { labels, title: flags.title, width: flags.width, show: flags.show };
    const svg = (result: Result): string => draw({ model, result: result as never, flags, look });
    writers.set(".svg", svg).set(".pdf", (result) => pdfOf(svg(result), note));
  }
  if (columns) {
    const { states, parameters, controls, definitions } = checked;
    const names = new Set([...states, ...parameters, ...controls, ...definitions].map(({ name }) => name));
    const naming = new Naming(labels);
    writers.set(".tex", (result) => writeLatex({ command: command.name(), result, columns, names, naming, flags }));
  }
  return writers;
}

async function pdfOf(svg: string, note: (text: string) => void): Promise<Uint8Array> {
  const { bytes, missing } = await (await import("../node/pdf.js")).toPdf(svg);
  if (missing.length > 0)
    note(formatWarnings([`The PDF's font lacks ${missing.join(" ")}, shown as boxes. An .svg uses your own fonts.`]));
  return bytes;
}

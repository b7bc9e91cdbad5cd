import { decodeText } from "../../input/text.js";
import { tableText } from "../../input/workbook/index.js";
import { LIMITS } from "../../model/limits.js";
import { initialState } from "../state.js";
import { byId, notify } from "./dom.js";
import type { Session } from "./session.js";

const MODEL_FILE = /\.(ya?ml|json)$/i;
const TABLE_FILE = /\.(csv|tsv|xlsx?|ods)$/i;

/** Takes a model and its tables, chosen in a dialogue or dropped anywhere on the page. */
export function mountFiles(session: Session): void {
  const chooser = byId<HTMLInputElement>("file");
  const take = (files: FileList | null | undefined): Promise<void> =>
    open(session, [...(files ?? [])]).catch((error: Error) => notify(error.message));
  byId("open").onclick = () => chooser.click();
  chooser.onchange = async () => {
    await take(chooser.files);
    chooser.value = "";
  };
  // Captured, or the editor would paste a dropped table into the model.
  for (const type of ["dragover", "drop"] as const) {
    const intercept = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (type === "drop") void take(event.dataTransfer.files);
    };
    addEventListener(type, intercept, { capture: true });
  }
}

async function open(session: Session, files: readonly File[]): Promise<void> {
  const isTable = ({ name }: File): boolean =>
    TABLE_FILE.test(name) || (!MODEL_FILE.test(name) && (files.length > 1 || session.state.model.includes(name)));
  const [model, second] = files.filter((file) => !isTable(file));
  if (second) throw new Error("Open one model at a time, with any tables that it names.");
  const text = model && decodeText(await bytesOf(model, LIMITS.modelBytes), model.name);
  const remarks: string[] = [];
  const tables = { ...session.state.files };
  for (const file of files.filter(isTable)) {
    tables[file.name] = tableText(await bytesOf(file, LIMITS.tableBytes), ["time"], file.name, remarks);
    if (!(text ?? session.state.model).includes(file.name))
      remarks.push(`The model does not use ${file.name} yet. Name it under inputs, as in T: { file: ${file.name} }.`);
  }
  const state = text === undefined ? session.state : initialState(text);
  if (files.length > 0) session.open({ ...state, files: tables });
  notify(remarks.join(" "));
}

async function bytesOf(file: File, limit: number): Promise<Uint8Array> {
  if (file.size > limit) throw new Error(`${file.name} is too large to open.`);
  return new Uint8Array(await file.arrayBuffer());
}

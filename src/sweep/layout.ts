import { ROW_STATUSES } from "../batch/batch.js";
import { InputError } from "../errors.js";
import { type Design, variedNames } from "./design.js";
import type { SweepColumns } from "./types.js";

/** The cells of a row. A table's label is not one of them: it is looked up, and written after them. */
export interface Layout {
  /** `index`, the varied names, `status`, and then the task's outputs. */
  readonly columns: readonly string[];
  /** The place of `status`. */
  readonly status: number;
  readonly labelled: boolean;
}

export function layoutOfColumns(columns: readonly string[], labelled: boolean): Layout {
  return { columns, status: columns.indexOf("status"), labelled };
}

export function createLayout(design: Design, outputs: readonly string[], measures: readonly string[]): Layout {
  const labelled = design.table?.labelled === true;
  const taken = ["index", "status", ...outputs, ...(labelled ? ["label"] : [])];
  const isFixed = (name: string): boolean => taken.includes(name) && !measures.includes(name);
  const varied = variedNames(design).map((name) => (isFixed(name) ? `vary.${name}` : name));
  const all = [...varied, ...taken];
  const repeated = measures.find((name) => all.indexOf(name) !== all.lastIndexOf(name));
  if (repeated !== undefined) {
    const message = `there is already a column named ${repeated}`;
    throw new InputError({ code: "duplicate", path: "measure", message, hint: "Give the measure another name." });
  }
  return layoutOfColumns(["index", ...varied, "status", ...outputs], labelled);
}

export function columnNames({ columns, labelled }: Layout): readonly string[] {
  return labelled ? [...columns, "label"] : columns;
}

export function emptyColumns(layout: Layout, rows: number): SweepColumns {
  const isText = (i: number): boolean => i === layout.status || i === layout.columns.length;
  const entries = columnNames(layout).map((name, i) => [name, isText(i) ? new Array(rows) : new Float64Array(rows)]);
  return Object.fromEntries(entries);
}

/** Copies rows of cells into `columns`, from row `offset` on. */
export function fillColumns(
  layout: Layout,
  columns: SweepColumns,
  offset: number,
  cells: Float64Array,
  labelOf?: (index: number) => string,
): void {
  const width = layout.columns.length;
  const rows = cells.length / width;
  for (const [i, name] of layout.columns.entries()) {
    if (i === layout.status) continue;
    const column = columns[name];
    for (let row = 0; row < rows; row++) column[offset + row] = cells[row * width + i];
  }
  const labels = columns.label as string[];
  for (let row = 0; row < rows; row++) {
    columns.status[offset + row] = ROW_STATUSES[cells[row * width + layout.status]];
    if (labelOf) labels[offset + row] = labelOf(cells[row * width]);
  }
}

/** Bytes in the `binary` encoding as the cells that they are. */
export function cellsOf(bytes: Uint8Array): Float64Array {
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  return new Float64Array(aligned.buffer, aligned.byteOffset, aligned.length / 8);
}

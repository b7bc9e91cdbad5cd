import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from "hyparquet";
import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { columnNames, emptyColumns, fillColumns, type Layout } from "../../sweep/layout.js";
import { type Format, gatherCells, type Rows } from "./rows.js";

function schemaOf(layout: Layout): SchemaElement[] {
  const fields = columnNames(layout).map((name, i): SchemaElement => {
    const field = { name, repetition_type: "REQUIRED" } as const;
    const isText = i === layout.status || i === layout.columns.length;
    return isText
      ? { ...field, type: "BYTE_ARRAY", converted_type: "UTF8" }
      : { ...field, type: i ? "DOUBLE" : "INT32" };
  });
  return [{ name: "root", num_children: fields.length }, ...fields];
}

async function* assemble({ layout, labelOf, cells }: Rows): AsyncGenerator<Uint8Array> {
  const writer = new ByteWriter();
  const parquet = new ParquetWriter({ writer, schema: schemaOf(layout), createdBy: "ecosweep" });
  // The writer counts its offset in the file apart from its index in the buffer.
  const drain = (): Uint8Array => {
    const bytes = writer.getBytes();
    writer.index = 0;
    return bytes;
  };
  for await (const batch of cells()) {
    const rows = batch.length / layout.columns.length;
    const columns = emptyColumns(layout, rows);
    fillColumns(layout, columns, 0, batch, labelOf);
    const columnData = Object.entries(columns).map(([name, data]): ColumnSource => {
      if (name === "index") return { name, data: Int32Array.from(columns.index), encoding: "PLAIN" };
      // A dictionary would take 0 and -0 for one value.
      return data instanceof Float64Array ? { name, data, encoding: "PLAIN" } : { name, data };
    });
    await parquet.write({ columnData, rowGroupSize: rows });
    yield drain();
  }
  await parquet.finish();
  yield drain();
}

async function* read(path: string, layout: Layout): AsyncGenerator<Float64Array> {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    let rows: unknown[][] = [];
    await parquetRead({ file, metadata, rowStart, rowEnd, onComplete: (found: unknown[][]) => (rows = found) });
    yield gatherCells(layout, rows.length, (row, column) => rows[row][column]);
    rowStart = rowEnd;
  }
}

export const PARQUET: Format = { encoding: "binary", assemble, read };

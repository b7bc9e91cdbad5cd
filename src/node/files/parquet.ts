import { asyncBufferFromFile, parquetMetadataAsync, parquetRead, type RowGroup, type SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { ROW_STATUSES } from "../../batch/batch.js";
import { columnNames, type Layout } from "../../sweep/layout.js";
import { NumberPages, textPage, writeChunk } from "./parquet-pages.js";
import { type Format, gatherCells, type Rows } from "./rows.js";

type Footer = Parameters<typeof writeMetadata>[1];

const MAGIC = Buffer.from("PAR1");

function fieldsOf(layout: Layout): SchemaElement[] {
  return columnNames(layout).map((name, i): SchemaElement => {
    if (i === 0) return { name, repetition_type: "REQUIRED", type: "INT32" };
    if (i !== layout.status && i !== layout.columns.length)
      return { name, repetition_type: "OPTIONAL", type: "DOUBLE" };
    return { name, repetition_type: "REQUIRED", type: "BYTE_ARRAY", converted_type: "UTF8" };
  });
}

function writeRowGroup(writer: ByteWriter, { layout, labelOf }: Rows, cells: Float64Array): RowGroup {
  const width = layout.columns.length;
  const rows = cells.length / width;
  const numbers = new NumberPages(cells, width);
  const columns = fieldsOf(layout).map((field, i) => {
    if (i === layout.status)
      return writeChunk(
        writer,
        field,
        textPage(rows, (row) => ROW_STATUSES[cells[row * width + i]]),
      );
    if (i === width && labelOf)
      return writeChunk(
        writer,
        field,
        textPage(rows, (row) => labelOf(cells[row * width])),
      );
    return writeChunk(writer, field, numbers.page(field, i));
  });
  const total_byte_size = columns.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n);
  return { columns, total_byte_size, num_rows: BigInt(rows) };
}

async function* assemble(rows: Rows): AsyncGenerator<Uint8Array> {
  const writer = new ByteWriter();
  writer.appendBytes(MAGIC);
  const row_groups: RowGroup[] = [];
  for await (const cells of rows.cells()) {
    row_groups.push(writeRowGroup(writer, rows, cells));
    yield writer.getBytes();
    // The writer counts its offset in the file apart from its index in the buffer.
    writer.index = 0;
  }
  const fields = fieldsOf(rows.layout);
  const schema = [{ name: "root", num_children: fields.length }, ...fields];
  const num_rows = BigInt(rows.summary.rows);
  writeMetadata(writer, { version: 2, created_by: "ecosweep", schema, num_rows, row_groups } as Footer);
  writer.appendBytes(MAGIC);
  yield writer.getBytes();
}

/** Reads a missing number as null or, as release 0.1.0 wrote it, as NaN. */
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

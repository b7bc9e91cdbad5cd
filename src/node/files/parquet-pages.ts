import type { ColumnChunk, ColumnMetaData, SchemaElement, Statistics } from "hyparquet";
import { ByteWriter } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { writePlain } from "hyparquet-writer/src/plain.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";

// Writes one column of a row group as one page, straight from typed arrays. The library's general writer boxes every
// cell, and takes longer over a row than the kernel does to simulate it.

type Header = Parameters<typeof writePageHeader>[1];

interface Page {
  readonly rows: number;
  readonly encoding: "PLAIN" | "RLE_DICTIONARY";
  readonly values: Uint8Array;
  /** Of an optional column: 1 for each row that has a value. */
  readonly levels?: Uint8Array;
  readonly dictionary?: readonly string[];
  readonly statistics: Statistics;
}

/** Takes one column after another out of a row group's cells. Each page is good until the next is taken. */
export class NumberPages {
  private readonly present: Uint8Array;
  private readonly doubles: Float64Array;
  private min = 0;
  private max = 0;

  constructor(
    private readonly cells: Float64Array,
    private readonly width: number,
  ) {
    this.present = new Uint8Array(cells.length / width);
    this.doubles = new Float64Array(cells.length / width);
  }

  /** NaN is written as null. */
  page({ type }: SchemaElement, column: number): Page {
    const rows = this.present.length;
    const count = this.gather(column);
    const doubles = this.doubles.subarray(0, count);
    const { buffer, byteLength } = type === "INT32" ? new Int32Array(doubles) : doubles;
    // The format asks for bounds that hold both zeros.
    const bounds = count > 0 && { min_value: this.min || -0, max_value: this.max || 0 };
    return {
      rows,
      encoding: "PLAIN",
      values: new Uint8Array(buffer, 0, byteLength),
      levels: type === "INT32" ? undefined : packed(this.present, 1),
      statistics: { ...bounds, null_count: BigInt(rows - count) },
    };
  }

  /** Returns how many of the column's cells hold a number. */
  private gather(column: number): number {
    const { cells, width, present, doubles } = this;
    let count = 0;
    this.min = Infinity;
    this.max = -Infinity;
    for (let row = 0; row < present.length; row++) {
      const value = cells[row * width + column];
      present[row] = Number.isNaN(value) ? 0 : 1;
      doubles[count] = value;
      count += present[row];
      if (value < this.min) this.min = value;
      if (value > this.max) this.max = value;
    }
    return count;
  }
}

export function textPage(rows: number, textAt: (row: number) => string): Page {
  const codes = new Map<string, number>();
  const indices = new Int32Array(rows);
  for (let row = 0, last: string | undefined, code = 0; row < rows; row++) {
    const text = textAt(row);
    if (text !== last) {
      code = codes.get(text) ?? codes.size;
      codes.set(text, code);
    }
    indices[row] = code;
    last = text;
  }
  const bitWidth = Math.ceil(Math.log2(Math.max(codes.size, 2)));
  const values = Buffer.concat([Uint8Array.of(bitWidth), packed(indices, bitWidth)]);
  return { rows, encoding: "RLE_DICTIONARY", values, dictionary: [...codes.keys()], statistics: { null_count: 0n } };
}

function packed(values: Uint8Array | Int32Array, bitWidth: number): Uint8Array {
  const writer = new ByteWriter();
  writeRleBitPackedHybrid(writer, values, bitWidth);
  return writer.getBytes();
}

/** Enough of a page to see a grid's axis repeat. */
const PROBED_BYTES = 2 ** 14;
/** Computed doubles do not compress, and trying costs more than all the rest of the writing. */
const WORTHWHILE_RATIO = 0.75;

function compresses(bytes: Uint8Array): boolean {
  const probe = bytes.subarray(0, PROBED_BYTES);
  return snappyCompress(probe).length < WORTHWHILE_RATIO * probe.length;
}

export function writeChunk(writer: ByteWriter, { name, type = "DOUBLE" }: SchemaElement, page: Page): ColumnChunk {
  const { rows, encoding, values, levels = new Uint8Array(), dictionary, statistics } = page;
  const compressed = dictionary !== undefined || compresses(values);
  const start = writer.offset;
  let saved = 0;
  const append = (header: Omit<Header, `${string}_page_size`>, raw: Uint8Array, body: Uint8Array): void => {
    const stored = compressed ? snappyCompress(body) : body;
    const [uncompressed_page_size, compressed_page_size] = [raw.length + body.length, raw.length + stored.length];
    writePageHeader(writer, { ...header, uncompressed_page_size, compressed_page_size });
    writer.appendBytes(raw);
    writer.appendBytes(stored);
    saved += body.length - stored.length;
  };
  if (dictionary) {
    const texts = new ByteWriter();
    writePlain(
      texts,
      dictionary.map((text) => Buffer.from(text)),
      "BYTE_ARRAY",
      undefined,
    );
    const header = { num_values: dictionary.length, encoding: "PLAIN" } as const;
    append({ type: "DICTIONARY_PAGE", dictionary_page_header: header }, new Uint8Array(), texts.getBytes());
  }
  const dataStart = writer.offset;
  const data_page_header_v2 = {
    num_values: rows,
    num_rows: rows,
    num_nulls: Number(statistics.null_count),
    encoding,
    definition_levels_byte_length: levels.length,
    repetition_levels_byte_length: 0,
    is_compressed: compressed,
  };
  append({ type: "DATA_PAGE_V2", data_page_header_v2 }, levels, values);
  const meta_data: ColumnMetaData = {
    type,
    encodings: dictionary ? ["PLAIN", encoding] : ["PLAIN", "RLE"],
    path_in_schema: [name],
    codec: compressed ? "SNAPPY" : "UNCOMPRESSED",
    num_values: BigInt(rows),
    total_compressed_size: BigInt(writer.offset - start),
    total_uncompressed_size: BigInt(writer.offset - start + saved),
    data_page_offset: BigInt(dataStart),
    dictionary_page_offset: dictionary && BigInt(start),
    statistics,
  };
  return { meta_data, file_offset: BigInt(start) };
}

export type Mark = "." | ",";

/** What a cell says, as far as it can be told from the cell alone. */
export type Numeral =
  /** `point` is the decimal mark that it proves to be in use, and `grouped` that thousands are marked too. */
  | { readonly value: number; readonly point?: Mark; readonly grouped?: boolean }
  /** As in `1,234`, where the mark may be decimal or part thousands. */
  | { readonly doubtful: Mark; readonly asDecimal: number; readonly asThousands: number };

/** Reads a number as people and spreadsheets write it. Returns nothing for any other text. */
export function readNumeral(cell: string): Numeral | undefined {
  const text = cell.replace(/[−–—‐‑]/g, "-").replace(/^([-+]) +/, "$1");
  const doubtful = /^[-+]?[1-9]\d{0,2}([.,])\d{3}$/.exec(text)?.[1] as Mark | undefined;
  if (doubtful) {
    return { doubtful, asDecimal: Number(text.replace(",", ".")), asThousands: Number(text.replace(doubtful, "")) };
  }
  const plain = /^[-+]?(?=[.,]?\d)\d*(?:([.,])\d*)?(?:e[-+]?\d+)?$/i.exec(text);
  if (plain) return finite({ value: Number(text.replace(",", ".")), point: plain[1] as Mark | undefined });
  return grouped(text) ?? fraction(text);
}

function grouped(text: string): Numeral | undefined {
  const match = /^([-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/.exec(text);
  if (!match) return undefined;
  const [, whole, separator, point, decimals = "0"] = match;
  const value = Number(`${whole.replaceAll(separator, "")}.${decimals}`);
  if (separator !== "." && separator !== ",") return finite({ value, point: point as Mark | undefined });
  return finite({ value, point: separator === "." ? "," : ".", grouped: true });
}

function fraction(text: string): Numeral | undefined {
  const match = /^([-+]?\d+) ?\/ ?([1-9]\d*)$/.exec(text);
  return match ? finite({ value: Number(match[1]) / Number(match[2]) }) : undefined;
}

function finite(numeral: Extract<Numeral, { value: number }>): Numeral | undefined {
  return Number.isFinite(numeral.value) ? numeral : undefined;
}

/** Learns from a table's clear numbers how to read its doubtful ones. */
export class Convention {
  private readonly points = new Set<Mark>();
  private grouped = false;

  constructor(private readonly delimiter: string) {}

  learn({ point, grouped }: Extract<Numeral, { value: number }>): void {
    if (point) this.points.add(point);
    if (grouped) this.grouped = true;
  }

  /** Whether the mark in a number like `1,234` is decimal. Returns nothing if the table does not settle it. */
  isDecimal(mark: Mark): boolean | undefined {
    if (this.points.size > 1) return undefined;
    if (this.points.has(mark)) return true;
    // Semicolons are how spreadsheets save where the comma is decimal, and there a point parts thousands.
    if (this.points.size === 0) return mark === "." && this.delimiter !== ";" ? true : undefined;
    return this.grouped || (mark === "," && this.delimiter === ",") ? false : undefined;
  }
}

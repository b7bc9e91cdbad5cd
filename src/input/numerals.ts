import { narrow } from "../model/tokens.js";

export type Mark = "." | ",";

/** What a cell says, as far as it can be told from the cell alone. */
export interface Numeral {
  readonly value: number;
  /** The decimal mark that the cell proves to be in use. */
  readonly point?: Mark;
  /** The cell proves that thousands are marked. */
  readonly grouped?: boolean;
  /** The mark in a number like `1,234`. `value` takes it as decimal, but it may part thousands. */
  readonly doubtful?: Mark;
}

/** Reads a number as people and spreadsheets write it. Returns nothing for any other text. */
export function readNumeral(cell: string): Numeral | undefined {
  const numeral = plain(cell);
  if (numeral) return numeral;
  const text = narrow(cell)
    .replace(/[−–—‐‑]/g, "-")
    .replace(/^([-+]) +/, "$1");
  return plain(text) ?? grouped(text) ?? fraction(text);
}

function plain(text: string): Numeral | undefined {
  if (!/^[-+]?(?=[.,]?\d)\d*(?:[.,]\d*)?(?:e[-+]?\d+)?$/i.test(text)) return undefined;
  const point = text.includes(".") ? "." : text.includes(",") ? "," : undefined;
  const value = Number(point === "," ? text.replace(",", ".") : text);
  return /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) ? { value, doubtful: point } : finite({ value, point });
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

function finite(numeral: Numeral): Numeral | undefined {
  return Number.isFinite(numeral.value) ? numeral : undefined;
}

/** Learns from a table's clear numbers how to read its doubtful ones. */
export class Convention {
  private readonly points = new Set<Mark>();
  private grouped = false;

  constructor(private readonly delimiter: string) {}

  get isKnown(): boolean {
    return this.points.size > 0;
  }

  learn({ point, grouped }: Numeral): void {
    if (point) this.points.add(point);
    if (grouped) this.grouped = true;
  }

  /** Whether the mark in a number like `1,234` is decimal. Returns nothing if the table does not settle it. */
  isDecimal(mark: Mark): boolean | undefined {
    if (this.points.size > 1) return undefined;
    if (this.points.has(mark)) return true;
    // Semicolons are how spreadsheets save where the comma is decimal, and there a point parts thousands.
    if (this.points.size === 0) return mark === (this.delimiter === ";" ? "," : ".") ? true : undefined;
    return this.grouped || (mark === "," && this.delimiter === ",") ? false : undefined;
  }
}

import { InputError } from "../errors.js";

/** Windows-1252 from 0x80 to 0x9f. Some versions of Node decode this encoding as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/**
 * A file's text, with `\n` for every line end and without a byte-order mark.
 * Bytes may be UTF-8, UTF-16 or, failing those, Windows-1252, which is a guess and is noted in `warnings`.
 */
export function decodeText(content: string | Uint8Array, file?: string, warnings: string[] = []): string {
  const text = typeof content === "string" ? content : decodeBytes(content, file, warnings);
  if (text.includes("\0")) {
    const hint = "Save it as plain text in UTF-8; from a spreadsheet, as CSV.";
    throw new InputError({ code: "bad-encoding", file, message: "this is not a text file", hint });
  }
  // DOS programs end a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return withoutFence(body.replace(/^\ufeff+/, "").replace(/\r\r?\n|[\r\x85\u2028\u2029]/g, "\n"));
}

/** Text copied from Markdown may bring its code fence. Blank lines take its place, so line numbers hold. */
function withoutFence(text: string): string {
  return /^\s*```/.test(text) ? text.replace(/^```\w* *$/gm, "") : text;
}

function decodeBytes(bytes: Uint8Array, file: string | undefined, warnings: string[]): string {
  const marked = markedEncoding(bytes);
  const encoding = marked ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const damaged = new TextDecoder(encoding).decode(bytes);
    const invalid = damaged.replace(/[^\ufffd]+/g, "").length;
    const valid = damaged.replace(/[\0-\x7f\ufffd]+/g, "").length;
    // Windows-1252 hardly ever forms valid UTF-8 by chance. Where it seems to, the file is damaged or mixed.
    if (marked || valid >= invalid) {
      const line = damaged.slice(0, damaged.indexOf("\ufffd")).split(/\r\n?|\n/).length;
      const message = `the file is ${encoding.toUpperCase()}, but a character on this line is not`;
      throw new InputError({ code: "bad-encoding", file, line, message, hint: "Retype it, and save as UTF-8." });
    }
  }
  warnings.push("the file is not UTF-8, so it is read as Windows-1252");
  const text = new TextDecoder("windows-1252").decode(bytes);
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows itself by the zero byte in each ASCII character.
  const head = bytes.subarray(0, 200);
  const zeros = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > head.length / 4 && zeros(0) < head.length / 20) return "utf-16le";
  return zeros(0) > head.length / 4 && zeros(1) < head.length / 20 ? "utf-16be" : undefined;
}

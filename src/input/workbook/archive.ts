import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { InputError } from "../../errors.js";
import { LIMITS, overLimit } from "../../model/limits.js";

/** A sheet's XML takes several times the bytes of the same table as text. */
const MOST_PART_BYTES = 4 * LIMITS.tableBytes;

/** Elements and attributes are named without their prefixes, which differ from one program to the next. */
export interface XmlVisitor {
  open?(element: string, attributes: () => Readonly<Record<string, string | undefined>>): void;
  /** `text` is what stands in the element, if it holds no other. */
  close?(element: string, text: string): void;
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Goes through one XML part of a zip archive. A part that is not there is taken as empty. */
export function visitPart(archive: Uint8Array, path: string, visitor: XmlVisitor): void {
  const [bytes] = Object.values(
    unzipSync(archive, {
      filter({ name, originalSize }) {
        if (name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
        if (originalSize <= MOST_PART_BYTES) return true;
        throw new InputError(overLimit("bytes in an unpacked sheet", MOST_PART_BYTES));
      },
    }),
  );
  if (!bytes) return;
  let text = "";
  const parser = new Parser();
  parser.on("openTag", (name, attributes, decode) => {
    text = "";
    visitor.open?.(withoutPrefix(name), () =>
      Object.fromEntries(Object.entries(attributes()).map(([key, value]) => [withoutPrefix(key), decode(value)])),
    );
  });
  parser.on("text", (piece, decode) => (text += decode(piece)));
  parser.on("cdata", (piece) => (text += piece));
  parser.on("closeTag", (name) => visitor.close?.(withoutPrefix(name), text));
  parser.parse(new TextDecoder().decode(bytes));
}

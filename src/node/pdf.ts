import { createRequire } from "node:module";
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";

interface SvgOptions {
  fontCallback(family: string, isBold: boolean, isItalic: boolean): string;
}

const require = createRequire(import.meta.url);
// It has no types of its own.
const drawSvg: (document: PDFKit.PDFDocument, svg: string, x: number, y: number, options: SvgOptions) => void =
  require("svg-to-pdfkit");

const POINTS_PER_PIXEL = 0.75;

/** Arimo has Helvetica's widths, for which the pictures are laid out, and the Greek that PDF's own fonts lack. */
function fontFile(isBold: boolean, isItalic: boolean): string {
  const face = (isBold ? "700Bold" : "400Regular") + (isItalic ? "_Italic" : "");
  return require.resolve(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`);
}

/** One of our own pictures as a page of its size, with its fonts embedded. `missing` are the letters that they lack. */
export async function toPdf(svg: string): Promise<{ bytes: Uint8Array; missing: string[] }> {
  const size = [/ width="(\d+)"/, / height="(\d+)"/].map(
    (pattern) => POINTS_PER_PIXEL * Number(pattern.exec(svg)?.[1]),
  );
  const document = new PDFDocument({ size, margin: 0, font: fontFile(false, false), info: { Creator: "ecosweep" } });
  const { font } = (document as unknown as { _font: { font: { hasGlyphForCodePoint(code: number): boolean } } })._font;
  const letters = new Set(svg.replace(/<title>.*?<\/title>|<[^>]*>|\s/gs, ""));
  const missing = [...letters].filter((letter) => !font.hasGlyphForCodePoint(letter.codePointAt(0) as number));
  drawSvg(document, svg, 0, 0, { fontCallback: (_, isBold, isItalic) => fontFile(isBold, isItalic) });
  document.end();
  return { bytes: await buffer(document), missing };
}

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * A classic script on a page that declares no charset is read as Windows-1252, in which a regular expression with
 * Greek letters is a syntax error. esbuild escapes strings but not regular expressions, and tsc escapes neither.
 */
export function escapeToAscii(folder: string): void {
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".js")) continue;
    const path = join(folder, name);
    const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    writeFileSync(path, readFileSync(path, "utf8").replace(/[^\0-\x7f]/g, escaped));
  }
}

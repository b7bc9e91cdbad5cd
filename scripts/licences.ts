import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Metafile } from "esbuild";

/** A bundle is a copy of the libraries in it, and must carry their licences. */
export function licences({ inputs }: Metafile["outputs"][string]): string {
  const used = Object.keys(inputs).filter((input) => inputs[input].bytesInOutput > 0);
  const folders = new Set(used.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const holders = new Map([[readFileSync("LICENSE", "utf8").trim(), ["ecosweep"]]]);
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(join(folder, file), "utf8").trim() : `Licence: ${license}`;
    holders.set(text, [...(holders.get(text) ?? []), name]);
  }
  const notices = [...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`);
  return `/*!\n${notices.join("\n\n-----\n\n").replaceAll("*/", "* /")}\n*/\n`;
}

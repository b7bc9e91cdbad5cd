import { parseNumber } from "../../input/number.js";
import { badOption } from "../../model/options.js";
import type { Variation } from "../../sweep/types.js";
import { assignments } from "../flags.js";
import { formatWarnings } from "../format.js";
import { note } from "../output.js";

export const GRID_HELP = `
Values of --vary that are crossed:
  r=1,2,4                a list
  r=0.5:2:100            100 evenly spaced values from 0.5 to 2
  r=log:0.01:10:50       50 values, evenly spaced in their logarithm`;

export const SAMPLED_HELP = `
Values of --vary that are sampled:
  r=0.5:2                uniform
  r=log:0.01:10          log-uniform
  r=normal:1:0.2         mean and standard deviation; add :MIN:MAX to cut off the tails
  r=triangular:0.5:1:2   least, likeliest and greatest`;

function parseVariation(text: string, path: string): Variation {
  const refuse = (expected: string): Error => badOption(path, expected, text);
  if (!text.includes(":")) return text.split(",").map((item) => parseNumber(item.trim(), path));
  const parts = text.split(":").map((part) => part.trim());
  const kind = /^[a-z]+$/i.test(parts[0]) && parts[0] !== "pi" ? parts.shift() : undefined;
  const number = (place: number): number => parseNumber(parts[place], path);
  const optional = (place: number): number | undefined => (parts[place] ? number(place) : undefined);
  if (kind === "normal") {
    if (parts.length < 2 || parts.length > 4) throw refuse("normal:MEAN:SD or normal:MEAN:SD:MIN:MAX");
    return { distribution: kind, mean: number(0), sd: number(1), min: optional(2), max: optional(3) };
  }
  if (kind === "triangular") {
    if (parts.length !== 3) throw refuse("triangular:FROM:MODE:TO");
    return { distribution: kind, from: number(0), mode: number(1), to: number(2) };
  }
  if (kind !== undefined && kind !== "log") throw refuse("FROM:TO, or a start of log:, normal: or triangular:");
  if (parts.length < 2 || parts.length > 3)
    throw refuse("FROM:TO:COUNT or FROM:TO, after log: for a logarithmic range");
  const count = parts.length === 3 ? number(2) : undefined;
  const [from, to] = [number(0), number(1)];
  const stepped = count === undefined || kind ? undefined : steppedRange(from, to, count);
  const hint = stepped && `For steps of ${to} from ${from} to ${count}, write ${stepped}.`;
  if (count !== undefined && (!Number.isInteger(count) || (count < 2 && hint && from !== to))) {
    throw badOption(path, "FROM:TO:COUNT, ending in how many values to take", text, hint);
  }
  // A falling range is rare, and is what most of MATLAB's FROM:STEP:TO look like here.
  if (hint && to < from) note(formatWarnings([`${path} takes ${count} values from ${from} down to ${to}. ${hint}`]));
  return { from, to, count, scale: kind };
}

/** MATLAB's `FROM:STEP:TO` as `FROM:TO:COUNT`, if a whole number of steps leads from one end to the other. */
function steppedRange(from: number, step: number, to: number): string | undefined {
  const steps = (to - from) / step;
  const whole = Math.round(steps);
  return step > 0 && whole >= 1 && Math.abs(steps - whole) < 1e-9 ? `${from}:${to}:${whole + 1}` : undefined;
}

export function parseVariations(texts: readonly string[] | undefined): Record<string, Variation> | undefined {
  return assignments(texts, "--vary", parseVariation);
}

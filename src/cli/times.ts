import { Option } from "commander";
import { parseNumber } from "../input/number.js";
import { badOption } from "../model/options.js";
import { MOST_TIMES } from "../run/times.js";

const FLAG = "--times";

export function timesFlag(): Option {
  return new Option(`${FLAG} <times>`, "give the series at these times, as in 0,10,20 or FROM:TO:COUNT").argParser(
    parseTimes,
  );
}

function parseTimes(text: string): number[] {
  const numbers = (separator: string): number[] => text.split(separator).map((item) => parseNumber(item.trim(), FLAG));
  if (!text.includes(":")) return numbers(",");
  const [from, to, count, ...others] = numbers(":");
  const looksStepped = to > 0 && from + to < count && others.length === 0;
  const intervals = (count - from) / to;
  const hint =
    looksStepped && Number.isInteger(intervals)
      ? `For steps of ${to}, write ${from}:${count}:${intervals + 1}.`
      : undefined;
  if (others.length > 0 || !Number.isInteger(count) || count < 2 || count > MOST_TIMES || !(to > from))
    throw badOption(
      FLAG,
      `FROM:TO:COUNT, rising, and ending in how many times to take (2 to ${MOST_TIMES})`,
      text,
      hint,
    );
  return Array.from({ length: count }, (_, k) => (k === count - 1 ? to : from + ((to - from) * k) / (count - 1)));
}

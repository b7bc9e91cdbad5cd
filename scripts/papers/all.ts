import { delayedToxicant } from "./delayed-toxicant.js";
import type { Paper } from "./paper.js";
import { pesticides } from "./pesticides.js";
import { sundarbans } from "./sundarbans.js";
import { toxicFishery } from "./toxic-fishery.js";
import { wetland } from "./wetland.js";

export const PAPERS: Readonly<Record<string, () => Paper>> = {
  "toxic-fishery": toxicFishery,
  pesticides,
  "delayed-toxicant": delayedToxicant,
  sundarbans,
  wetland,
};

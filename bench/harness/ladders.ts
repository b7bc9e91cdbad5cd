import { type Entrant, type Expected, passes } from "./race.js";

/** The first of a ladder of settings, cheapest first, that passes; or else the last. */
export async function cheapest(ladder: readonly Entrant[], expected: Expected): Promise<Entrant> {
  for (const entrant of ladder) if (await passes(entrant, expected)) return entrant;
  return ladder[ladder.length - 1];
}

export async function cheapestOfEach(ladders: readonly (readonly Entrant[])[], expected: Expected): Promise<Entrant[]> {
  const entrants: Entrant[] = [];
  for (const ladder of ladders) entrants.push(await cheapest(ladder, expected));
  return entrants;
}

/** Even numbers of steps from 8 to 2048, about a fifth apart. */
export const GRIDS = Array.from({ length: 33 }, (_, i) => 2 * Math.round(4 * 2 ** (i / 4)));

/** From 1e-2 to 1e-12, four to a decade. */
const TOLERANCES = Array.from({ length: 41 }, (_, i) => Number((10 ** (-2 - i / 4)).toPrecision(2)));

/** Two ladders for an adaptive method: one with `atol` equal to `rtol`, and one that is all but relative. */
export function toleranceLadders(name: string, runner: (rtol: number, atol: number) => Entrant["run"]): Entrant[][] {
  return [1, 1e-3].map((share) =>
    TOLERANCES.map((rtol) => ({
      name,
      setting: `rtol ${rtol.toExponential(1)}, atol ${(share * rtol).toExponential(1)}`,
      run: runner(rtol, share * rtol),
    })),
  );
}

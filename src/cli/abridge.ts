// Keeps the summaries of models with many classes or patches to about a screen.

/** Up to here a list is shown whole. */
const LONGEST_WHOLE = 20;
/** Of a longer run of elements, the first two and the last are shown. */
const LONGEST_RUN = 4;

export const ABRIDGED = 'Elements are left out at "...": -o and --json have them all.';

/** What the elements of one name have in common: `S` for `S_3` or `S_north`, and likewise for a constraint's. */
function stemOf(name: string): string {
  return name.replace(/ for .*$|(_\d+)+$|_[^_\s]+$/, "");
}

/** The items in runs that share a stem. In a long list, `undefined` stands for the middle of each long run. */
export function abridged<T>(
  items: readonly T[],
  nameOf: (item: T) => string,
  longest = LONGEST_WHOLE,
): (T | undefined)[][] {
  const runs: T[][] = [];
  for (const [i, item] of items.entries()) {
    if (i > 0 && stemOf(nameOf(item)) === stemOf(nameOf(items[i - 1]))) runs[runs.length - 1].push(item);
    else runs.push([item]);
  }
  return runs.map((run) =>
    items.length > longest && run.length > LONGEST_RUN ? [run[0], run[1], undefined, run.at(-1)] : run,
  );
}

/** Rows of a table whose first cell is a name. */
export function abridgedRows<T extends readonly unknown[]>(rows: readonly T[]): (T | [string])[] {
  return abridged(rows, (row) => String(row[0])).flatMap((run) => run.map((row): T | [string] => row ?? ["..."]));
}

/** The names of a table's columns, of which fewer fit. */
export function abridgedColumns(names: readonly string[]): (string | undefined)[] {
  return abridged(names, (name) => name, LONGEST_WHOLE / 2).flat();
}

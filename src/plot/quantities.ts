import { badOption } from "../model/options.js";
import type { Trajectory } from "../run/types.js";
import { type Axis, axisOver, extent, valueAxis } from "./axis.js";
import { type Naming, symbol } from "./naming.js";
import { chooseNames, familyOf } from "./show.js";
import { DISTINCT_STYLES } from "./style.js";
import { phrase, type Text } from "./text.js";

// The series of a run: which are drawn, what they are called, and which can share a panel.

/** A result of `simulate` or `solve`. */
export interface Run extends Trajectory {
  readonly status?: string;
  readonly costates?: Record<string, Float64Array>;
  readonly constants?: Record<string, number>;
  readonly impulses?: Record<string, { readonly time: ArrayLike<number>; readonly values: ArrayLike<number> }>;
}

/** One quantity over time. */
export interface Quantity {
  readonly kind: "states" | "controls" | "impulses" | "costates";
  readonly name: string;
}

/** Series whose peaks differ by more than this factor cannot be read off one axis. */
const SIZE_RATIO = 20;

/** What `show` asks for. By default that is the states, the impulses, and the controls unless they never change. */
export function chooseQuantities(runs: readonly Run[], show: readonly string[] | undefined): Quantity[] {
  const [first] = runs;
  const all = (kind: Quantity["kind"]): Quantity[] => Object.keys(first[kind] ?? {}).map((name) => ({ kind, name }));
  // A constant or an impulse also has a series among the controls, for replaying it, which is no curve to draw.
  const isCurve = ({ name }: Quantity): boolean => !Object.hasOwn({ ...first.constants, ...first.impulses }, name);
  const decisions = [...all("controls").filter(isCurve), ...all("impulses")];
  if (show === undefined) {
    const moves = (quantity: Quantity): boolean => {
      const [low, high] = extent(runs.map((run) => valuesOf(run, quantity)));
      return low < high;
    };
    return [...all("states"), ...(first.costates || all("controls").some(moves) ? decisions : all("impulses"))];
  }
  if (!Array.isArray(show) || show.length === 0) throw badOption("show", 'a list such as ["states", "u"]', show);
  const groups = Object.entries({ states: all("states"), controls: decisions, costates: all("costates") });
  const choices = new Map([
    ...groups.filter(([, members]) => members.length > 0),
    ...[...all("states"), ...decisions].map((quantity): [string, Quantity[]] => [quantity.name, [quantity]]),
  ]);
  return chooseNames(show, [...choices.keys()], "name").flatMap((word) => choices.get(word) ?? []);
}

/** The controls and impulses that have a place in a picture. */
export function decisionsOf({ controls, impulses, constants = {} }: Run): string[] {
  return Object.keys({ ...controls, ...impulses }).filter((name) => !Object.hasOwn(constants, name));
}

/** The kinds of series that a run has. A search by values alone gives no costates. */
export function kindsOf(run: Run): ("states" | "controls" | "costates")[] {
  const hasCostates = Number.isFinite(extent(Object.values(run.costates ?? {}))[0]);
  return [
    "states",
    ...(decisionsOf(run).length > 0 ? ["controls" as const] : []),
    ...(hasCostates ? ["costates" as const] : []),
  ];
}

export function valuesOf(run: Run, { kind, name }: Quantity): ArrayLike<number> {
  if (kind === "impulses") return run.impulses?.[name].values ?? [];
  const all = run[kind] ?? {};
  return Object.hasOwn(all, name) ? all[name] : [];
}

export function labelOf({ kind, name }: Quantity, naming: Naming): Text {
  if (kind === "costates") return phrase`costate of ${symbol(name)}`;
  if (kind === "states" || naming.label(name) !== undefined) return naming.of(name);
  return phrase`${kind === "controls" ? "control" : "impulse"} ${symbol(name)}`;
}

/** The margin keeps a jump at either end clear of the frame. */
export function timeAxis(runs: readonly Trajectory[], naming: Naming): Axis {
  return axisOver(
    naming.time,
    runs.map(({ time }) => time),
    0.015,
  );
}

/** A control is an effort, so its axis includes none at all. */
export function quantityAxis(quantity: Quantity, series: readonly ArrayLike<number>[], naming: Naming): Axis {
  const isEffort = quantity.kind === "controls" || quantity.kind === "impulses";
  return valueAxis(labelOf(quantity, naming), isEffort ? [...series, [0]] : series);
}

/** The elements of an indexed name go together, and the rest by size. */
export function groupsOf(run: Run, quantities: readonly Quantity[]): Quantity[][] {
  const families = new Map<string, Quantity[]>();
  for (const quantity of quantities) {
    const family = familyOf(quantity.name);
    families
      .set(family, families.get(family) ?? [])
      .get(family)
      ?.push(quantity);
  }
  const all = [...families.values()];
  return [...all.filter(({ length }) => length > 2), ...bySize(run, all.filter(({ length }) => length <= 2).flat())];
}

/** Groups the quantities that can be read off one axis. One that is zero throughout fits any. */
function bySize(run: Run, quantities: readonly Quantity[]): Quantity[][] {
  const groups: { size: number; members: Quantity[] }[] = [];
  for (const quantity of quantities) {
    const size = Math.max(...extent([valuesOf(run, quantity), [0]]).map(Math.abs));
    const fits = groups.find(
      (group) =>
        group.members.length < DISTINCT_STYLES &&
        (size * group.size === 0 || Math.abs(Math.log(size / group.size)) <= Math.log(SIZE_RATIO)),
    );
    if (fits) {
      fits.members.push(quantity);
      fits.size ||= size;
    } else groups.push({ size, members: [quantity] });
  }
  return groups.map(({ members }) => members);
}

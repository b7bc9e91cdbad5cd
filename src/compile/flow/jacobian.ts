import { gradient } from "../derivatives.js";
import type { Graph, Node } from "../graph.js";

/** The lists of the same names in src/layout/flow.ts, and what `jacobian` writes. */
export interface Jacobian {
  readonly entries: Node[];
  readonly pivots: number[];
  readonly rowStarts: number[];
  readonly columns: number[];
  readonly sources: number[];
}

/** Beyond these a Jacobian takes too long to compile, or to factor. They admit 500 states that are all coupled. */
const MOST_ENTRIES = 260_000;
const MOST_FACTOR_ENTRIES = 1_000_000;

/** The derivatives of `root` by those of `variables` that it depends on, each with the variable's number. */
export function partialsOf(graph: Graph, root: Node, variables: ReadonlyMap<Node, number>): [number, Node][] {
  const used = variablesIn(graph, root, variables);
  return gradient(graph, root, used).flatMap((slope, i): [number, Node][] =>
    slope === graph.zero ? [] : [[variables.get(used[i]) as number, slope]],
  );
}

export function variablesIn(graph: Graph, root: Node, variables: ReadonlyMap<Node, number>): Node[] {
  return graph
    .reachable([root], (node) => variables.has(node) || graph.nodes[node].fixed)
    .filter((node) => variables.has(node));
}

/** `rates` end with the objective's, on which nothing depends. Nothing is returned for a model that is too dense. */
export function buildJacobian(graph: Graph, rates: readonly Node[], states: readonly Node[]): Jacobian | undefined {
  const variables = new Map(states.map((state, i) => [state, i]));
  let count = 0;
  for (const rate of rates) {
    count += variablesIn(graph, rate, variables).length;
    if (count > MOST_ENTRIES) return undefined;
  }
  const entries: Node[] = [];
  const slots = rates.map(
    (rate) => new Map(partialsOf(graph, rate, variables).map(([column, slope]) => [column, entries.push(slope) - 1])),
  );
  const uppers = eliminate(slots.slice(0, -1).map((row) => [...row.keys()]));
  if (!uppers) return undefined;

  const objective = states.length;
  const pivots = [...uppers.keys(), objective];
  const places = new Map(pivots.map((state, place) => [state, place]));
  const lowers = rates.map((): number[] => []);
  const inObjective = new Set(slots[objective].keys());
  for (const [state, upper] of uppers) {
    for (const other of upper) lowers[other].push(state);
    if (!inObjective.has(state)) continue;
    lowers[objective].push(state);
    for (const other of upper) inObjective.add(other);
  }
  const byPlace = (a: number, b: number): number => (places.get(a) as number) - (places.get(b) as number);
  const rows = pivots.map((state) => [...lowers[state], state, ...(uppers.get(state) ?? []).sort(byPlace)]);
  const rowStarts = [0];
  for (const row of rows) rowStarts.push(rowStarts[rowStarts.length - 1] + row.length);
  const sources = rows.flatMap((row, place) => row.map((column) => slots[pivots[place]].get(column) ?? -1));
  return { entries, pivots, rowStarts, columns: rows.flat(), sources };
}

/**
 * Orders the states by minimum degree (Tinney and Walker 1967) on the symmetric pattern, which keeps the factors of
 * chains and grids of patches sparse. Gives each state, in that order, the later ones that its row of U reaches.
 */
function eliminate(pattern: readonly number[][]): Map<number, number[]> | undefined {
  const neighbours = pattern.map(() => new Set<number>());
  for (const [row, columns] of pattern.entries()) {
    for (const column of columns.filter((other) => other !== row)) {
      neighbours[row].add(column);
      neighbours[column].add(row);
    }
  }
  const degrees = Float64Array.from(neighbours, ({ size }) => size);
  const uppers = new Map<number, number[]>();
  for (let entries = 0; uppers.size < pattern.length; ) {
    let state = 0;
    for (let other = 1; other < degrees.length; other++) if (degrees[other] < degrees[state]) state = other;
    const upper = [...neighbours[state]];
    uppers.set(state, upper);
    degrees[state] = Infinity;
    entries += 2 * upper.length + 1;
    if (entries > MOST_FACTOR_ENTRIES) return undefined;
    // Once the state of least degree touches all that remain, they all touch each other already.
    const isFull = upper.length === pattern.length - uppers.size;
    for (const other of upper) {
      neighbours[other].delete(state);
      if (!isFull) for (const joined of upper) if (joined !== other) neighbours[other].add(joined);
      degrees[other] = neighbours[other].size;
    }
  }
  return uppers;
}

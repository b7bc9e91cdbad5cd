import type { Node } from "./graph.js";

/** An operation's number, its three arguments, and the node. */
const FIELDS = 5;
const EMPTY = -1;

/**
 * Finds the node that applies an operation to given arguments. A hash table with linear probing: a `Map` would need
 * a string for each key, and those took a third of the time to compile a large model.
 */
export class NodeTable {
  private rows = new Int32Array(256 * FIELDS).fill(EMPTY);
  private count = 0;

  get(operation: number, a: Node, b: Node, c: Node): Node | undefined {
    const node = this.rows[this.rowOf(operation, a, b, c) + FIELDS - 1];
    return node === EMPTY ? undefined : node;
  }

  /** For a key that is not in the table. */
  add(operation: number, a: Node, b: Node, c: Node, node: Node): void {
    if (2 * ++this.count * FIELDS > this.rows.length) this.grow();
    this.put(operation, a, b, c, node);
  }

  private put(operation: number, a: Node, b: Node, c: Node, node: Node): void {
    const { rows } = this;
    const row = this.rowOf(operation, a, b, c);
    rows[row] = operation;
    rows[row + 1] = a;
    rows[row + 2] = b;
    rows[row + 3] = c;
    rows[row + 4] = node;
  }

  /** The row that holds the key, or the empty one where it belongs. */
  private rowOf(operation: number, a: Node, b: Node, c: Node): number {
    const { rows } = this;
    const mask = rows.length / FIELDS - 1;
    for (let place = mix(mix(mix(operation, a), b), c); ; place++) {
      const row = (place & mask) * FIELDS;
      if (rows[row] === EMPTY) return row;
      if (rows[row] === operation && rows[row + 1] === a && rows[row + 2] === b && rows[row + 3] === c) return row;
    }
  }

  private grow(): void {
    const old = this.rows;
    this.rows = new Int32Array(2 * old.length).fill(EMPTY);
    for (let row = 0; row < old.length; row += FIELDS) {
      if (old[row] !== EMPTY) this.put(old[row], old[row + 1], old[row + 2], old[row + 3], old[row + 4]);
    }
  }
}

/** Multiplicative hashing, by 2^32 over the golden ratio (Knuth, The Art of Computer Programming, 6.4). */
function mix(hash: number, value: number): number {
  const product = Math.imul(Math.imul(hash, 31) + value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

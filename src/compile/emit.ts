import { encodeModule, F64, I32, pushUnsigned, signed, unsigned, V128, type WasmFunction } from "./encoding.js";
import type { Graph, Node } from "./graph.js";
import { OPERATIONS, type Operation } from "./operations.js";
import type { Table } from "./tables.js";

/** A parameter that points at a block of lanes. Nodes in `reads` are loaded from it, by slot. */
export interface Pointer {
  readonly slots: number;
  readonly reads?: readonly (Node | undefined)[];
  readonly writes?: readonly (Node | undefined)[];
  /** How `writes` combine with what is there. By default they replace it. */
  readonly merge?: "add" | "or";
}

/** A function of the number of pairs and then of these parameters. A node stands for a scalar shared by all lanes. */
export interface Routine {
  readonly name: string;
  readonly parameters: readonly (Pointer | Node)[];
}

/** What src/runtime/model-module.ts links. Each module may import from those before it. */
export interface ModelCode {
  readonly modules: readonly Uint8Array<ArrayBuffer>[];
  readonly tables: readonly Table[];
}

// Opcodes that follow the SIMD prefix.
const VECTOR: Readonly<Record<string, number>> = {
  load: 0x00,
  store: 0x0b,
  constant: 0x0c,
  splat: 0x14,
  equal: 0x47,
  less: 0x49,
  atMost: 0x4b,
  not: 0x4d,
  and: 0x4e,
  andNot: 0x4f,
  or: 0x50,
  select: 0x52,
  abs: 0xec,
  neg: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  min: 0xf4,
  max: 0xf5,
};
const [LOOP, END, BRANCH_IF, CALL, GET, SET, TEE, I32_CONST, I32_ADD, I32_SUB, NO_RESULT, SIMD] = [
  0x03, 0x0b, 0x0d, 0x10, 0x20, 0x21, 0x22, 0x41, 0x6a, 0x6b, 0x40, 0xfd,
];
const SLOT_BYTES = 16;
const ALIGNMENT = 4;
/**
 * V8 keeps loads where they are written but puts off arithmetic until a store needs it, so a long expression would load
 * all its operands first and spill them. After this many loads, the partial results are stored where nothing reads them.
 */
const LOADS_BETWEEN_STORES = 10;

export function emitModule(graph: Graph, routines: readonly Routine[]): ModelCode {
  const called = new Map<string, number>();
  const functions = routines.map((routine) => writeRoutine(graph, routine, called));
  const imports = Array.from(called, ([name, arity]) => ({
    module: OPERATIONS[name as Operation].wasm as string,
    name,
    arity,
  }));
  return { modules: [encodeModule(imports, functions)], tables: graph.tables };
}

/** Writes a loop over pairs of lanes whose body is the straight-line code of the routine's `writes`. */
function writeRoutine(graph: Graph, { name, parameters }: Routine, called: Map<string, number>): WasmFunction {
  const { nodes, zero } = graph;
  const code: number[] = [];
  // By node. Parameter 0 is the number of pairs, so 0 stands for no local and no pointer.
  const [localOf, pointerOf, slotOf, usesLeft] = [0, 0, 0, 0].map(() => new Int32Array(nodes.length));
  // V8's baseline compiler clears every local at every call, so they are used again.
  const freeLocals: number[] = [];
  let lastLocal = parameters.length;
  let recentLoads = 0;

  function instruct(opcode: number, immediate: number): void {
    code.push(opcode);
    pushUnsigned(code, immediate);
  }

  function access(instruction: number, slot: number): void {
    code.push(SIMD, instruction);
    instruct(ALIGNMENT, slot * SLOT_BYTES);
  }

  function constant(value: number): void {
    code.push(SIMD, VECTOR.constant, ...new Uint8Array(Float64Array.of(value, value).buffer));
  }

  function define(node: Node, instruction = SET): void {
    localOf[node] = freeLocals.pop() ?? ++lastLocal;
    instruct(instruction, localOf[node]);
  }

  function push(node: Node): void {
    if (localOf[node]) instruct(GET, localOf[node]);
    else {
      recentLoads++;
      code.push(GET, pointerOf[node]);
      access(VECTOR.load, slotOf[node]);
      // Constants are loaded afresh at each use, which is cheaper than keeping them in registers and spilling.
      if (!nodes[node].fixed && usesLeft[node] > 1) define(node, TEE);
    }
    if (--usesLeft[node] === 0 && localOf[node]) freeLocals.push(localOf[node]);
  }

  function compute(node: Node): void {
    const { op, args, value } = nodes[node];
    let instruction: string = op;
    let operands = args;
    if (op === "select") {
      const { 0: a, 1: b, 2: c } = args;
      instruction = b === zero ? "andNot" : c === zero ? "and" : op;
      operands = b === zero ? [c, a] : c === zero ? [b, a] : [b, c, a];
    }
    for (let i = 0; i < operands.length; i++) push(operands[i]);
    if (op === "constant") constant(value);
    else if (instruction !== op) instruct(SIMD, VECTOR[instruction]);
    else {
      const { wasm } = OPERATIONS[op as Operation];
      if (typeof wasm === "string") code.push(CALL, [...called.set(op, args.length).keys()].indexOf(op));
      else code.push(...wasm);
    }
    define(node);
  }

  /** Depth first, and the deeper operand before the other, which keeps the fewest values waiting. */
  function prepare(root: Node): void {
    const waiting: Node[] = [];
    for (const path = localOf[root] || pointerOf[root] ? [] : [root]; path.length > 0; ) {
      const node = path[path.length - 1];
      const { args } = nodes[node];
      let next = -1;
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (!localOf[arg] && !pointerOf[arg] && (next < 0 || nodes[arg].depth > nodes[next].depth)) next = arg;
      }
      if (next >= 0) {
        path.push(next);
        continue;
      }
      compute(node);
      path.pop();
      while (args.includes(waiting[waiting.length - 1])) waiting.pop();
      waiting.push(node);
      if (recentLoads < LOADS_BETWEEN_STORES || node === root) continue;
      recentLoads = 0;
      for (const partial of waiting.splice(0)) {
        code.push(I32_CONST, 0);
        instruct(GET, localOf[partial]);
        access(VECTOR.store, 0);
      }
    }
  }

  const stores: { pointer: number; slot: number; node: Node; merge: Pointer["merge"] }[] = [];
  const advances: number[] = [];
  parameters.forEach((parameter, i) => {
    const pointer = i + 1;
    if (typeof parameter === "number") {
      code.push(GET, pointer, SIMD, VECTOR.splat);
      define(parameter);
      return;
    }
    const { slots, reads, writes, merge } = parameter;
    reads?.forEach((node, slot) => {
      if (node === undefined) return;
      pointerOf[node] = pointer;
      slotOf[node] = slot;
    });
    writes?.forEach((node, slot) => {
      if (node !== undefined && !(merge && node === zero)) stores.push({ pointer, slot, node, merge });
    });
    advances.push(GET, pointer, I32_CONST, ...signed(slots * SLOT_BYTES), I32_ADD, SET, pointer);
  });

  const outputs = stores.map(({ node }) => node);
  for (const node of outputs) usesLeft[node]++;
  for (const node of graph.reachable(outputs, (other) => pointerOf[other] > 0)) {
    if (pointerOf[node]) continue;
    const { args } = nodes[node];
    let isScalar = true;
    for (let i = 0; i < args.length; i++) {
      usesLeft[args[i]]++;
      isScalar &&= localOf[args[i]] > 0 || nodes[args[i]].op === "constant";
    }
    // What depends on the scalar parameters and literals alone comes before the loop, and keeps its local.
    if (!isScalar) continue;
    usesLeft[node] = 2 ** 30;
    if (!localOf[node]) compute(node);
  }

  code.push(LOOP, NO_RESULT);
  for (const { pointer, slot, node, merge } of stores) {
    prepare(node);
    code.push(GET, pointer);
    push(node);
    if (merge) {
      code.push(GET, pointer);
      access(VECTOR.load, slot);
      instruct(SIMD, VECTOR[merge]);
    }
    access(VECTOR.store, slot);
    recentLoads = 0;
  }
  code.push(...advances, GET, 0, I32_CONST, 1, I32_SUB, TEE, 0, BRANCH_IF, 0, END, END);
  return {
    name,
    parameters: [I32, ...parameters.map((parameter) => (typeof parameter === "number" ? F64 : I32))],
    body: [1, ...unsigned(lastLocal - parameters.length), V128].concat(code),
  };
}

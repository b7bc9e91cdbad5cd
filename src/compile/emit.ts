import {
  encodeModule,
  F64,
  I32,
  list,
  type MathImport,
  signed,
  unsigned,
  V128,
  type WasmFunction,
} from "./encoding.js";
import type { Graph, Node } from "./graph.js";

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

const MATH: readonly MathImport[] = ["exp", "log", "sin", "cos", "tan", "tanh", "pow"].map((name) => ({
  name,
  arity: name === "pow" ? 2 : 1,
}));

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

export function emitModule(graph: Graph, routines: readonly Routine[]): Uint8Array<ArrayBuffer> {
  return encodeModule(
    MATH,
    routines.map((routine) => new RoutineWriter(graph, routine).write()),
  );
}

/** Writes a loop over pairs of lanes whose body is the straight-line code of the routine's `writes`. */
class RoutineWriter {
  private readonly code: number[] = [];
  private readonly locals = new Map<Node, number>();
  private readonly loads = new Map<Node, readonly [pointer: number, slot: number]>();
  private readonly usedPointers = new Set<number>();

  constructor(
    private readonly graph: Graph,
    private readonly routine: Routine,
  ) {}

  write(): WasmFunction {
    const { code } = this;
    const { name, parameters } = this.routine;
    // Parameter 0 is the number of pairs.
    const pointers: [number, Pointer][] = [];
    for (const [i, parameter] of parameters.entries()) {
      if (typeof parameter === "number") {
        code.push(GET, i + 1);
        this.vector("splat");
        this.define(parameter);
      } else {
        pointers.push([i + 1, parameter]);
        for (const [slot, node] of parameter.reads?.entries() ?? [])
          if (node !== undefined) this.loads.set(node, [i + 1, slot]);
      }
    }
    this.hoistScalars(pointers.flatMap(([, { writes }]) => writes ?? []).filter((node) => node !== undefined));
    code.push(LOOP, NO_RESULT);
    for (const [pointer, { writes, merge }] of pointers) {
      for (const [slot, node] of writes?.entries() ?? [])
        if (node !== undefined) this.store(pointer, slot, node, merge);
    }
    for (const [pointer, { slots }] of pointers) {
      if (this.usedPointers.has(pointer))
        code.push(GET, pointer, I32_CONST, ...signed(slots * SLOT_BYTES), I32_ADD, SET, pointer);
    }
    code.push(GET, 0, I32_CONST, 1, I32_SUB, TEE, 0, BRANCH_IF, 0, END, END);
    return {
      name,
      parameters: [I32, ...parameters.map((parameter) => (typeof parameter === "number" ? F64 : I32))],
      body: list([[...unsigned(this.locals.size), V128]]).concat(code),
    };
  }

  /** Computes before the loop what depends on the scalar parameters and literals alone. */
  private hoistScalars(outputs: readonly Node[]): void {
    const { graph, locals } = this;
    for (const node of graph.reachable(outputs, (other) => this.loads.has(other))) {
      const { args, fixed } = graph.nodes[node];
      const isKnown = (arg: Node): boolean => locals.has(arg) || graph.nodes[arg].op === "constant";
      if (!fixed && args.length > 0 && args.every(isKnown)) this.compute(node);
    }
  }

  private store(pointer: number, slot: number, node: Node, merge: Pointer["merge"]): void {
    if (merge && node === this.graph.zero) return;
    const isReady = (other: Node): boolean => this.locals.has(other) || this.loads.has(other);
    for (const needed of this.graph.reachable([node], isReady)) if (!isReady(needed)) this.compute(needed);
    this.code.push(GET, pointer);
    this.push(node);
    if (merge) {
      this.code.push(GET, pointer);
      this.access("load", pointer, slot);
      this.vector(merge);
    }
    this.access("store", pointer, slot);
  }

  private compute(node: Node): void {
    const { op, args, value } = this.graph.nodes[node];
    const { zero } = this.graph;
    const [a, b, c] = args;
    const apply = (instruction: string, ...operands: Node[]): void => {
      for (const operand of operands) this.push(operand);
      if (instruction in VECTOR) this.vector(instruction);
      else
        this.code.push(
          CALL,
          MATH.findIndex(({ name }) => name === instruction),
        );
    };
    if (op === "constant") this.constant(value);
    else if (op === "bothZero") {
      apply("or", a, b);
      this.constant(0);
      this.vector("equal");
    } else if (op !== "select") apply(op, ...args);
    else if (b === zero) apply("andNot", c, a);
    else if (c === zero) apply("and", b, a);
    else apply("select", b, c, a);
    this.define(node);
  }

  /** Constants are loaded afresh at each use, which is cheaper than keeping them in registers and spilling. */
  private push(node: Node): void {
    const local = this.locals.get(node);
    if (local !== undefined) {
      this.code.push(GET, ...unsigned(local));
      return;
    }
    const [pointer, slot] = this.loads.get(node) as [number, number];
    this.code.push(GET, pointer);
    this.access("load", pointer, slot);
    if (!this.graph.nodes[node].fixed) this.define(node, TEE);
  }

  private define(node: Node, instruction = SET): void {
    const local = this.routine.parameters.length + 1 + this.locals.size;
    this.locals.set(node, local);
    this.code.push(instruction, ...unsigned(local));
  }

  private constant(value: number): void {
    this.vector("constant");
    this.code.push(...new Uint8Array(Float64Array.of(value, value).buffer));
  }

  private access(instruction: "load" | "store", pointer: number, slot: number): void {
    this.usedPointers.add(pointer);
    this.vector(instruction);
    this.code.push(Math.log2(SLOT_BYTES), ...unsigned(slot * SLOT_BYTES));
  }

  private vector(instruction: string): void {
    this.code.push(SIMD, ...unsigned(VECTOR[instruction]));
  }
}

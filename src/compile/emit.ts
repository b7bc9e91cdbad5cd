// Turns routines into wasm modules, through the passes of schedule.ts, pieces.ts and function-writer.ts.
import { encodeModule, F64, type FunctionImport, type GlobalUse, I32, V128, type WasmFunction } from "./encoding.js";
import { FunctionWriter, type Numbering } from "./function-writer.js";
import type { Graph, Node } from "./graph.js";
import { OPERATIONS, type Operation } from "./operations.js";
import { needsSplitting, type Piece, split } from "./pieces.js";
import { type Schedule, schedule } from "./schedule.js";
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

/** Chromium's main thread compiles no module above 8 MB. A step takes at most 70 bytes, and mostly about 25. */
const STEPS_IN_A_MODULE = 100_000;
/** Engines allow 100,000 imports, and as many exports. */
const GLOBALS_IN_A_MODULE = 50_000;

interface Scheduled {
  readonly routine: Routine;
  readonly schedule: Schedule;
}

interface Part extends Scheduled {
  readonly name: string;
  readonly piece: Piece;
}

/** The last module exports the routines. Any before it hold the pieces of the long ones. */
export function emitModule(graph: Graph, routines: readonly Routine[]): ModelCode {
  const scheduled = routines.map((routine) => ({ routine, schedule: schedule(graph, routine) }));
  const parts = scheduled.map((each) =>
    (needsSplitting(each.schedule) ? split(graph, each.schedule) : []).map(
      (piece, i): Part => ({ ...each, name: `${each.routine.name}.${i}`, piece }),
    ),
  );
  const modules = partModules(graph, parts.flat());
  const last = new ModuleWriter(graph, []);
  for (const [i, each] of scheduled.entries()) {
    const calls = parts[i].map(({ name }) => last.imported("model", name, typesOf(each.routine), []));
    last.add(each.routine.name, each, (writer) => (calls.length > 0 ? writer.caller(calls) : writer.whole()));
  }
  return { modules: [...modules, last.encode()], tables: graph.tables };
}

/** A global belongs to the first module that uses it, which exports it if a later one does too. */
function partModules(graph: Graph, parts: readonly Part[]): Uint8Array<ArrayBuffer>[] {
  const groups: { parts: Part[]; steps: number; globals: Set<number> }[] = [];
  for (const part of parts) {
    const { steps, takes, leaves } = part.piece;
    const open = groups.at(-1);
    const hasRoom = open && open.steps + steps.length <= STEPS_IN_A_MODULE && open.globals.size < GLOBALS_IN_A_MODULE;
    const group = hasRoom ? open : { parts: [], steps: 0, globals: new Set<number>() };
    if (!hasRoom) groups.push(group);
    group.parts.push(part);
    group.steps += steps.length;
    for (const global of [...takes.values(), ...leaves.values()]) group.globals.add(global);
  }
  return groups.map((group, i) => {
    const uses = Array.from(group.globals, (number) => {
      const isUsedBy = ({ globals }: typeof group): boolean => globals.has(number);
      const role = groups.slice(0, i).some(isUsedBy)
        ? "imported"
        : groups.slice(i + 1).some(isUsedBy)
          ? "exported"
          : "own";
      return { number, role } as const;
    });
    const module = new ModuleWriter(graph, uses);
    for (const part of group.parts) module.add(part.name, part, (writer) => writer.part(part.piece));
    return module.encode();
  });
}

function typesOf({ parameters }: Routine): number[] {
  return [I32, ...parameters.map((parameter) => (typeof parameter === "number" ? F64 : I32))];
}

class ModuleWriter implements Numbering {
  private readonly imports: FunctionImport[] = [];
  private readonly routines = new Map<Operation, number>();
  private readonly functions: WasmFunction[] = [];
  private readonly globals: readonly GlobalUse[];
  private readonly placeOfGlobal: ReadonlyMap<number, number>;

  constructor(
    private readonly graph: Graph,
    globals: readonly GlobalUse[],
  ) {
    this.globals = globals.toSorted((a, b) => Number(b.role === "imported") - Number(a.role === "imported"));
    this.placeOfGlobal = new Map(this.globals.map(({ number }, place) => [number, place]));
  }

  imported(module: string, name: string, parameters: number[], results: number[]): number {
    return this.imports.push({ module, name, parameters, results }) - 1;
  }

  routineOf(op: Operation, arity: number): number {
    const index =
      this.routines.get(op) ?? this.imported(OPERATIONS[op].wasm as string, op, Array(arity).fill(V128), [V128]);
    this.routines.set(op, index);
    return index;
  }

  global(shared: number): number {
    return this.placeOfGlobal.get(shared) as number;
  }

  add(name: string, { routine, schedule }: Scheduled, write: (writer: FunctionWriter) => Uint8Array): void {
    const body = write(new FunctionWriter(this.graph, routine, schedule, this));
    this.functions.push({ name, parameters: typesOf(routine), body });
  }

  encode(): Uint8Array<ArrayBuffer> {
    return encodeModule(this.imports, this.globals, this.functions);
  }
}

// The little of WebAssembly's binary format that straight-line SIMD functions need.

export type Bytes = readonly number[];

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

export function pushUnsigned(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

export function unsigned(value: number): number[] {
  return pushUnsigned([], value);
}

/** Of a value that is not negative. */
export function signed(value: number): number[] {
  return value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...signed(value >>> 7)];
}

export function simd(opcode: number): number[] {
  return pushUnsigned([0xfd], opcode);
}

export function vectorConstant(value: number): number[] {
  return [...simd(0x0c), ...new Uint8Array(Float64Array.of(value, value).buffer)];
}

export interface WasmFunction {
  readonly name: string;
  readonly parameters: Bytes;
  /** Its local declarations and instructions. */
  readonly body: Uint8Array;
}

export interface FunctionImport {
  readonly module: string;
  readonly name: string;
  readonly parameters: Bytes;
  readonly results: Bytes;
}

/** A mutable vector. The modules of one model know it by its `number`. */
export interface GlobalUse {
  readonly number: number;
  readonly role: "imported" | "exported" | "own";
}

type Chunk = Bytes | Uint8Array;

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { types: 1, imports: 2, functions: 3, globals: 6, exports: 7, code: 10 };
const [FUNCTION, MEMORY, GLOBAL] = [0, 2, 3];
const [FUNCTION_TYPE, MUTABLE, END] = [0x60, 1, 0x0b];

function joined(chunks: readonly Chunk[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

function sized(bytes: Bytes): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function text(ascii: string): number[] {
  return sized(Array.from(ascii, (character) => character.charCodeAt(0)));
}

function section(name: keyof typeof SECTIONS, items: readonly Chunk[]): Chunk[] {
  const content = joined([unsigned(items.length), ...items]);
  return [[SECTIONS[name], ...unsigned(content.length)], content];
}

/** A module that imports `env.memory` and exports `functions`. Imported globals must come before the others. */
export function encodeModule(
  imports: readonly FunctionImport[],
  globals: readonly GlobalUse[],
  functions: readonly WasmFunction[],
): Uint8Array<ArrayBuffer> {
  const typeOf = (parameters: Bytes, results: Bytes): Bytes => [FUNCTION_TYPE, ...sized(parameters), ...sized(results)];
  // Each function has a type of its own, under the same index.
  const indexOf = (i: number): number[] => unsigned(imports.length + i);
  const nameOf = ({ number }: GlobalUse): number[] => text(`global.${number}`);
  const blank = [V128, MUTABLE, ...vectorConstant(0), END];
  const isImported = ({ role }: GlobalUse): boolean => role === "imported";
  return joined([
    HEADER,
    ...section("types", [
      ...imports.map(({ parameters, results }) => typeOf(parameters, results)),
      ...functions.map(({ parameters }) => typeOf(parameters, [])),
    ]),
    ...section("imports", [
      [...text("env"), ...text("memory"), MEMORY, 0, 1],
      ...imports.map(({ module, name }, i) => [...text(module), ...text(name), FUNCTION, ...unsigned(i)]),
      ...globals.filter(isImported).map((global) => [...text("model"), ...nameOf(global), GLOBAL, V128, MUTABLE]),
    ]),
    ...section(
      "functions",
      functions.map((_, i) => indexOf(i)),
    ),
    ...section(
      "globals",
      globals.filter((global) => !isImported(global)).map(() => blank),
    ),
    ...section("exports", [
      ...functions.map(({ name }, i) => [...text(name), FUNCTION, ...indexOf(i)]),
      ...globals.flatMap((global, i) =>
        global.role === "exported" ? [[...nameOf(global), GLOBAL, ...unsigned(i)]] : [],
      ),
    ]),
    ...section(
      "code",
      functions.map(({ body }) => joined([unsigned(body.length), body])),
    ),
  ]);
}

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

function list(items: readonly Bytes[]): number[] {
  return unsigned(items.length).concat(...items);
}

function sized(bytes: Bytes): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function text(ascii: string): number[] {
  return sized(Array.from(ascii, (character) => character.charCodeAt(0)));
}

export interface WasmFunction {
  readonly name: string;
  readonly parameters: Bytes;
  /** Its local declarations and instructions. */
  readonly body: Bytes;
}

export interface MathImport {
  readonly module: string;
  readonly name: string;
  readonly arity: number;
}

/** A module that imports `env.memory` and vector functions from `math`, and exports `functions`. */
export function encodeModule(
  imports: readonly MathImport[],
  functions: readonly WasmFunction[],
): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Bytes[]): number[] => [id].concat(sized(list(items)));
  const types = [
    ...imports.map(({ arity }) => [0x60, ...sized(Array(arity).fill(V128)), 1, V128]),
    ...functions.map(({ parameters }) => [0x60, ...sized(parameters), 0]),
  ];
  const memory = [...text("env"), ...text("memory"), 2, 0, 1];
  const indexOf = (i: number): number[] => unsigned(imports.length + i);
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, types),
      section(2, [memory, ...imports.map(({ module, name }, i) => [...text(module), ...text(name), 0, i])]),
      section(
        3,
        functions.map((_, i) => indexOf(i)),
      ),
      section(
        7,
        functions.map(({ name }, i) => [...text(name), 0, ...indexOf(i)]),
      ),
      section(
        10,
        functions.map(({ body }) => sized(body)),
      ),
    ),
  );
}

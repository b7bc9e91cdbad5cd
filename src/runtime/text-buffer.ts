import { TEXT_WASM } from "../generated/text-wasm.js";
import { instantiate } from "./modules.js";
import { compileEmbedded } from "./start.js";

type Constant = "TEXT" | "TEXT_BYTES" | "NUMBER_ROOM" | "POWERS" | "LEAST_POWER" | "GREATEST_POWER";
type TextExports = Readonly<Record<Constant, WebAssembly.Global>> & {
  readonly memory: WebAssembly.Memory;
  writeNumber(at: number, value: number): number;
};

let shared: TextExports | undefined;

function startModule(): TextExports {
  const exports = instantiate(compileEmbedded(TEXT_WASM)) as TextExports;
  const words = new BigUint64Array(exports.memory.buffer, exports.POWERS.value);
  for (let exponent = exports.LEAST_POWER.value, i = 0; exponent <= exports.GREATEST_POWER.value; exponent++) {
    const bits = leadingBitsOfPowerOfTen(exponent);
    words[i++] = bits;
    words[i++] = bits >> 64n;
  }
  return exports;
}

/** 128 bits, rounded up. */
function leadingBitsOfPowerOfTen(exponent: number): bigint {
  const shift = 127 - Math.floor(exponent * Math.log2(10));
  const part = (sign: number): bigint =>
    (10n ** BigInt(Math.max(sign * exponent, 0))) << BigInt(Math.max(sign * shift, 0));
  const [numerator, denominator] = [part(1), part(-1)];
  return (numerator + denominator - 1n) / denominator;
}

/**
 * Collects UTF-8 text with many numbers in it. The latest few kilobytes stand in the wasm memory in which numbers are
 * written, which all buffers share: take one buffer's `content` before starting another.
 */
export class TextBuffer {
  private readonly writeNumber: TextExports["writeNumber"];
  private readonly memory: Uint8Array;
  private readonly start: number;
  /** Past this, a further number might not fit. */
  private readonly end: number;
  private at: number;
  private bytes: Uint8Array;
  private length = 0;

  constructor(capacity: number) {
    shared ??= startModule();
    this.writeNumber = shared.writeNumber;
    this.memory = new Uint8Array(shared.memory.buffer);
    this.start = shared.TEXT.value;
    this.end = this.start + shared.TEXT_BYTES.value - shared.NUMBER_ROOM.value;
    this.at = this.start;
    this.bytes = new Uint8Array(capacity);
  }

  /** The shortest text that reads back as this finite number. */
  addNumber(value: number): void {
    if (this.at > this.end) this.flush();
    this.at = this.writeNumber(this.at, value);
  }

  add(text: Uint8Array): void {
    const { memory, at } = this;
    if (at + text.length > this.end) {
      this.flush();
      this.store(text);
      return;
    }
    // Most pieces are a byte or two, for which a loop is quicker than `set`.
    for (let i = 0; i < text.length; i++) memory[at + i] = text[i];
    this.at += text.length;
  }

  content(): Uint8Array {
    this.flush();
    return this.bytes.subarray(0, this.length);
  }

  private flush(): void {
    this.store(this.memory.subarray(this.start, this.at));
    this.at = this.start;
  }

  private store(piece: Uint8Array): void {
    if (this.length + piece.length > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + piece.length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(piece, this.length);
    this.length += piece.length;
  }
}

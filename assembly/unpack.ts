import { Packing } from "../src/layout/packing";

// The table of words lies below the text. An entry is a word's length, then its bytes with room to overshoot.
const ENTRY_BYTES = 64;

let cursor: usize = 0;

function digit(): i32 {
  const character: i32 = load<u8>(cursor++);
  return character - Packing.FirstCharacter - <i32>(character > Packing.Backslash);
}

function entry(): usize {
  const first = inline.always(digit());
  if (first < Packing.ShortCodes) return first * ENTRY_BYTES;
  return (Packing.ShortCodes + (first - Packing.ShortCodes) * Packing.Digits + digit()) * ENTRY_BYTES;
}

/** Copies the next word to `target`, and returns where it ends. */
function append(target: usize): usize {
  const word = inline.always(entry());
  v128.store(target, v128.load(word, 1));
  return target + load<u8>(word);
}

/** Unpacks the text that ends at `end`. */
export function unpack(end: usize): void {
  cursor = Packing.TextAddress;
  for (let byte = 0; byte < 256; byte++) store<u16>(entry(), (byte << 8) | 1);
  for (let i = 0; i < Packing.LongerWords; i++) {
    const word = entry();
    store<u8>(word, append(append(word + 1)) - word - 1);
  }
  for (let target = end; cursor < end; ) target = append(target);
}

import { Packing } from "../src/layout/packing.js";

const WORDS = 256 + Packing.LongerWords;

/** Writes bytes as the text that src/layout/packing.ts describes. */
export function pack(bytes: Uint8Array): string {
  let content = Array.from(bytes);
  const lengths = new Array<number>(256).fill(1);
  const header = [...lengths.keys()];
  while (lengths.length < WORDS) {
    const [left, right] = bestPair(content, lengths);
    const word = lengths.push(lengths[left] + lengths[right]) - 1;
    header.push(word, left, right);
    const joined: number[] = [];
    for (let i = 0; i < content.length; i++) {
      const isPair = content[i] === left && content[i + 1] === right;
      joined.push(isPair ? word : content[i]);
      if (isPair) i++;
    }
    content = joined;
  }
  const counts = tally(content);
  const codes: string[] = [];
  for (const [rank, word] of [...lengths.keys()].sort((a, b) => counts[b] - counts[a]).entries())
    codes[word] = codeOf(rank);
  return [...header, ...content].map((word) => codes[word]).join("");
}

function tally(content: readonly number[]): Int32Array {
  const counts = new Int32Array(WORDS);
  for (const word of content) counts[word]++;
  return counts;
}

/** The neighbours that are most often together beyond chance, and so cost most to spell apart. */
function bestPair(content: readonly number[], lengths: readonly number[]): [number, number] {
  const counts = tally(content);
  const together = new Int32Array(WORDS * WORDS);
  for (let i = 1; i < content.length; i++) together[content[i - 1] * WORDS + content[i]]++;
  let best: [number, number] = [0, 0];
  let highest = 0;
  for (let key = 0; key < together.length; key++) {
    if (together[key] === 0) continue;
    const [left, right] = [Math.floor(key / WORDS), key % WORDS];
    const gain = together[key] * Math.log((together[key] * content.length) / (counts[left] * counts[right]));
    if (gain > highest && lengths[left] + lengths[right] <= Packing.LongestWord)
      [best, highest] = [[left, right], gain];
  }
  return best;
}

function codeOf(rank: number): string {
  const beyond = rank - Packing.ShortCodes;
  const digits =
    beyond < 0 ? [rank] : [Packing.ShortCodes + Math.floor(beyond / Packing.Digits), beyond % Packing.Digits];
  const characters = digits.map((digit) => digit + Packing.FirstCharacter);
  return String.fromCharCode(...characters.map((code) => (code < Packing.Backslash ? code : code + 1)));
}

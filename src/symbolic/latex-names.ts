import { GREEK, spell } from "./spelling.js";

/** A name as a mathematical symbol: `gamma1` is γ with a subscript, `fish_grazing` a word. */
export function latexName(name: string): string {
  const { stem, subscript } = spell(name);
  return subscript ? `${letters(stem)}_{${letters(subscript)}}` : letters(stem);
}

/** A name letter for letter, for when two would otherwise look the same. */
export function literalName(name: string): string {
  return `\\text{${escapeText(name)}}`;
}

function letters(word: string): string {
  const command = GREEK.find(([, letter]) => letter === word)?.[0];
  if (command) return `\\${command}`;
  if (/^([A-Za-z]|[A-Za-z]?\d+)$/.test(word)) return word;
  const body = word.replace(/[^A-Za-z0-9]/gu, (character) => {
    const name = GREEK.find(([, letter]) => letter === character)?.[0];
    return name ? `{\\${name}}` : character === "_" ? "\\_" : literalName(character);
  });
  return `\\mathit{${body}}`;
}

const SPELT_OUT: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
};

/** Keeps a user's text from being read as commands. Line breaks go too, so that it can stand in an argument. */
export function escapeText(text: string): string {
  return text.replace(/[\p{Cc}\s]+/gu, " ").replace(/[\\^~<>|{}$&#_%]/g, (sign) => SPELT_OUT[sign] ?? `\\${sign}`);
}

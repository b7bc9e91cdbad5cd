import type { Scope } from "./scope.js";
import { nearest } from "./suggest.js";

/** Splits `rXY` into declared names, if it is nothing else. */
function factorsOf(text: string, scope: Scope, room = 4): string[] | undefined {
  if (text === "t" || scope.kinds.has(text)) return [text];
  for (let cut = text.length - 1; cut > 0 && room > 1 && text.length < 30; cut--) {
    const first = scope.find(text.slice(0, cut));
    const rest = first && factorsOf(text.slice(cut), scope, room - 1);
    if (rest) return [first, ...rest];
  }
  return undefined;
}

export function hintForName(name: string, scope: Scope): string {
  const match = nearest(name, scope.names);
  // Copying from a PDF flattens a power into the name before it.
  const power = /^\D+[23]$/.test(name) && scope.kinds.get(name.slice(0, -1)) === "state";
  const guesses = [factorsOf(name, scope)?.join("*"), match && `"${match}"`, power && name.replace(/.$/, "^$&")];
  if (guesses.some(Boolean)) return `Did you mean ${guesses.filter(Boolean).join(" or ")}?`;
  return `Declare it under parameters${name === "e" ? ", or write exp(x) for a power of e" : ""}.`;
}

export function hintForCall(name: string, functions: readonly string[], scope: Scope): string {
  if (/^log(2|10)$/.test(name)) return `Write log(x)/log(${name.slice(3)}).`;
  if (/^(mod|floor)$/.test(name)) return "For a season of each year, write if(sin(2*pi*t) > 0, x, y).";
  const product = factorsOf(name, scope)?.join("*");
  const match = product ? `${product}*(...)` : nearest(name, functions);
  return `${match ? `Did you mean ${match}? ` : ""}The functions are ${functions.join(", ")}.`;
}

/** The bracket that opens at `from`, whole if it is short and simple. */
export function bracketAt(source: string, from: number): string {
  return /^.[^()[\]{}]{1,30}[)\]}]/.exec(source.slice(from, from + 32))?.[0] ?? "(...)";
}

/** Advice on a symbol that has no meaning where it stands. */
export function hintForSymbol(symbol: string): string | undefined {
  if (symbol === ",") return "Write decimals with a point, and thousands without a separator.";
  if (symbol === "%") return "Write a percentage as a fraction, and start a comment with #.";
  if (symbol === "|") return "Write abs(x) for an absolute value, and nest if() to join conditions.";
  if (symbol === "&") return "Nest if() to join conditions.";
  if (symbol === "=") return "Give only the right-hand side.";
  return /[<>]/.test(symbol) ? "A comparison belongs in if(a < b, x, y) or in a constraint." : undefined;
}

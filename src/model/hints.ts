import type { Scope } from "./scope.js";
import { suggest } from "./suggest.js";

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

export function hintForName(name: string, scope: Scope): string | undefined {
  const match = suggest(name, scope.names);
  if (name === "e" && !match?.endsWith("?")) return 'For a power of e, write exp(x). Otherwise declare "e".';
  const product = factorsOf(name, scope)?.join("*");
  if (!match?.endsWith("?"))
    return product ? `Did you mean ${product}?` : `Declare it under parameters. ${match ?? ""}`.trim();
  return product ? `${match.slice(0, -1)}, or ${product}?` : match;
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

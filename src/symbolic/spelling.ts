/** The Greek letters that LaTeX has a command for. */
// biome-ignore format: a table
export const GREEK: readonly (readonly [name: string, letter: string])[] = [
  ["alpha", "α"], ["beta", "β"], ["gamma", "γ"], ["delta", "δ"], ["epsilon", "ε"], ["zeta", "ζ"], ["eta", "η"],
  ["theta", "θ"], ["iota", "ι"], ["kappa", "κ"], ["lambda", "λ"], ["mu", "μ"], ["nu", "ν"], ["xi", "ξ"], ["pi", "π"],
  ["rho", "ρ"], ["sigma", "σ"], ["tau", "τ"], ["upsilon", "υ"], ["phi", "φ"], ["chi", "χ"], ["psi", "ψ"],
  ["omega", "ω"], ["Gamma", "Γ"], ["Delta", "Δ"], ["Theta", "Θ"], ["Lambda", "Λ"], ["Xi", "Ξ"], ["Pi", "Π"],
  ["Sigma", "Σ"], ["Upsilon", "Υ"], ["Phi", "Φ"], ["Psi", "Ψ"], ["Omega", "Ω"],
];

/** Splits a name as a reader would: `delta_w1` is δ with the subscript w1, and `fish_grazing` stays whole. */
export function spell(name: string): { stem: string; subscript?: string } {
  const greek = (word: string): string => GREEK.find(([spelt]) => spelt === word)?.[1] ?? word;
  const [, head, tail] = /^([^_]+)_([^_]+)$/u.exec(name) ?? /^([^_\d]+)(\d+)$/u.exec(name) ?? [];
  if (!head || (greek(head).length > 2 && tail.length > 2)) return { stem: greek(name) };
  return { stem: greek(head), subscript: greek(tail) };
}

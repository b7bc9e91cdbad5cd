/** What each graph operation means. Conditions are 1 or 0 here, and lane masks in wasm. */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  pow: (a: number, b: number): number => (a === 1 ? 1 : a ** b),
  min: Math.min,
  max: Math.max,
  neg: (a: number): number => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  tanh: Math.tanh,
  less: (a: number, b: number): number => Number(a < b),
  atMost: (a: number, b: number): number => Number(a <= b),
  equal: (a: number, b: number): number => Number(a === b),
  bothZero: (a: number, b: number): number => Number(a === 0 && b === 0),
  and: (a: number, b: number): number => a && b,
  or: (a: number, b: number): number => a || b,
  not: (a: number): number => 1 - a,
  select: (condition: number, a: number, b: number): number => (condition ? a : b),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operation = keyof typeof OPERATIONS;

// A measure in the objective or a final constraint acts through its price, the derivative of the final terms by it.
import type { CheckedModel, NamedMeasure } from "../model/types.js";
import { atom, choose, divide, multiply, type Name, negate, ONE, type Sum, subtract, TIME, ZERO } from "./algebra.js";
import type { Symbols } from "./symbols.js";

export interface MeasurePrice {
  readonly measure: NamedMeasure;
  readonly symbol: Name;
  /** Taken at the final time. */
  readonly value: Sum;
  /** Of a maximum or minimum: how its price is spread over the times at which it is reached. */
  readonly density?: Name;
  /** What the measure adds to the Hamiltonian, and to the final terms or at its own time. */
  readonly running: Sum;
  readonly instant: Sum;
  /** Its price times its own derivative by the final time. */
  readonly drift: Sum;
}

export function measurePrices(model: CheckedModel, symbols: Symbols, payoff: Sum, end: Sum): MeasurePrice[] {
  const [letter, densityLetter] = [symbols.freeLetter("rho", "pi", "Pi"), symbols.freeLetter("omega", "zeta", "xi")];
  const priceOf = (measure: NamedMeasure, k: number): MeasurePrice => {
    const suffix = model.measures.length > 1 ? `_${k + 1}` : "";
    const symbol = symbols.fresh("constant", letter + suffix);
    const value = symbols.calculus.derivative(payoff, symbols.get(measure.name));
    const price = { measure, symbol, value, running: ZERO, instant: ZERO, drift: ZERO };
    const of = symbols.sum(measure.of);
    const from = symbols.sum(measure.from ?? model.start);
    const counted = measure.from ? multiply(choose(">=", [atom(TIME), from], ONE, ZERO), of) : of;
    switch (measure.reduction) {
      case "final":
        return { ...price, instant: multiply(atom(symbol), of) };
      case "integral":
        return { ...price, running: multiply(atom(symbol), counted) };
      case "mean": {
        const share = divide(atom(symbol), subtract(end, from));
        return {
          ...price,
          running: multiply(share, counted),
          drift: negate(multiply(share, atom(symbols.get(measure.name)))),
        };
      }
      case "maximum":
      case "minimum": {
        const density = symbols.fresh("multiplier", densityLetter + suffix);
        return { ...price, density, running: multiply(atom(density), counted) };
      }
    }
  };
  return model.measures.map(priceOf);
}

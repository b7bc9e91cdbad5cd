import { binary, type Condition, type Expression, numeral } from "./expression.js";
import { Grammar } from "./grammar.js";
import { hintForFamily } from "./hints.js";
import type { Family, Index, IndexValues, Scope } from "./scope.js";
import {
  declarationOf,
  elementAt,
  knownTruth,
  knownValue,
  picksByLabel,
  placeOf,
  placeOfLiteral,
  rangeOf,
} from "./subscripts.js";
import { show, suggest } from "./suggest.js";
import type { Token } from "./tokens.js";

/** A longer `sum` is added up in halves, which keeps its tree shallow. */
const LONGEST_CHAIN = 64;

/** Subscripts and sums. A text is read afresh for each value of its indices, which are then plain numbers. */
export abstract class IndexedGrammar extends Grammar {
  protected abstract readonly scope: Scope;
  protected indices: IndexValues = new Map();
  protected isSkipping = false;

  protected decide(condition: Condition): boolean | undefined {
    return this.indices.size > 0 ? knownTruth(condition) : undefined;
  }

  protected skip<T>(rule: () => T): T {
    const { isSkipping } = this;
    this.isSkipping = true;
    const result = rule();
    this.isSkipping = isSkipping;
    return result;
  }

  protected valueOfIndex({ name }: Index, token: Token): number {
    const value = this.indices.get(name);
    if (value !== undefined) return value;
    const hint = `Add over it with sum(${name}, ...), or use it in the key, as in X[${name}].`;
    return this.fail(`the index ${name} has no value here`, hint, token, "bad-subscript");
  }

  /** Nothing, if a subscript is out of range where that does no harm, or the family's declaration was at fault. */
  protected element(family: Family, token: Token): string | undefined {
    const { dimensions } = family;
    const miscounted = (): never =>
      this.fail(
        `"${family.name}" is declared as ${declarationOf(family)}`,
        hintForFamily(family),
        token,
        "bad-subscript",
      );
    if (family.elements.length === 0) {
      if (this.accept("[")) while (this.next.kind !== "end" && !this.accept("]")) this.position++;
      return undefined;
    }
    const places = dimensions.map((dimension, axis) =>
      this.accept(axis === 0 ? "[" : ",") ? this.subscript(family, dimension) : miscounted(),
    );
    if (this.next.text === ",") miscounted();
    this.expect("]");
    const axis = places.findIndex(
      (place, i) => !(Number.isInteger(place) && place >= 1 && place <= dimensions[i].labels.length),
    );
    if (axis < 0) return elementAt(family, places);
    if (this.isSkipping) return undefined;
    const where = [...this.indices].map(([name, value]) => `${name} = ${value}`).join(" and ");
    const message = `${this.textFrom(token)} is out of range${where && ` where ${where}`}: ${rangeOf(dimensions[axis])}`;
    const hint =
      "Give the element at the edge a key of its own, or guard the term by indices and numbers alone: if(i > 1, x[i - 1], 0).";
    return this.fail(message, where ? hint : undefined, token, "bad-subscript");
  }

  private subscript(family: Family, dimension: Index): number {
    const first = this.next;
    // A label such as 0_4 is two tokens.
    const length = first.kind === "number" && this.tokens[this.position + 1].kind === "name" ? 2 : 1;
    const isAlone = first.kind !== "end" && [",", "]"].includes(this.tokens[this.position + length].text);
    const text = length === 2 ? first.text + this.tokens[this.position + 1].text : first.text;
    const index = isAlone ? this.scope.indices.get(text) : undefined;
    if (index && index.labels.length < dimension.labels.length && !picksByLabel(index, dimension)) {
      const message = `${rangeOf(index)}, but in ${declarationOf(family)} ${rangeOf(dimension)}`;
      const hint = `Use an index of that size. If you mean only the first ${index.labels.length}, write ${text} + 0.`;
      this.fail(message, hint, first, "bad-subscript");
    }
    if (isAlone) {
      const place = index
        ? placeOf(index, this.valueOfIndex(index, first), dimension)
        : placeOfLiteral(text, dimension);
      if (place === undefined && dimension.places) {
        this.fail(
          `${show(text)} is not a label of ${dimension.name}`,
          suggest(text, dimension.labels),
          first,
          "bad-subscript",
        );
      }
      this.position += place === undefined ? 0 : length;
      if (place !== undefined) return place;
    }
    const before = this.problems.length;
    const place = knownValue(this.sum());
    if (!Number.isNaN(place) || this.isSkipping) return place;
    if (this.problems.length > before) return 1;
    const hint = "Parameters can change from run to run, so they cannot pick an element.";
    return this.fail("a subscript is arithmetic on indices and whole numbers", hint, first, "bad-subscript");
  }

  protected total(): Expression {
    const index = this.scope.indices.get(this.next.text);
    if (!index || this.tokens[this.position + 1].text !== ",") {
      const [example = "i"] = this.scope.indices.keys();
      const hint = `Write sum(${example}, x[${example}]), with ${example} declared under indices.`;
      this.fail("sum takes an index and then an expression", hint, this.next, "bad-call");
    }
    const { indices: outer, position } = this;
    const indices = new Map(outer);
    const terms: Expression[] = [];
    this.indices = indices;
    for (let value = 1; value <= (this.isSkipping ? 1 : index.labels.length); value++) {
      indices.set(index.name, value);
      this.position = position + 2;
      const term = this.sum();
      if (!isVoid(term)) terms.push(term);
    }
    this.indices = outer;
    this.expect(")");
    return added(terms);
  }
}

/** A term that a condition on indices has switched off. Leaving it out keeps a sparse coupling sparse. */
function isVoid(term: Expression): boolean {
  if (term.kind === "number") return term.value === 0;
  return term.kind === "binary" && term.operator === "*" && (isVoid(term.left) || isVoid(term.right));
}

function added(terms: readonly Expression[]): Expression {
  if (terms.length === 0) return numeral(0);
  if (terms.length <= LONGEST_CHAIN) return terms.reduce((left, right) => binary("+", left, right));
  const half = terms.length >> 1;
  return binary("+", added(terms.slice(0, half)), added(terms.slice(half)));
}

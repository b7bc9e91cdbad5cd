import type { Expression } from "../model/expression.js";
import type { CheckedModel } from "../model/types.js";
import { type Atom, atom, type Name, named, type Sum } from "./algebra.js";
import { Calculus } from "./calculus.js";
import { toExpression, toSum } from "./convert.js";
import { spell } from "./spelling.js";

/** What a name that the derivation introduced stands for. */
export type Meaning =
  | { readonly kind: "subscripted"; readonly letter: string; readonly subscript: string }
  | { readonly kind: "derivative"; readonly of: string; readonly by: Expression };

/** A model's names, and further ones that are sure not to clash with them. */
export class Symbols {
  readonly meanings = new Map<string, Meaning>();
  readonly names = new Map<string, Name>();
  readonly calculus = new Calculus((definition, by) => this.derivativeName(definition, by));

  constructor(model: CheckedModel) {
    for (const { name } of model.parameters) this.names.set(name, named(name, "constant"));
    for (const { name } of [...model.states, ...model.controls, ...model.inputs])
      this.names.set(name, named(name, "variable"));
    for (const { name, value } of model.definitions) this.names.set(name, this.calculus.define(name, this.sum(value)));
  }

  get(name: string): Name {
    return this.names.get(name) as Name;
  }

  sum(expression: Expression | undefined): Sum {
    return expression ? toSum(expression, (name) => this.get(name)) : [];
  }

  /** The first of the `wishes` that is free, or else the last with a suffix. */
  fresh(role: Name["role"], ...wishes: string[]): Name {
    let name = wishes.find((wish) => !this.names.has(wish));
    for (let i = 2; name === undefined || this.names.has(name); i++) name = `${wishes.at(-1)}_${i}`;
    this.names.set(name, named(name, role));
    return this.get(name);
  }

  /** The first of `letters` that the model does not use: its own lambda is often a force of infection. */
  freeLetter(...letters: string[]): string {
    const taken = new Set([...this.names.keys()].map((name) => spell(name).stem));
    return letters.find((letter) => !taken.has(spell(letter).stem)) ?? letters[0];
  }

  subscripted(role: Name["role"], letter: string, subscript: string): Name {
    const symbol = this.fresh(role, `${letter}_${subscript}`);
    this.meanings.set(symbol.name, { kind: "subscripted", letter, subscript });
    return symbol;
  }

  private derivativeName(of: string, by: Atom): string {
    const variable = by.kind === "name" ? by.name + (by.shift.length > 0 ? "_lagged" : "") : "t";
    const { name } = this.fresh("variable", `d${of}_d${variable}`);
    if (!this.meanings.has(of)) this.meanings.set(name, { kind: "derivative", of, by: toExpression(atom(by)) });
    return name;
  }
}

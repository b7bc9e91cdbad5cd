/** A derivation as titled lists of equations and remarks, from which the text, the LaTeX and the report are set. */
import type { Comparison, Expression } from "../model/expression.js";
import type { CheckedConstraint, CheckedControl, CheckedObjective } from "../model/types.js";
import { atom, isConstant, type Name, type Sum, subtract, TIME } from "./algebra.js";
import { toExpression } from "./convert.js";
import { clipped, type Derivation } from "./derivation.js";
import type { Notation } from "./notation.js";
import type { ControlCondition, Multiplier, OptimalitySystem } from "./system.js";

export interface Equation {
  readonly left: string;
  readonly relation: string;
  readonly right: string;
}

/** Prose and mathematics take turns, starting with prose. The prose is never a user's. */
export interface Remark {
  readonly prose: readonly string[];
  readonly maths: readonly string[];
}

export type Line = Equation | Remark;

export interface Section {
  readonly title: string;
  readonly lines: readonly Line[];
}

/** A tagged template: what is interpolated is mathematics. */
function remark(prose: readonly string[], ...maths: string[]): Remark {
  return { prose, maths };
}

export class Sections {
  constructor(
    private readonly derivation: Derivation,
    private readonly notation: Notation,
  ) {}

  /** The model as its author wrote it. */
  problem(): Section {
    const { model, system } = this.derivation;
    const lines: Line[] = model.states.map(({ name, rate }) => this.equation(this.notation.rate(name), rate));
    if (model.definitions.length > 0) lines.push(remark`where`);
    lines.push(...model.definitions.map(({ name, value }) => this.equation(this.name(name), value)));
    if (system) lines.push(...this.objective(model.objective as CheckedObjective, system));
    return { title: "Model", lines };
  }

  jacobian(): Section {
    const { model, jacobians, abbreviations } = this.derivation;
    const names = model.states.map(({ name }) => name);
    const lines: Line[] = [remark`The derivative of each rate (row) by each state (column). Other entries are zero.`];
    for (const [k, { lag, rows }] of jacobians.entries()) {
      if (lag) lines.push(remark`By the states at time ${this.write(subtract(atom(TIME), lag))}:`);
      for (const [i, row] of rows.entries()) {
        for (const [j, entry] of row.entries()) {
          if (entry.length > 0) lines.push(this.equation(this.notation.entry(k, names[i], names[j]), entry));
        }
      }
    }
    if (abbreviations.length > 0) lines.push(remark`Long derivatives of the definitions are abbreviated throughout:`);
    lines.push(...abbreviations.map(({ name, value }) => this.equation(this.name(name), value)));
    return { title: "Jacobian", lines };
  }

  optimality(): Section[] {
    const { system, message } = this.derivation;
    if (!system || message) return [{ title: "Optimality system", lines: [remark([message ?? ""])] }];
    return [
      { title: "Hamiltonian", lines: this.hamiltonian(system) },
      { title: "Adjoint equations", lines: this.adjoints(system) },
      { title: "Transversality conditions", lines: this.transversality(system) },
      ...(system.controls.length > 0 ? [{ title: "Control law", lines: this.controls(system) }] : []),
    ];
  }

  private get minimised(): boolean {
    return this.derivation.model.objective?.sense === "minimize";
  }

  private objective({ running, terminal }: CheckedObjective, system: OptimalitySystem): Line[] {
    const { model } = this.derivation;
    const end = toExpression(system.end);
    const weighted = (term: Expression): Expression =>
      isConstant(system.weight)
        ? term
        : { kind: "binary", operator: "*", left: toExpression(system.weight), right: term };
    const terms = [
      running && this.notation.integral(weighted(running), model.start, end),
      terminal && this.notation.final(weighted(terminal), end),
    ].filter((term) => term !== undefined);
    const bounds = model.controls.flatMap(({ name, min, max }) => this.between(min, this.name(name), max) ?? []);
    if (system.finalHamiltonian) bounds.push(this.between(model.earliestEnd, this.write(end), model.end) as string);
    const constraint = ({ left, operator, right }: CheckedConstraint, time?: Expression): Equation =>
      this.equation(this.notation.formula(left, time), right, operator, time);
    const lines: Line[] = [
      this.derivation.lack ? remark`The objective is` : this.minimised ? remark`Minimise` : remark`Maximise`,
      { left: this.name(system.letters.objective), relation: "=", right: terms.join(" + ").replace(" + -", " - ") },
    ];
    if (bounds.length > 0) lines.push(remark(["with ", ...bounds.slice(1).map(() => ", "), "."], ...bounds));
    if (model.pathConstraints.length > 0) lines.push(remark`At all times,`);
    lines.push(...model.pathConstraints.map((each) => constraint(each)));
    if (model.finalConstraints.length > 0) lines.push(remark`At the final time,`);
    return [...lines, ...model.finalConstraints.map((each) => constraint(each, end))];
  }

  private hamiltonian(system: OptimalitySystem): Line[] {
    const lines = [
      this.equation(this.name(system.letters.hamiltonian), system.hamiltonian),
      remark`Each costate is the derivative of the objective still to come by its state, at present value.`,
      ...system.pathMultipliers.map((multiplier) => this.multiplier(multiplier)),
    ];
    if (system.pathMultipliers.length === 0) return lines;
    return [...lines, remark`Where a constraint on the states alone becomes active or slack, the costates may jump.`];
  }

  private adjoints({ costates, adjoints, switchesOnState }: OptimalitySystem): Line[] {
    const lines: Line[] = adjoints.map((adjoint, i) => this.equation(this.notation.rate(costates[i].name), adjoint));
    if (!switchesOnState) return lines;
    return [...lines, remark`If a rate or the objective jumps as a state changes branch, the costates jump there too.`];
  }

  private transversality(system: OptimalitySystem): Line[] {
    const { notation } = this;
    const end = toExpression(system.end);
    const lines: Line[] = system.costates.map(({ name }, i) =>
      this.equation(notation.valueAt(name, end), system.transversality[i], "=", end),
    );
    for (const { costate, time, size } of system.jumps) {
      const [before, after] = (["-", "+"] as const).map((side) =>
        notation.valueAt(costate.name, toExpression(time), side),
      );
      lines.push(this.equation(`${before} - ${after}`, size, "=", end));
    }
    if (system.finalHamiltonian) {
      lines.push(this.equation(notation.valueAt(system.letters.hamiltonian, end), system.finalHamiltonian, "=", end));
      lines.push(remark`The last condition fixes the final time ${this.write(end)}, unless that rests on a bound.`);
    }
    if (
      ![...system.transversality, ...system.jumps.map(({ size }) => size), system.finalHamiltonian ?? []].every(
        isConstant,
      )
    ) {
      lines.push(remark`The right-hand sides are taken at the final time.`);
    }
    return [...lines, ...system.finalMultipliers.map((multiplier) => this.multiplier(multiplier, end))];
  }

  private multiplier({ symbol, constraint }: Multiplier, time?: Expression): Remark {
    const { left, operator, right } = constraint;
    const { notation } = this;
    const text = `${notation.formula(left, time)} ${notation.relation(operator)} ${notation.formula(right, time)}`;
    const name = this.name(symbol.name);
    if (operator === "=") return remark`The multiplier ${name} takes the value that makes ${text}.`;
    const sign = notation.relation((operator === "<=") === this.minimised ? "<=" : ">=");
    return remark`The multiplier of ${text} is ${`${name} ${sign} 0`}, and is zero where the constraint is slack.`;
  }

  private controls(system: OptimalitySystem): Line[] {
    const opening = this.minimised
      ? remark`The controls minimise the Hamiltonian at each time. Its derivative by a control is the switching function.`
      : remark`The controls maximise the Hamiltonian at each time. Its derivative by a control is the switching function.`;
    const { calculus } = this.derivation.symbols;
    const coupled = system.controls.some(({ law }) =>
      system.controls.some(({ name }) => law.kind === "formula" && calculus.dependsOn(law.value, this.symbol(name))),
    );
    const lines = [opening, ...system.controls.flatMap((control) => this.control(control))];
    return coupled ? [...lines, remark`The formulas refer to each other's controls, so they hold together.`] : lines;
  }

  private control({ name, slope, law, switching }: ControlCondition): Line[] {
    const { model } = this.derivation;
    const [u, s, optimal] = [this.name(name), this.name(switching), this.notation.optimal(name)];
    const definition = this.equation(s, slope);
    switch (law.kind) {
      case "unused":
        return [remark`The Hamiltonian does not depend on ${u}.`];
      case "bound":
        return [definition, remark`The Hamiltonian curves the wrong way in ${u}, so the better bound is optimal.`];
      case "implicit":
        return [
          definition,
          remark`No formula for ${u} was found. Between its bounds, and away from kinks, ${`${s} = 0`}.`,
        ];
      case "linear":
        return [definition, ...this.bangBang(model.controls.find((each) => each.name === name) as CheckedControl, s)];
      case "formula": {
        const lines = [definition, this.equation(optimal, clipped(model, name, toExpression(law.value)))];
        const provisos = law.positive.map((part) => `${this.write(part)} > 0`);
        if (provisos.length === 0) return lines;
        const joints = provisos.slice(1).map(() => " and ");
        return [...lines, remark(["This holds where ", ...joints, "; elsewhere a bound is optimal."], ...provisos)];
      }
    }
  }

  private bangBang({ name, min, max }: CheckedControl, switching: string): Line[] {
    const [u, singular] = [this.name(name), `${switching} = 0`];
    const [rises, falls] = this.minimised ? "<>" : "><";
    const cases: [string, string][] = [];
    if (max) cases.push([this.write(max), `${switching} ${rises} 0`]);
    if (min) cases.push([this.write(min), `${switching} ${falls} 0`]);
    const arc = remark`The Hamiltonian is linear in ${u}, which leaves its bounds only on a singular arc, where ${singular}.`;
    if (cases.length === 0) return [remark`The Hamiltonian is linear in ${u}, which has no bounds, so ${singular}.`];
    return [{ left: this.notation.optimal(name), relation: "=", right: this.notation.cases(cases) }, arc];
  }

  private between(min: Expression | undefined, middle: string, max: Expression | undefined): string | undefined {
    const parts = [min && this.write(min), middle, max && this.write(max)].filter((part) => part !== undefined);
    return parts.length > 1 ? parts.join(` ${this.notation.relation("<=")} `) : undefined;
  }

  private equation(
    left: string,
    right: Sum | Expression,
    operator: Comparison["operator"] = "=",
    time?: Expression,
  ): Equation {
    return { left, relation: this.notation.relation(operator), right: this.write(right, time) };
  }

  private write(formula: Sum | Expression, time?: Expression): string {
    return this.notation.formula("kind" in formula ? formula : toExpression(formula), time);
  }

  private name(name: string): string {
    return this.notation.formula({ kind: "name", name });
  }

  private symbol(name: string): Name {
    return this.derivation.symbols.get(name);
  }
}

/** A derivation as titled lists of equations and remarks, from which the text, the LaTeX and the report are set. */
import { type Expression, numeral } from "../model/expression.js";
import type { CheckedControl } from "../model/types.js";
import { atom, isConstant, subtract, TIME } from "./algebra.js";
import { toExpression } from "./convert.js";
import { clipped, type Derivation } from "./derivation.js";
import { heldControl } from "./held-control.js";
import { type Line, LineWriter, remark, type Section, type Statement } from "./lines.js";
import type { MeasurePrice } from "./measure-prices.js";
import type { Notation } from "./notation.js";
import { NOW, occasionOf, problemSection } from "./problem-section.js";
import type { ControlCondition, EventConditions, Multiplier, OptimalitySystem } from "./system.js";

export class Sections {
  private readonly writer: LineWriter;

  constructor(
    private readonly derivation: Derivation,
    private readonly notation: Notation,
  ) {
    this.writer = new LineWriter(derivation.symbols, notation);
  }

  problem(): Section {
    return problemSection(this.derivation, this.writer);
  }

  jacobian(): Section {
    const { writer } = this;
    const { model, jacobians, abbreviations } = this.derivation;
    const names = model.states.map(({ name }) => name);
    const blocks = jacobians.flatMap(({ lag, rows }, k): Line[] => {
      const lines: Statement["lines"] = ([row, column], [entry]) =>
        writer.equation(this.notation.entry(k, row, column), entry);
      const entries = rows.flatMap((row, i) =>
        row.flatMap((entry, j) => (entry.length > 0 ? { names: [names[i], names[j]], formulas: [entry], lines } : [])),
      );
      return [
        ...(lag ? [remark`By the states at time ${writer.write(subtract(atom(TIME), lag))}:`] : []),
        ...writer.all(entries),
      ];
    });
    const lines = [
      remark`The derivative of each rate (row) by each state (column). Other entries are zero.`,
      ...blocks,
    ];
    if (abbreviations.length > 0) lines.push(remark`Long derivatives of the definitions are abbreviated throughout:`);
    return {
      title: "Jacobian",
      lines: lines.concat(writer.equations(abbreviations.map(({ name, value }) => [name, value]))),
    };
  }

  optimality(): Section[] {
    const { system, message } = this.derivation;
    if (!system || message) return [{ title: "Optimality system", lines: [remark([message ?? ""])] }];
    return [
      { title: "Hamiltonian", lines: this.hamiltonian(system) },
      { title: "Adjoint equations", lines: this.adjoints(system) },
      { title: "Conditions at single times", lines: system.events.flatMap((event) => this.event(event)) },
      { title: "Transversality conditions", lines: this.transversality(system) },
      { title: "Control law", lines: this.controls(system) },
    ].filter(({ lines }) => lines.length > 0);
  }

  private get minimised(): boolean {
    return this.derivation.model.objective?.sense === "minimize";
  }

  private hamiltonian(system: OptimalitySystem): Line[] {
    const lines = [
      ...this.writer.equations([[system.letters.hamiltonian, system.hamiltonian]]),
      remark`Each costate is the derivative of the objective still to come by its state, at present value.`,
      ...system.prices.flatMap((price) => this.price(price, toExpression(system.end))),
      ...this.multipliers(system.pathMultipliers),
    ];
    if (system.pathMultipliers.length === 0) return lines;
    return [...lines, remark`Where a constraint on the states alone becomes active or slack, the costates may jump.`];
  }

  private price({ measure, symbol, value, density }: MeasurePrice, end: Expression): Line[] {
    const { writer } = this;
    const [name, price] = [writer.name(measure.name), writer.name(symbol.name)];
    const lines = [remark`The price of ${name} is the constant`, writer.equation(price, value, "=", end)];
    if (!density) return lines;
    const spread = writer.name(density.name);
    return [
      ...lines,
      remark`${spread} is zero except where ${name} is reached. It has the sign of ${price}, and its integral is ${price}.`,
    ];
  }

  private adjoints({ costates, adjoints, switchesOnState }: OptimalitySystem): Line[] {
    const lines = this.writer.equations(
      adjoints.map((adjoint, i) => [costates[i].name, adjoint]),
      (name) => this.notation.rate(name),
    );
    if (!switchesOnState) return lines;
    return [...lines, remark`If a rate or the objective jumps as a state changes branch, the costates jump there too.`];
  }

  private event({ trigger, worth, symbol, costates, impulses }: EventConditions): Line[] {
    const { writer } = this;
    const G = writer.name(symbol);
    const lines = [
      occasionOf(trigger, writer, ", with the states just before and the costates just after:"),
      ...writer.equations([[symbol, worth]]),
      ...writer.equations(
        costates.map(({ costate, before }) => [costate.name, before]),
        (name) => this.notation.valueAt(name, NOW, "-"),
      ),
      remark`Any other costate is continuous there.`,
    ];
    if (impulses.length === 0) return lines;
    const opening = this.minimised
      ? remark`At each firing the impulses minimise ${G}, whose derivative is their switching function.`
      : remark`At each firing the impulses maximise ${G}, whose derivative is their switching function.`;
    return [...lines, opening, ...writer.all(impulses.map((impulse) => this.control(impulse, true)))];
  }

  private transversality(system: OptimalitySystem): Line[] {
    const { notation, writer } = this;
    const end = toExpression(system.end);
    const atEnd = (name: string): string => notation.valueAt(name, end);
    const lines = writer.equations(
      system.costates.map(({ name }, i) => [name, system.transversality[i]]),
      atEnd,
      end,
    );
    const jumps = system.jumps.map(
      ({ costate, time, size }): Statement => ({
        names: [costate.name],
        formulas: [time, size],
        lines: ([name], [when, drop]) =>
          writer.equation(
            `${notation.valueAt(name, when, "-")} - ${notation.valueAt(name, when, "+")}`,
            drop,
            "=",
            end,
          ),
      }),
    );
    lines.push(...writer.all(jumps));
    if (system.finalHamiltonian) {
      lines.push(...writer.equations([[system.letters.hamiltonian, system.finalHamiltonian]], atEnd, end));
      lines.push(remark`The last condition fixes the final time ${writer.write(end)}, unless that rests on a bound.`);
    }
    const sides = [...system.transversality, ...system.jumps.map(({ size }) => size), system.finalHamiltonian ?? []];
    if (!sides.every(isConstant)) lines.push(remark`The right-hand sides are taken at the final time.`);
    return [...lines, ...this.multipliers(system.finalMultipliers, end)];
  }

  private multipliers(multipliers: readonly Multiplier[], time?: Expression): Line[] {
    const { notation, writer } = this;
    return writer.all(
      multipliers.map(({ symbol, constraint: { left, operator, right } }) => ({
        names: [symbol.name],
        formulas: [left, right],
        kind: operator,
        lines: ([subject], [a, b]) => {
          const text = `${writer.write(a, time)} ${notation.relation(operator)} ${writer.write(b, time)}`;
          const name = writer.name(subject);
          if (operator === "=") return remark`The multiplier ${name} takes the value that makes ${text}.`;
          const sign = notation.relation((operator === "<=") === this.minimised ? "<=" : ">=");
          return remark`The multiplier of ${text} is ${`${name} ${sign} 0`}, and is zero where the constraint is slack.`;
        },
      })),
    );
  }

  private controls(system: OptimalitySystem): Line[] {
    const held = system.controls.flatMap((control) => heldControl(control, this.derivation, this.writer) ?? []);
    return [
      ...this.freeControls(system.controls.filter(({ law }) => law.kind !== "integral")),
      ...this.writer.all(held),
    ];
  }

  private freeControls(controls: readonly ControlCondition[]): Line[] {
    if (controls.length === 0) return [];
    const opening = this.minimised
      ? remark`The controls minimise the Hamiltonian at each time. Its derivative by a control is the switching function.`
      : remark`The controls maximise the Hamiltonian at each time. Its derivative by a control is the switching function.`;
    const { symbols } = this.derivation;
    const coupled = controls.some(({ law }) =>
      controls.some(({ name }) => law.kind === "formula" && symbols.calculus.dependsOn(law.value, symbols.get(name))),
    );
    const lines = [opening, ...this.writer.all(controls.map((control) => this.control(control)))];
    return coupled ? [...lines, remark`The formulas refer to each other's controls, so they hold together.`] : lines;
  }

  private control({ name, slope, law, switching }: ControlCondition, isImpulse = false): Statement {
    const { writer, notation } = this;
    const { model } = this.derivation;
    const { min, max } = model.controls.find((each) => each.name === name) as CheckedControl;
    const details =
      law.kind === "formula"
        ? [clipped(model, name, toExpression(law.value)), ...law.positive]
        : [min ?? numeral(-Infinity), max ?? numeral(Infinity)];
    const lines: Statement["lines"] = ([control, symbol], [derivative, first, ...rest]) => {
      const [u, s, optimal] = [writer.name(control), writer.name(symbol), notation.optimal(control)];
      const definition = writer.equation(s, derivative);
      const subject = isImpulse ? "It" : "The Hamiltonian";
      switch (law.kind) {
        case "unused":
          return remark([`${subject} does not depend on `, "."], u);
        case "bound":
          return [definition, remark([`${subject} curves the wrong way in `, ", so the better bound is optimal."], u)];
        case "integral":
        case "implicit":
          return [
            definition,
            remark`No formula for ${u} was found. Between its bounds, and away from kinks, ${`${s} = 0`}.`,
          ];
        case "linear":
          return [definition, ...this.bangBang(control, s, min && first, max && rest[0], isImpulse)];
        case "formula": {
          const formula = [definition, writer.equation(optimal, first)];
          const provisos = rest.map((part) => `${writer.write(part)} > 0`);
          if (provisos.length === 0) return formula;
          const joints = provisos.slice(1).map(() => " and ");
          return [...formula, remark(["This holds where ", ...joints, "; elsewhere a bound is optimal."], ...provisos)];
        }
      }
    };
    return { names: [name, switching], formulas: [slope, ...details], kind: law.kind, lines };
  }

  private bangBang(
    name: string,
    switching: string,
    min: Expression | undefined,
    max: Expression | undefined,
    isImpulse: boolean,
  ): Line[] {
    const { writer, notation } = this;
    const [u, singular] = [writer.name(name), `${switching} = 0`];
    const [rises, falls] = this.minimised ? "<>" : "><";
    const cases: [string, string][] = [];
    if (max) cases.push([writer.write(max), `${switching} ${rises} 0`]);
    if (min) cases.push([writer.write(min), `${switching} ${falls} 0`]);
    const opening = `${isImpulse ? "It" : "The Hamiltonian"} is linear in `;
    if (cases.length === 0) return [remark([opening, ", which has no bounds, so ", "."], u, singular)];
    const between = `, which leaves its bounds only ${isImpulse ? "" : "on a singular arc, "}where `;
    return [
      { left: notation.optimal(name), relation: "=", right: notation.cases(cases) },
      remark([opening, between, "."], u, singular),
    ];
  }
}

import type { Comparison, Expression } from "./expression.js";

/** A number, or an expression as text. */
export type Formula = number | string;

export interface ControlDefinition {
  readonly min?: Formula;
  readonly max?: Formula;
  /** The value when the control is not optimised. Default 0, clipped to the bounds. */
  readonly idle?: Formula;
}

/**
 * A model is plain data: it survives `JSON.stringify` and `postMessage`.
 * `S`, `P` and `C` are the names of its states, parameters and controls.
 */
export interface Model<S extends string = string, P extends string = string, C extends string = string> {
  readonly $schema?: string;
  readonly version?: number;
  readonly name?: string;
  readonly description?: string;
  readonly states: Readonly<Record<S, Formula>>;
  readonly parameters?: Readonly<Record<P, Formula>>;
  readonly controls?: Readonly<Record<C, ControlDefinition>>;
  readonly definitions?: Readonly<Record<string, Formula>>;
  readonly equations: Readonly<Record<NoInfer<S>, Formula>>;
  readonly history?: Readonly<Partial<Record<NoInfer<S | C>, Formula>>>;
  readonly time: {
    readonly start?: Formula;
    readonly end: Formula | { readonly min: Formula; readonly max: Formula };
  };
  readonly objective?: {
    readonly sense: "minimize" | "maximize";
    readonly running?: Formula;
    readonly terminal?: Formula;
    readonly discount?: Formula;
  };
  readonly constraints?: { readonly final?: readonly string[]; readonly path?: readonly string[] };
  readonly signed?: readonly NoInfer<S>[];
}

/** New values for parameters, initial states and `time.end`; naming a control holds it at that value. */
export type Overrides<Name extends string = string> = Readonly<Partial<Record<Name | "time.end", number>>>;

/** A model after parsing and checking. Lists keep the order of the file, except where noted. */
export interface CheckedModel {
  /** The normalised, frozen model that this was made from. */
  readonly source: Model;
  readonly states: readonly CheckedState[];
  /** Expressions of other parameters, free of cycles. */
  readonly parameters: readonly NamedExpression[];
  readonly controls: readonly CheckedControl[];
  /** Ordered so that each comes after those that it uses. */
  readonly definitions: readonly NamedExpression[];
  readonly start: Expression;
  /** The final time, or its upper bound when `earliestEnd` is present. */
  readonly end: Expression;
  readonly earliestEnd?: Expression;
  readonly objective?: CheckedObjective;
  readonly finalConstraints: readonly CheckedConstraint[];
  readonly pathConstraints: readonly CheckedConstraint[];
  /** Remarks on the model itself, such as unused parameters. */
  readonly warnings: readonly string[];
}

export interface NamedExpression {
  readonly name: string;
  readonly value: Expression;
}

export interface CheckedState {
  readonly name: string;
  /** Of parameters alone. */
  readonly initial: Expression;
  readonly rate: Expression;
  /** Of `t` and parameters. */
  readonly history?: Expression;
  readonly signed: boolean;
}

/** Bounds and `idle` depend on parameters alone, `history` on `t` too. */
export interface CheckedControl {
  readonly name: string;
  readonly min?: Expression;
  readonly max?: Expression;
  readonly idle?: Expression;
  readonly history?: Expression;
}

export interface CheckedObjective {
  readonly sense: "minimize" | "maximize";
  readonly running?: Expression;
  readonly terminal?: Expression;
  /** Of parameters alone. */
  readonly discount?: Expression;
}

export interface CheckedConstraint extends Comparison {
  readonly operator: "<=" | ">=" | "=";
  /** As the user wrote it. */
  readonly text: string;
}

/** Reduces a run to one number. */
export interface Measure {
  readonly reduction: "final" | "minimum" | "maximum" | "mean" | "integral";
  readonly of: Expression;
  /** Of parameters alone. Earlier times are left out, to skip a transient. */
  readonly from?: Expression;
}

import { type NameFinder, nameFinder } from "./names.js";

export type NameKind = "state" | "parameter" | "control" | "definition";

/** The names that a model declares. */
export class Scope {
  readonly names: readonly string[];
  readonly find: NameFinder;
  /** How deep the syntax tree of each parameter and definition is, once those that it uses are written out. */
  readonly depths = new Map<string, number>();

  constructor(readonly kinds: ReadonlyMap<string, NameKind>) {
    this.names = [...kinds.keys()];
    this.find = nameFinder(this.names);
  }
}

/** What an expression may use: parameters alone, those and `t`, or everything. */
export type Reach = "constant" | "time" | "run";

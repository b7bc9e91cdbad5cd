import { type NameFinder, nameFinder } from "./names.js";

export type NameKind = "state" | "parameter" | "control" | "input" | "definition";

export interface Index {
  readonly name: string;
  /** For a count, the numbers from 1. */
  readonly labels: readonly string[];
  /** Each label's place, from 1. Absent for a count. */
  readonly places?: ReadonlyMap<string, number>;
}

/** A name that is declared with subscripts. */
export interface Family {
  readonly name: string;
  readonly kind: NameKind;
  readonly dimensions: readonly Index[];
  /** With the last subscript changing fastest. */
  readonly elements: readonly string[];
}

/** The value of each index, from 1, in one element of an indexed key. */
export type IndexValues = ReadonlyMap<string, number>;

/** The names that a model declares. */
export class Scope {
  /** Elements such as `S_3` included. */
  readonly names: readonly string[];
  /** Finds families too. */
  readonly find: NameFinder;
  /** How deep the syntax tree of each parameter and definition is, once those that it uses are written out. */
  readonly depths = new Map<string, number>();
  /** The controls with `constant: true`. */
  readonly constants = new Set<string>();

  constructor(
    readonly kinds: ReadonlyMap<string, NameKind>,
    readonly families: ReadonlyMap<string, Family> = new Map(),
    readonly indices: ReadonlyMap<string, Index> = new Map(),
  ) {
    this.names = [...kinds.keys()];
    this.find = nameFinder([...families.keys(), ...this.names]);
  }

  namesOf(kind: NameKind): string[] {
    return this.names.filter((name) => this.kinds.get(name) === kind);
  }

  /** The names as the user declared them, for hints: a family stands for its elements. */
  written(kinds?: readonly NameKind[]): string[] {
    const elements = new Set([...this.families.values()].flatMap((family) => family.elements));
    const plain = this.names.filter((name) => !elements.has(name));
    return [...plain, ...this.families.keys()].filter((name) => !kinds || kinds.includes(this.kindOf(name)));
  }

  /** Of a declared name or family. */
  kindOf(name: string): NameKind {
    return (this.kinds.get(name) ?? this.families.get(name)?.kind) as NameKind;
  }
}

/** What an expression may use: parameters and constants alone, those and `t`, every name, or measures too. */
export type Reach = "constant" | "time" | "run" | "outcome";

// The types that let TypeScript check the names of a model whose keys have subscripts.
import type { ControlDefinition, EventDefinition, Formula, Model } from "./types.js";

/** One expression for all elements, a list (of lists) of them, or a file that holds the numbers. */
export type IndexedValue = Formula | readonly IndexedValue[] | { readonly file: string; readonly column?: string };

type Plain<Key extends string> = Exclude<Key, `${string}[${string}]`>;
type FamilyOf<Key extends string> = Key extends `${infer Name}[${string}]` ? Name : never;
/** What results and options call them: `S[i]` gives `S_1`, `S_2` and so on. */
export type NamesOf<Key extends string> = Plain<Key> | `${FamilyOf<Key>}_${string}`;
/** Also the names that set all their elements. */
export type SettableOf<S extends string, P extends string, C extends string> = NamesOf<P> | FamilyOf<S | P | C>;

type KeysOf<Key extends string> = NamesOf<Key> | `${FamilyOf<Key>}[${string}]`;
type ByName<Key extends string> = Readonly<Partial<Record<KeysOf<Key>, IndexedValue>>>;
type StateList<S extends string> = readonly (KeysOf<S> | FamilyOf<S>)[];
type Listed = "states" | "parameters" | "controls" | "definitions" | "equations" | "events" | "history";

/** A `Model` with `indices`. `S`, `P` and `C` are its keys as written, such as `S[i]`. */
export interface IndexedModel<S extends string, P extends string, C extends string>
  extends Omit<Model, Listed | "signed" | "infected"> {
  readonly indices: NonNullable<Model["indices"]>;
  readonly states: Readonly<Record<S, IndexedValue>>;
  readonly parameters?: Readonly<Record<P, IndexedValue>>;
  readonly controls?: Readonly<
    Record<C, { readonly [K in keyof ControlDefinition]: ControlDefinition[K] | IndexedValue }>
  >;
  readonly definitions?: Readonly<Record<string, IndexedValue>>;
  readonly equations: NoInfer<Readonly<Record<Plain<S>, Formula>> & ByName<S>>;
  readonly events?: readonly (Omit<EventDefinition, "set"> & { readonly set?: NoInfer<ByName<S>> })[];
  readonly history?: NoInfer<ByName<S | C>>;
  readonly signed?: NoInfer<StateList<S>>;
  readonly infected?: NoInfer<StateList<S>>;
}

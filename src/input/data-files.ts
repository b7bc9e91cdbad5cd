// Puts the numbers of the files that a model names in their place, so that the model is whole wherever it is sent.
import { InputError, type Problem } from "../errors.js";
import { indexOf } from "../model/declare.js";
import { disorderAt, unorderedRow } from "../model/inputs.js";
import { LIMITS, overLimit } from "../model/limits.js";
import { splitKey } from "../model/names.js";
import { isMapping } from "../model/options.js";
import type { Index } from "../model/scope.js";
import { pathTo } from "../model/structure.js";
import { parseMatrix } from "./matrix.js";
import { parseTable } from "./table.js";

/**
 * Finds a file by the name that the model gives it, or throws an `InputError` with the code `missing-file`.
 * `headings` help to choose a workbook's sheet. `file` is its name in messages.
 */
export type FileOpener = (
  name: string,
  headings: readonly string[],
  warnings: string[],
) => { readonly text: string; readonly file: string };

const GAP_HINT = "Give a number (a time counts in the model's unit), or delete the row to bridge a gap.";

type Mapping = Record<string, unknown>;

export class DataFiles {
  readonly problems: Problem[] = [];
  readonly warnings: string[] = [];
  /** The paths of the `file` keys that were taken up here, and need no further report. */
  readonly handled = new Set<string | undefined>();
  private indices: Mapping = {};

  constructor(private readonly open: FileOpener) {}

  /** A copy of the data of a model file. What is malformed is left for the model's own checks. */
  attachTo(model: unknown): unknown {
    if (!isMapping(model)) return model;
    const { inputs, indices } = model;
    this.indices = isMapping(indices) ? indices : {};
    const attached = this.visit(model, "") as Mapping;
    if (isMapping(inputs)) {
      attached.inputs = Object.fromEntries(Object.entries(inputs).map(([name, one]) => [name, this.input(name, one)]));
    }
    return attached;
  }

  /** `key` is the nearest key with subscripts above the value. */
  private visit(value: unknown, path: string, key?: string): unknown {
    if (Array.isArray(value) && path === "events") return value.map((item, i) => this.visit(item, pathTo(path, i)));
    if (!isMapping(value)) return value;
    if (key && typeof value.file === "string") return this.matrix(value, path, key);
    return Object.fromEntries(
      Object.entries(value).map(([name, inner]) => [
        name,
        this.visit(inner, pathTo(path, name), splitKey(name) ? name : key),
      ]),
    );
  }

  private input(name: string, given: unknown): unknown {
    if (!isMapping(given) || typeof given.file !== "string" || given.time || given.values) return given;
    const { file: _, column: chosen, ...rest } = given;
    const column = String(chosen ?? name);
    const headings = ["time", column];
    return this.read(given, `inputs.${name}`, headings, (text, file, warnings) => {
      const table = parseTable(text, headings, file, {
        isExact: true,
        check: ({ time }) => {
          const row = unorderedRow([...time]);
          return row < 0
            ? undefined
            : { row, name: "time", problem: { code: "bad-input", ...disorderAt([...time], row) } };
        },
      });
      if (table.rows > LIMITS.inputRows) throw new InputError({ ...overLimit("rows", LIMITS.inputRows), file });
      warnings.push(...table.warnings);
      return { time: [...table.columns.time], values: [...table.columns[column]], ...rest };
    });
  }

  private matrix(given: Mapping, path: string, key: string): unknown {
    const { name = key, subscripts = [] } = splitKey(key) ?? {};
    const indices = [...new Set(subscripts)].flatMap((subscript) => this.index(subscript) ?? []);
    if (Object.keys(given).some((other) => other !== "file" && other !== "column")) return given;
    const column = String(given.column ?? name);
    return this.read(given, path, [column], (text, file) => {
      const isColumnRequired = given.column !== undefined;
      if (indices.length === 1 || (indices.length === 2 && !isColumnRequired)) {
        return parseMatrix(text, { indices, column, isColumnRequired, file });
      }
      const message = 'a file gives a list (perhaps one "column") for one index, or a matrix for two';
      const hint = "For more, give a key and a file to each layer, as in C[i, j, 1].";
      throw new InputError({ code: "bad-length", path, message, hint });
    });
  }

  private index(name: string): Index | undefined {
    const given = Object.hasOwn(this.indices, name) ? this.indices[name] : undefined;
    const size = Array.isArray(given) ? given.length : given;
    const isSound = Number.isInteger(size) && (size as number) >= 1 && (size as number) <= LIMITS.indexSize;
    return isSound ? indexOf(name, given as number | string[]) : undefined;
  }

  private read(
    given: Mapping,
    path: string,
    headings: readonly string[],
    parse: (text: string, file: string, warnings: string[]) => unknown,
  ): unknown {
    const warnings: string[] = [];
    this.handled.add(`${path}.file`);
    try {
      const { text, file } = this.open(given.file as string, headings, warnings);
      const value = parse(text, file, warnings);
      this.warnings.push(...warnings.map((warning) => `${file}: ${warning}`));
      return value;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) {
        const hint = problem.hint ?? (path.startsWith("inputs.") && problem.path ? GAP_HINT : undefined);
        this.problems.push({ ...problem, path: problem.file ? path : `${path}.file`, hint });
      }
      return given;
    }
  }
}

import type { BifurcationsResult } from "../analysis/bifurcations/types.js";
import type { SolveResult } from "../control/types.js";
import { InputError } from "../errors.js";
import { overLimit } from "../model/limits.js";
import type { Columns } from "../output/csv.js";
import { trajectoryColumns } from "../output/trajectory.js";
import { latexTable, type PaperTable, type TableCell } from "../plot/latex-table.js";
import { type Naming, symbol } from "../plot/naming.js";
import { chooseNames } from "../plot/show.js";
import { joinTexts, phrase, type Text } from "../plot/text.js";
import { extent } from "../run/trajectory.js";
import type { SimulateResult } from "../simulation/types.js";
import type { StrategiesResult } from "../strategies/types.js";
import { rankingTable, ratioTable } from "../strategies/wording.js";
import type { PaperFlags } from "./paper-flags.js";

// What `-o FILE.tex` writes. Most commands write the columns of their `.csv`; those below have a shorter story to tell.

type Plain = string | number | boolean | null | undefined;

interface PlainTable {
  readonly caption: Text;
  readonly rows: readonly (readonly Plain[])[];
}

const MOST_ROWS = 2000;

const TABLES: Readonly<Record<string, (result: never, naming: Naming, flags: { times?: unknown }) => PlainTable[]>> = {
  simulate: runTables,
  solve: runTables,
  strategies: (result: StrategiesResult, naming) => [
    { caption: "Strategies, best first. The gain is over no control.", rows: rankingTable(result.strategies) },
    ...(result.cost === undefined || result.effect === undefined
      ? []
      : [
          {
            caption: phrase`Cost-effectiveness. The cost is ${naming.of(result.cost)} and the effect ${naming.of(result.effect)}.`,
            rows: ratioTable(result),
          },
        ]),
  ],
  bifurcations: ({ parameter, points, branches }: BifurcationsResult, naming) => {
    const states = Object.keys(branches[0]?.states ?? {});
    const rows = points.map(({ type, value, state }) => [type, value, ...states.map((name) => state[name])]);
    return [
      { caption: phrase`Bifurcations in ${naming.of(parameter)}.`, rows: [["type", parameter, ...states], ...rows] },
    ];
  },
};

/** The series if `--times` chose its rows, and otherwise each state's and control's range. */
function runTables(run: SimulateResult | SolveResult, _: Naming, { times }: { times?: unknown }): PlainTable[] {
  const caption = `The run, whose status is ${run.status}.`;
  if (times !== undefined) return [{ caption, rows: rowsOf(trajectoryColumns({ ...run, costates: {} })) }];
  const series = Object.entries({ ...run.states, ...run.controls });
  const rows = series.map(([name, values]) => [name, values[0], values.at(-1), ...extent(values)]);
  return [{ caption, rows: [["variable", "initial", "final", "least", "greatest"], ...rows] }];
}

function rowsOf(columns: Columns): Plain[][] {
  const cells = Object.values(columns);
  const count = cells[0]?.length ?? 0;
  if (count > MOST_ROWS)
    throw new InputError({ ...overLimit("rows in a LaTeX table", MOST_ROWS), hint: "Write a .csv." });
  return [Object.keys(columns), ...Array.from({ length: count }, (_, row) => cells.map((column) => column[row]))];
}

export interface Tabulation<Result> {
  readonly command: string;
  readonly result: Result;
  readonly columns: (result: Result) => Columns;
  /** The model's own names, which are set as symbols wherever they stand. */
  readonly names: ReadonlySet<string>;
  readonly naming: Naming;
  readonly flags: PaperFlags;
}

export function writeLatex<Result>({ command, result, columns, names, naming, flags }: Tabulation<Result>): string {
  const tables = TABLES[command]?.(result as never, naming, flags as { times?: unknown }) ?? [
    { caption: `The result of ${command}.`, rows: rowsOf(columns(result)) },
  ];
  const headings = [...new Set(tables.flatMap(({ rows }) => rows[0].map(String)))];
  const shown = chooseNames(flags.show, headings, "column");
  const heading = (text: string): Text => {
    const name = text.replace(/^state\./, "");
    if (name === "time" && !names.has(name)) return naming.time;
    return names.has(name) || /[.(]|^R0$/.test(name)
      ? naming.of(name)
      : name.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  };
  const cell = (value: Plain): TableCell => {
    if (typeof value !== "string") return value;
    const label = names.has(value) ? naming.label(value) : undefined;
    if (label !== undefined) return phrase`${symbol(value)}, ${label}`;
    const [, lead = "", list] = /^(against )?(.*)$/s.exec(value) as string[];
    const words = list.split(" + ");
    return words.every((word) => names.has(word)) ? phrase`${lead}${joinTexts(words.map(symbol), " + ")}` : value;
  };
  const typeset = ({ caption, rows: [first, ...body] }: PlainTable): PaperTable => {
    const kept = flags.show ? shown.map((name) => first.indexOf(name)).filter((i) => i >= 0) : [...first.keys()];
    return {
      caption: flags.title ?? caption,
      rows: [kept.map((i) => heading(String(first[i]))), ...body.map((row) => kept.map((i) => cell(row[i])))],
    };
  };
  return tables
    .map(typeset)
    .filter(({ rows }) => rows[0].length > 0)
    .map(latexTable)
    .join("\n");
}

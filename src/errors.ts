/** One thing wrong with the input: where it is, why, and the likely fix. */
export interface Problem {
  /** A stable identifier such as `unknown-name`. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  /** The key or option at fault, such as `equations.X` or `set.r`. */
  readonly path?: string;
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1, within `source`. */
  readonly column?: number;
  /** The offending line or expression, shown above a caret. */
  readonly source?: string;
}

/** The model, an option or a file is at fault. A failed computation is a status on its result, never this. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: Problem | readonly Problem[]) {
    const list = "code" in problems ? [problems] : problems;
    super(list.map(formatProblem).join("\n\n"));
    this.problems = list;
  }
}

function formatProblem({ file, line, column, path, message, source, hint }: Problem): string {
  const position =
    line === undefined ? file : [file ?? "line", file ? ":" : " ", line, column ? `:${column}` : ""].join("");
  const lines = [[position, path, message].filter(Boolean).join(": ")];
  if (source !== undefined) {
    lines.push(`    ${source}`);
    if (column !== undefined) lines.push(`    ${" ".repeat(column - 1)}^`);
  }
  if (hint) lines.push(`  ${hint}`);
  return lines.join("\n");
}

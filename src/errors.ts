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

/** A sweep could not go on, through no fault of its input: a full disk, a lost server, a thread that keeps dying. */
export class SweepError extends Error {
  override readonly name = "SweepError";

  constructor(
    readonly code: "write-failed" | "no-threads" | "job-failed" | "redis-unreachable" | "no-workers",
    message: string,
  ) {
    super(message);
  }
}

function formatProblem({ file, line, column, path, message, source, hint }: Problem): string {
  const position =
    line === undefined ? file : [file ?? "line", file ? ":" : " ", line, column ? `:${column}` : ""].join("");
  const lines = [[position, path, message].filter(Boolean).join(": ")];
  if (source !== undefined) lines.push(...excerpt(source, column).map((text) => `    ${text}`));
  if (hint) lines.push(`  ${hint}`);
  // Control characters from a file must not reach a terminal.
  return lines.map((text) => text.replace(/\s/g, " ").replace(/\p{Cc}/gu, "\ufffd")).join("\n");
}

const EXCERPT_WIDTH = 120;

/** The part of a line around a column, and a caret under that column. */
function excerpt(source: string, column?: number): string[] {
  const at = (column ?? 1) - 1;
  const from = Math.max(0, Math.min(at - EXCERPT_WIDTH / 2, source.length - EXCERPT_WIDTH));
  const to = from + EXCERPT_WIDTH;
  const lead = (from > 0 ? "..." : "") + source.slice(from, at);
  const shown = lead + source.slice(at, to) + (to < source.length ? "..." : "");
  const width = [...lead.replace(/\p{M}/gu, "")].length;
  return column === undefined ? [shown] : [shown, `${" ".repeat(width)}^`];
}

/** What the unquoted `text` at `path` stands for. */
export function plainValue(text: string, path: string): unknown {
  if (text === "" || text === "~" || text === "null") return null;
  if (path === "name" || path === "description") return text;
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  // "inf" could be a parameter's name anywhere but in a bound.
  const infinity = /^controls\..*\.(min|max)$/.test(path) ? /^[-−+]?(\.inf|Inf|Infinity|∞)$/ : /^[-+]?\.inf$/i;
  if (infinity.test(text)) return /^[-−]/.test(text) ? -Infinity : Infinity;
  return text;
}

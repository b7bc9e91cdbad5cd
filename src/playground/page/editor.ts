// Loaded when the editor is first opened, since it is the largest part of the page.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Problem } from "../../errors.js";

export interface Editor {
  text(): string;
  /** Can be undone like any other change. */
  replace(text: string): void;
  mark(problems: readonly Problem[]): void;
  goTo(problem: Problem): void;
}

const THEME = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-gutters": { background: "none", border: "none", color: "var(--quiet)" },
  ".cm-content": { caretColor: "var(--ink)" },
  ".cm-tooltip": { background: "var(--surface)", borderColor: "var(--edge)" },
  ".cm-lintRange-error": { backgroundColor: "var(--fault-wash)" },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--quiet)" },
  { tag: tags.propertyName, color: "var(--accent)", fontWeight: "600" },
]);

export function createEditor(host: HTMLElement, text: string, onEdit: () => void): Editor {
  // In a shadow root CodeMirror adopts its styles. Elsewhere it adds a style element, which the page's policy forbids.
  const root = host.attachShadow({ mode: "open" });
  const view = new EditorView({
    doc: text,
    root,
    parent: root,
    extensions: [
      [lineNumbers(), lintGutter(), history(), bracketMatching(), EditorView.lineWrapping],
      [yaml(), syntaxHighlighting(COLOURS), THEME],
      // Tab is left to move the focus.
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Model file" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ],
  });

  // The list of errors takes its room from the editor, which must not push the line being typed out of sight.
  new ResizeObserver(() => {
    if (view.hasFocus) view.dispatch({ effects: EditorView.scrollIntoView(view.state.selection.main.head) });
  }).observe(host);

  function diagnosticOf({ line = 1, column = 1, message, hint }: Problem): Diagnostic {
    const { doc } = view.state;
    const place = doc.line(Math.min(line, doc.lines));
    const from = Math.min(place.from + column - 1, place.to);
    const word = /^([\p{L}\p{M}\p{N}_.]+|.)?/u.exec(doc.sliceString(from, place.to))?.[0] ?? "";
    return { from, to: from + word.length, severity: "error", message: hint ? `${message}. ${hint}` : message };
  }

  return {
    text: () => view.state.doc.toString(),
    replace: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    mark: (problems) => {
      const placed = problems.filter(({ line }) => line !== undefined);
      view.dispatch(setDiagnostics(view.state, placed.map(diagnosticOf)));
    },
    goTo: (problem) => {
      view.dispatch({ selection: { anchor: diagnosticOf(problem).from }, scrollIntoView: true });
      view.focus();
    },
  };
}

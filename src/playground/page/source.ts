import type { Problem } from "../../errors.js";
import { models } from "../../models/index.js";
import { EXAMPLES } from "../examples.js";
import { initialState } from "../state.js";
import { byId, create, download, fileStem, notify, setOptions } from "./dom.js";
import type { Editor } from "./editor.js";
import type { Session } from "./session.js";
import { Tabs } from "./tabs.js";

/** How long typing must pause before the model is read. */
const PAUSE_MS = 300;

/** The list of models. The user's own stays in it while they look at a built-in. */
export function mountPicker(session: Session): void {
  const picker = byId<HTMLSelectElement>("model");
  const builtIns = [...models(), ...Object.entries(EXAMPLES).map(([name, text]) => ({ name, text }))];
  let own: Session["state"] | undefined;
  picker.onchange = () => {
    const chosen = builtIns.find(({ name }) => name === picker.value);
    session.open({ ...(chosen ? initialState(chosen.text) : (own ?? session.state)), view: session.state.view });
    byId("adjust").scrollTop = 0;
  };
  session.onChange(() => {
    const builtIn = builtIns.find(({ text }) => text === session.state.model);
    if (!builtIn) own = session.state;
    const options = builtIns.map(({ name }): [string, string] => [name, name]);
    setOptions(picker, own ? [...options, ["", "your model"]] : options, builtIn?.name ?? "");
  });
}

/** The model's text, its errors, and its way out as a file. */
export function mountSource(session: Session): void {
  let editor: Editor | undefined;
  let requested = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let shown: Pick<Session, "problems"> & { readonly text?: string } = { problems: [] };

  const commit = (): void => editor && session.edit(editor.text());
  const onEdit = (): void => {
    clearTimeout(timer);
    timer = setTimeout(commit, PAUSE_MS);
  };
  const load = async (): Promise<void> => {
    const { createEditor } = await import("./editor.js");
    editor = createEditor(byId("editor"), session.state.model, onEdit);
    editor.mark(session.problems.filter(isInModel));
  };
  const tabs = new Tabs("input-tabs", showTab);
  function showTab(tab: string): void {
    tabs.show(tab);
    document.body.dataset.input = tab;
    if (tab !== "source" || requested) return;
    requested = true;
    load().catch(() => notify("The editor could not be loaded. Reload the page."));
  }

  showTab("knobs");
  // What was typed must count before a click elsewhere shares it, saves it or replaces it.
  byId("editor").addEventListener("focusout", () => queueMicrotask(commit));
  byId("save").onclick = () => download(fileStem(session.outline?.model.name), "yaml", session.state.model);
  session.onChange(() => {
    const { state, problems } = session;
    if (shown.text === state.model && shown.problems === problems) return;
    shown = { text: state.model, problems };
    if (editor && editor.text() !== state.model) editor.replace(state.model);
    editor?.mark(problems.filter(isInModel));
    byId("problems").replaceChildren(
      ...problems.map((problem) => entry(problem, () => isInModel(problem) && editor?.goTo(problem))),
    );
    if (problems.length > 0) showTab("source");
  });
}

/** The others are in one of its tables. */
function isInModel({ file }: Problem): boolean {
  return file === undefined;
}

function entry({ file, line, path, message, hint }: Problem, onclick: () => void): HTMLElement {
  const place = create(
    "b",
    {},
    line === undefined ? (file ?? path ?? "Model") : `${file ? `${file}, line` : "Line"} ${line}`,
  );
  const advice = hint ? [create("small", {}, hint)] : [];
  return create("li", {}, create("button", { type: "button", onclick }, place, ` ${message}`, ...advice));
}

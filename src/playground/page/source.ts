import type { Problem } from "../../errors.js";
import { decodeText } from "../../input/text.js";
import { LIMITS } from "../../model/limits.js";
import { models } from "../../models/index.js";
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
  const builtIns = models();
  let own: Session["state"] | undefined;
  picker.onchange = () => {
    const state = picker.value === "" && own ? own : initialState(models(picker.value).text);
    session.open({ ...state, view: session.state.view });
    byId("adjust").scrollTop = 0;
  };
  session.onChange(() => {
    const builtIn = builtIns.find(({ text }) => text === session.state.model);
    if (!builtIn) own = session.state;
    const options = builtIns.map(({ name }): [string, string] => [name, name]);
    setOptions(picker, own ? [...options, ["", "your model"]] : options, builtIn?.name ?? "");
  });
}

/** The model's text, its errors, and its way in and out as a file. */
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
    editor.mark(session.problems);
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
  mountOpening(session);
  session.onChange(() => {
    const { state, problems } = session;
    if (shown.text === state.model && shown.problems === problems) return;
    shown = { text: state.model, problems };
    if (editor && editor.text() !== state.model) editor.replace(state.model);
    editor?.mark(problems);
    byId("problems").replaceChildren(...problems.map((problem) => entry(problem, () => editor?.goTo(problem))));
    if (problems.length > 0) showTab("source");
  });
}

function entry({ line, path, message, hint }: Problem, onclick: () => void): HTMLElement {
  const place = create("b", {}, line === undefined ? (path ?? "Model") : `Line ${line}`);
  const advice = hint ? [create("small", {}, hint)] : [];
  return create("li", {}, create("button", { type: "button", onclick }, place, ` ${message}`, ...advice));
}

function mountOpening(session: Session): void {
  const chooser = byId<HTMLInputElement>("file");
  byId("open").onclick = () => chooser.click();
  chooser.onchange = async () => {
    const [file] = chooser.files ?? [];
    if (!file) return;
    try {
      if (file.size > LIMITS.modelBytes) throw new Error(`${file.name} is too large to be a model file.`);
      session.open(initialState(decodeText(new Uint8Array(await file.arrayBuffer()), file.name)));
    } catch (error) {
      notify((error as Error).message);
    }
    chooser.value = "";
  };
}

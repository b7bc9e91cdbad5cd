import type { State } from "../state.js";
import { byId, notify } from "./dom.js";
import { mountFiles } from "./files.js";
import { mountKnobs } from "./knobs.js";
import { RunView } from "./run-view.js";
import { Session } from "./session.js";
import { mountSharing } from "./sharing.js";
import { mountPicker, mountSource } from "./source.js";
import { mountSweepForm } from "./sweep-form.js";
import { SweepView } from "./sweep-view.js";
import { Tabs } from "./tabs.js";

const session = new Session();
const views = new Tabs("view-tabs", (view) => session.change({ view: view as State["view"] }));
session.onChange(() => views.show(session.state.view));
byId("notice-close").onclick = () => notify("");

// First, so that the worker is busy while the rest of the page is brought up to date.
new RunView(session);
mountPicker(session);
mountKnobs(session);
mountSource(session);
mountFiles(session);
mountSweepForm(session);
new SweepView(session);
await mountSharing(session);
byId("unstarted").remove();

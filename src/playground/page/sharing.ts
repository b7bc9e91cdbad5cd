import { models } from "../../models/index.js";
import { readLink, writeLink } from "../link.js";
import { initialState, type State } from "../state.js";
import { byId, notify } from "./dom.js";
import type { Session } from "./session.js";

const FIRST_MODEL = "sundarbans";
/** Browsers limit how often a page may rewrite its address. */
const SETTLE_MS = 400;
const THANKS_MS = 2000;

/** Opens the link in the address bar, and from then on keeps the session there, so that a reload loses nothing. */
export async function mountSharing(session: Session): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const record = async (): Promise<void> => history.replaceState(null, "", await writeLink(session.state));

  await openAddress(session);
  addEventListener("hashchange", async () => {
    clearTimeout(timer);
    await openAddress(session);
    clearTimeout(timer);
  });
  session.onChange(() => {
    clearTimeout(timer);
    // A model too large for a link must not leave behind the address of an earlier state.
    timer = setTimeout(() => record().catch(() => history.replaceState(null, "", location.pathname)), SETTLE_MS);
  });
  byId("share").onclick = () => record().then(copyAddress, (error) => notify(sentence(error)));
}

async function openAddress(session: Session): Promise<void> {
  const start = (): void => session.open(initialState(models(FIRST_MODEL).text));
  notify("");
  if (location.hash === "") return start();
  try {
    const state = await readLink(location.hash);
    session.open(state);
    const kept = namesIn(session.state);
    const lost = namesIn(state).filter((name) => !kept.includes(name));
    if (lost.length > 0) notify(`The link's settings for ${lost.join(", ")} do not fit its model, and were left out.`);
  } catch (error) {
    if (!session.state) start();
    notify(`The link was not opened. ${sentence(error as Error)}`);
  }
}

function namesIn({ set, idle }: State): string[] {
  return [...Object.keys(set), ...idle];
}

async function copyAddress(): Promise<void> {
  const button = byId("share");
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = "Copied";
    setTimeout(() => button.replaceChildren("Copy link"), THANKS_MS);
  } catch {
    notify("The browser did not allow copying. The link is in the address bar.");
  }
}

function sentence({ message }: Error): string {
  const [fault, ...advice] = message.split(/\n\s*/);
  return [`${fault.replace(/^this/, "This")}.`, ...advice].join(" ");
}

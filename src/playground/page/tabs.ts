import { byId } from "./dom.js";

/** A tab list whose tabs carry a `value` and name their panel in `aria-controls`. */
export class Tabs {
  private readonly tabs: HTMLButtonElement[];

  constructor(id: string, onChoose: (value: string) => void) {
    this.tabs = [...byId(id).querySelectorAll("button")];
    for (const [i, tab] of this.tabs.entries()) {
      tab.onclick = () => onChoose(tab.value);
      tab.onkeydown = (event) => {
        const place = { ArrowLeft: i - 1, ArrowRight: i + 1, Home: 0, End: -1 }[event.key];
        if (place === undefined) return;
        event.preventDefault();
        const next = this.tabs.at(place % this.tabs.length);
        next?.focus();
        next?.click();
      };
    }
  }

  show(value: string): void {
    for (const tab of this.tabs) {
      const chosen = tab.value === value;
      tab.setAttribute("aria-selected", String(chosen));
      tab.tabIndex = chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls") as string).hidden = !chosen;
    }
  }
}

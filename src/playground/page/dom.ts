// The page is made of nodes and text. No string is ever read as HTML.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

export function setList(list: HTMLElement, items: readonly string[]): void {
  list.replaceChildren(...items.map((item) => create("li", {}, item)));
}

export function setOptions(select: HTMLSelectElement, options: readonly [string, string][], chosen: string): void {
  const present = Array.from(select.options, ({ value, text }) => [value, text]);
  if (JSON.stringify(present) !== JSON.stringify(options)) {
    select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  }
  select.value = chosen;
}

/** Leaves a field that already means this number as it was typed. Otherwise none of its digits is hidden. */
export function setNumber(input: HTMLInputElement, value: number | undefined): void {
  if (input.valueAsNumber !== value) input.value = value === undefined ? "" : shortestNumeral(value);
  input.style.minWidth = `${input.value.length + 2}ch`;
}

function shortestNumeral(value: number): string {
  if (!Number.isFinite(value)) return "";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? value.toExponential().replace("+", "") : String(value);
}

/** Fills a box with a picture from `ecosweep/plot`, drawn to the box's width. */
export function setPicture(box: HTMLElement, width: number, draw: (width: number) => string): void {
  const svg = draw(Math.max(240, Math.min(Math.floor(width), 4000)));
  box.replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
}

export function onWidthChange(node: HTMLElement, action: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    if (node.clientWidth === width) return;
    width = node.clientWidth;
    requestAnimationFrame(action);
  }).observe(node);
}

const TYPES = { csv: "text/csv", svg: "image/svg+xml", yaml: "application/yaml" } as const;

export function fileStem(modelName = ""): string {
  return (
    modelName
      .replace(/[^\p{L}\p{N}_]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60) || "model"
  );
}

export function download(stem: string, extension: keyof typeof TYPES, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type: TYPES[extension] }));
  create("a", { href, download: `${stem}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function notify(message: string): void {
  byId("notice-text").textContent = message;
  byId("notice").hidden = message === "";
}

import { expect } from "vitest";

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'", "#x27": "'" };
const decoded = (text) => text.replace(/&(\w+|#\w+);/g, (_, name) => ENTITIES[name]);

/** A strict reader of the XML that pictures are written in. Every element is listed, with its offset on the page. */
export function readSvg(svg) {
  const elements = [];
  const open = [{ tag: "", text: "", attributes: {}, x: 0, y: 0 }];
  let read = 0;
  for (const [token, closing, tag, attributeText, empty] of svg.matchAll(
    /<(\/?)([a-z]+)((?: [\w-]+="[^"<]*")*)(\/?)>|(?:[^<&\p{Cc}\p{Cs}]|\n|&(?:amp|lt|gt|quot|#39);)+/guy,
  )) {
    read += token.length;
    const parent = open.at(-1);
    if (!tag) (parent.tag === "tspan" ? open.at(-2) : parent).text += decoded(token);
    else if (closing) expect(open.pop().tag).toBe(tag);
    else {
      const own = Object.fromEntries(
        [...attributeText.matchAll(/ ([\w-]+)="([^"]*)"/g)].map(([, key, value]) => [key, decoded(value)]),
      );
      const [, dx = 0, dy = 0] = /translate\((.*?),(.*?)\)/.exec(own.transform ?? "") ?? [];
      const element = {
        tag,
        text: "",
        attributes: { ...parent.attributes, ...own },
        x: parent.x + Number(dx),
        y: parent.y + Number(dy),
      };
      elements.push(element);
      if (!empty) open.push(element);
    }
  }
  expect([read, open.length]).toEqual([svg.length, 1]);
  expect(elements[0].attributes.xmlns).toBe("http://www.w3.org/2000/svg");
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  const all = (tag, label) =>
    elements.filter((each) => each.tag === tag && (!label || each.attributes["aria-label"] === label));
  return { elements, all, texts: all("text").map(({ text }) => text) };
}

/** Of a picture with one panel: turns a place on the page into values, by its tick marks and their labels. */
export function axesOf({ all }) {
  const reader = (axis) => {
    const places = all("path", `${axis}-axis tick`).map((tick) => tick[axis]);
    const values = all("text", `${axis}-axis tick label`).map(({ text }) => Number(text.replace("−", "-")));
    return (place) => values[0] + ((place - places[0]) * (values.at(-1) - values[0])) / (places.at(-1) - places[0]);
  };
  const [x, y] = [reader("x"), reader("y")];
  return {
    x,
    y,
    pointsOf: (path) =>
      [...path.attributes.d.matchAll(/[ML]([-\d.]+),([-\d.]+)/g)].map(([, a, b]) => [
        x(path.x + Number(a)),
        y(path.y + Number(b)),
      ]),
  };
}

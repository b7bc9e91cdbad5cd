import { InputError } from "../errors.js";
import { checkModel } from "../model/check.js";
import { overLimit } from "../model/limits.js";
import { checkOptionNames } from "../model/options.js";
import type { CheckedModel, Model, Overrides } from "../model/types.js";
import { simulate } from "../simulation/simulate.js";
import { type Influence, influences } from "./influence.js";
import { legend } from "./legend.js";
import { symbol } from "./naming.js";
import { BLUE, GREY, INK, VERMILION } from "./style.js";
import { element, moved, picture, type SvgElement } from "./svg.js";
import { shortened, textElement, textWidth } from "./text.js";

interface Box {
  readonly name: string;
  readonly control: boolean;
  readonly x: number;
  readonly y: number;
  /** Half of the width. */
  readonly half: number;
}

type Point = readonly [number, number];

const MOST_BOXES = 16;
const WIDTH = 720;
const HALF_HEIGHT = 14;
const WIDEST_LABEL = 90;
// The heads differ too, for printing in grey.
const SIGNS = {
  raises: { colour: BLUE, head: "M0,0L-9,4V-4z", label: "raises the rate (arrow)" },
  lowers: { colour: VERMILION, head: "M0,-6h-2.5v12h2.5z", label: "lowers it (bar)" },
  mixed: { colour: GREY, head: "M0,0L-6,4.5L-12,0L-6,-4.5z", label: "either, or neither (diamond)" },
};

/** Which state or control acts on which state, with the signs met along the run with the controls idle. */
export function plotInfluences(model: Model, options: { readonly set?: Overrides } = {}): string {
  checkOptionNames(options, ["set"]);
  const checked = checkModel(model);
  if (!fitsDiagram(checked)) throw new InputError(overLimit("states and controls for a diagram", MOST_BOXES));
  return drawDiagram(checked, influences(checked, options.set, [simulate(model, options)]));
}

export function fitsDiagram({ states, controls }: CheckedModel): boolean {
  return states.length + controls.length <= MOST_BOXES;
}

/** States around a ring, and controls in a column to its left. */
function layOut({ states, controls }: CheckedModel): Box[] {
  const radius = states.length === 1 ? 0 : Math.min(30 + 18 * states.length, 220);
  const height = Math.max(2 * radius + 50, 46 * controls.length + 20);
  const centre = controls.length > 0 ? 440 : WIDTH / 2;
  const box = (name: string, control: boolean, x: number, y: number): Box => {
    const half = Math.max(HALF_HEIGHT + 4, Math.min(textWidth(symbol(name), 13), WIDEST_LABEL) / 2 + 10);
    return { name, control, x, y, half };
  };
  return [
    ...states.map(({ name }, i) => {
      const angle = (2 * Math.PI * i) / states.length;
      return box(
        name,
        false,
        centre + Math.min(1.5 * radius, 215) * Math.sin(angle),
        height / 2 - radius * Math.cos(angle),
      );
    }),
    ...controls.map(({ name }, i) =>
      box(name, true, states.length <= 2 ? 240 : 70, (height * (i + 0.5)) / controls.length),
    ),
  ];
}

export function drawDiagram(model: CheckedModel, links: readonly Influence[]): string {
  const all = layOut(model);
  const boxes = new Map(all.map((box) => [box.name, box]));
  const bottom = Math.max(...all.map(({ y }) => y)) + 30;
  const key = legend(
    [
      ...Object.entries(SIGNS).flatMap(([sign, style]) => (links.some((link) => link.sign === sign) ? style : [])),
      ...(links.some(({ delayed }) => delayed) ? [{ label: "after a delay", colour: INK, dash: "5 3" }] : []),
      ...(model.controls.length > 0
        ? [{ label: "control", colour: INK, symbol: "square", hollow: true } as const]
        : []),
    ],
    WIDTH - 40,
  );
  const edges = links.map((link) => edge(link, boxes.get(link.from) as Box, boxes.get(link.to) as Box, all));
  const nodes = [...edges, ...all.map(drawBox), moved(20, bottom, key.node)];
  return picture(WIDTH, Math.round(bottom + key.height + 6), "Which state or control acts on which state", nodes);
}

function drawBox({ name, control, x, y, half }: Box): SvgElement {
  const outline = { x: -half, y: -HALF_HEIGHT, width: 2 * half, height: 2 * HALF_HEIGHT, stroke: INK };
  return moved(
    x,
    y,
    element("rect", { ...outline, rx: control ? 0 : HALF_HEIGHT, fill: control ? "#fff" : "#eef2f5" }),
    textElement({ y: 4.5, "text-anchor": "middle" }, shortened(symbol(name), WIDEST_LABEL, 13), 13),
  );
}

/** An arc that bends to its own left, which parts it from the one that returns, and further if a box is in the way. */
function edge({ sign, delayed }: Influence, from: Box, to: Box, boxes: readonly Box[]): SvgElement {
  const within = (box: Box, [x, y]: Point, gap: number): boolean =>
    Math.abs(x - box.x) < box.half + gap && Math.abs(y - box.y) < HALF_HEIGHT + gap;
  const others = boxes.filter((box) => box !== from && box !== to);
  const arcs = [from.control ? 0 : 22, 60, -60, 100, -100].map((bend) => arc(from, to, bend + (delayed ? 26 : 0)));
  const clear = arcs.find((points) => points.every((point) => others.every((box) => !within(box, point, 5))));
  const points = (clear ?? arcs[0]).filter((point) => !within(from, point, 0) && !within(to, point, 3));
  if (points.length < 2) return element("g", {});
  const [before, tip] = points.slice(-2);
  const angle = (Math.atan2(tip[1] - before[1], tip[0] - before[0]) * 180) / Math.PI;
  const { colour, head } = SIGNS[sign];
  const d = `M${points
    .slice(0, -1)
    .filter((_, i, rest) => i % 4 === 0 || i === rest.length - 1)
    .join("L")}`;
  return element(
    "g",
    { "aria-label": `${from.name} ${sign === "mixed" ? "acts on" : sign} ${to.name}` },
    element("path", {
      d,
      fill: "none",
      stroke: colour,
      "stroke-width": from.control ? 1 : 1.5,
      "stroke-dasharray": delayed ? "5 3" : undefined,
    }),
    element("path", { d: head, fill: colour, transform: `translate(${tip}) rotate(${angle})` }),
  );
}

/** Points two pixels apart on a parabola. */
function arc(from: Box, to: Box, bend: number): Point[] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  const count = Math.ceil(length / 2);
  return Array.from({ length: count + 1 }, (_, i) => {
    const share = i / count;
    const aside = (2 * share * (1 - share) * bend) / length;
    return [from.x + share * dx + aside * dy, from.y + share * dy - aside * dx];
  });
}

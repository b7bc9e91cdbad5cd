import type * as Plot from "@observablehq/plot";
import type { Axis } from "./axis.js";
import { element } from "./svg.js";

const SPACING = 30;
const LENGTH = 13;

type Rate = (x: number, y: number) => number;

/** The direction of a flow as arrows of one length. It is found in pixels, since the two axes differ in scale. */
export function arrows(x: Axis, y: Axis, xRate: Rate, yRate: Rate): Plot.RenderFunction {
  return (_, scales) => {
    const [[left, right], [bottom, top]] = [
      x.domain.map((end) => scales.x?.(end)),
      y.domain.map((end) => scales.y?.(end)),
    ];
    const [xSpan, ySpan] = [x.domain[1] - x.domain[0], y.domain[1] - y.domain[0]];
    const shares = (pixels: number): number[] => {
      const count = Math.max(2, Math.round(pixels / SPACING));
      return Array.from({ length: count }, (_, i) => (i + 0.5) / count);
    };
    let d = "";
    for (const across of shares(right - left)) {
      for (const up of shares(bottom - top)) {
        const point = [x.domain[0] + across * xSpan, y.domain[0] + up * ySpan] as const;
        const [dx, dy] = [(xRate(...point) / xSpan) * (right - left), (yRate(...point) / ySpan) * (top - bottom)];
        const speed = Math.hypot(dx, dy);
        if (speed > 0 && speed < Infinity) {
          d += arrow(left + across * (right - left), bottom + up * (top - bottom), dx / speed, dy / speed);
        }
      }
    }
    return element("path", { "aria-label": "flow", d, fill: "none", stroke: "#aaa" }) as unknown as SVGElement;
  };
}

function arrow(x: number, y: number, cos: number, sin: number): string {
  const at = (along: number, aside: number): string =>
    `${(x + along * cos - aside * sin).toFixed(1)},${(y + along * sin + aside * cos).toFixed(1)}`;
  const tip = LENGTH / 2;
  return `M${at(-tip, 0)}L${at(tip, 0)}M${at(tip - 4, 2.3)}L${at(tip, 0)}L${at(tip - 4, -2.3)}`;
}

/**
 * The few DOM calls that Observable Plot makes, over plain objects. Node and Web Workers have no DOM, and a page
 * uses this one too, so that a picture is drawn the same way in each. The text may still differ: Plot moves lines by
 * half a pixel, to sharpen them, on a page with a low-density screen.
 */
const NAMESPACE = "http://www.w3.org/2000/svg";

export type Attributes = Readonly<Record<string, string | number | undefined>>;

export class SvgElement {
  readonly namespaceURI = NAMESPACE;
  readonly attributes = new Map<string, string>();
  children: (SvgElement | string)[] = [];

  constructor(readonly tagName: string) {}

  get ownerDocument(): typeof svgDocument {
    return svgDocument;
  }

  set textContent(text: string) {
    this.children = [String(text)];
  }

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(name, String(value));
  }

  removeAttribute(name: string): void {
    this.attributes.delete(name);
  }

  appendChild(child: SvgElement): SvgElement {
    this.children.push(child);
    return child;
  }

  insertBefore(child: SvgElement, next: SvgElement | null): SvgElement {
    this.children.splice(next ? this.children.indexOf(next) : this.children.length, 0, child);
    return child;
  }

  querySelectorAll(): SvgElement[] {
    return [];
  }

  toString(): string {
    let head = this.tagName;
    for (const [name, value] of this.attributes)
      head += ` ${name}="${GEOMETRY.test(name) ? rounded(value) : escapeXml(value)}"`;
    const body = this.children.map((child) => (typeof child === "string" ? escapeXml(child) : child)).join("");
    return body ? `<${head}>${body}</${this.tagName}>` : `<${head}/>`;
  }
}

export const svgDocument = {
  createElementNS: (_: string, tagName: string): SvgElement => new SvgElement(tagName),
  get documentElement(): SvgElement {
    return new SvgElement("svg");
  },
};

export function element(tagName: string, attributes: Attributes, ...children: (SvgElement | string)[]): SvgElement {
  const node = new SvgElement(tagName);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  node.children = children;
  return node;
}

export function moved(x: number, y: number, ...children: SvgElement[]): SvgElement {
  return element("g", { transform: `translate(${x},${y})` }, ...children);
}

/** A whole picture, which uses no style sheet, script or id, so that any number of them can share a page. */
export function picture(width: number, height: number, description: string, children: SvgElement[]): string {
  const attributes = {
    xmlns: NAMESPACE,
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    color: "#222",
    fill: "currentColor",
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": 12,
  };
  const background = element("rect", { width, height, fill: "#fff" });
  return `${element("svg", attributes, element("title", {}, description), background, ...children)}\n`;
}

/** Safe in XML and HTML, as content or in a quoted attribute. Characters that XML forbids are replaced. */
export function escapeXml(text: string): string {
  return text
    .replace(/[&<>"']/g, (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[sign] ?? "&#39;")
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");
}

const GEOMETRY = /^(d|transform|c?[xy][12]?|width|height)$/;

/** A hundredth of a pixel is fine enough, and keeps files small. */
function rounded(geometry: string): string {
  return geometry.replace(/-?[\d.]+e-\d+/g, "0").replace(/(\.\d\d)\d+/g, "$1");
}

import { VERSION } from "../../generated/version.js";
import { type Content, html, Markup } from "./html.js";

export interface Chapter {
  readonly title: string;
  readonly body: Content;
}

const STYLE = `
:root { color-scheme: light; }
body { max-width: 45rem; margin: 2rem auto; padding: 0 1rem; color: #222; background: #fff;
  font: 15px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.8rem; margin-bottom: 0.4rem; }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #bbb; }
h3 { font-size: 1rem; margin: 1.4rem 0 0.4rem; }
h2, h3, h2 + p, h3 + p { break-after: avoid; }
p { margin: 0.5rem 0; }
a { color: #0072b2; }
nav ol { columns: 2; }
figure { margin: 1rem 0; }
figcaption { font-size: 0.85rem; color: #555; }
svg { display: block; max-width: 100%; height: auto; }
figure, tr, .equation > div, .warning { break-inside: avoid; }
.wide { overflow: auto hidden; }
table { border-collapse: collapse; margin: 0.6rem 0; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.55rem; text-align: left; vertical-align: baseline; border-bottom: 1px solid #e2e2e2; }
th { border-bottom-color: #777; }
.number { text-align: right; white-space: nowrap; }
.values { columns: 10rem; margin: 0.5rem 0; padding: 0; list-style: none; }
.values li { break-inside: avoid; padding: 0.1rem 0; }
.equation { padding: 0.25rem 0 0.25rem 1rem; }
.equation > div { padding: 0.15rem 0; }
.more { margin-left: 2.5rem; }
.warning { border-left: 3px solid #d55e00; padding-left: 0.6rem; }
.source, footer { font-size: 0.85rem; color: #555; }
footer { margin-top: 2rem; }
sub, sup { line-height: 0; }
.absent { color: #555; }
math { font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", "Noto Sans Math", math, serif; font-size: 1.05em; }
mtd { padding: 0.1em 0.5em; }
.tml-left { text-align: left; text-align: -webkit-left; }
pre { padding: 0.6rem; background: #f4f4f4; font-size: 0.78rem; white-space: pre-wrap; }
@page { margin: 18mm; }
@media print {
  body { max-width: none; margin: 0; padding: 0; font-size: 10pt; }
  nav { display: none; }
  pre { font-size: 6.5pt; }
  .wide { overflow: visible; }
}
`;

/** One file that loads nothing and runs nothing; its policy says so too. */
export function page(title: string, opening: Content, chapters: readonly Chapter[]): string {
  const id = ({ title }: Chapter): string => title.toLowerCase().replaceAll(" ", "-");
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="ecosweep ${VERSION}">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${opening}
<nav aria-label="Contents"><ol>${chapters.map((each) => html`<li><a href="#${id(each)}">${each.title}</a></li>`)}</ol></nav>
${chapters.map((each, i) => html`<section id="${id(each)}">\n<h2>${i + 1}. ${each.title}</h2>\n${each.body}</section>\n`)}<footer>Computed with ecosweep ${VERSION}.</footer>
</body>
</html>
`.source;
}

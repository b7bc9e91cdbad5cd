import { describe, expect, test } from "vitest";
import { parseNumber } from "../../src/input/number.js";
import { parseTable } from "../../src/input/table.js";
import { refusal } from "../model/support.js";

const KNOWN = ["r", "K", "price", "beta", "e", "E", "time.end", "__proto__"];
const read = (content) => parseTable(content, KNOWN, "t.csv");
const numbers = (content) => Object.entries(read(content).columns).map(([name, values]) => [name, ...values]);
const CLEAN = "r,K\n0.5,1200\n-1.25,3e-2\n";

describe("the same table, as it arrives", () => {
  test.each([
    ["clean", CLEAN],
    ["no last line end", CLEAN.trim()],
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 with tabs", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["decimal commas", "r;K\n0,5;1200\n-1,25;3,0E-02\n"],
    ["decimal commas with tabs", "r\tK\n0,5\t1 200\n−1,25\t0,03\n"],
    ["quoted decimal commas", 'r,K\n"0,5",1200\n"-1,25","0,03"\n'],
    ["grouped thousands", 'r,K\n0.5,"1,200"\n-1.25,0.03\n'],
    ["German thousands", "r;K\n0,5;1.200,00\n-1,25;0,03\n"],
    ["quotes and padding", '"r", "K"\n 0.5 , "1200"\n-1.25,\u00a00.03\n'],
    ["empty rows and columns", "\n,r,K,\n,,,\n,0.5,1200,\n\n,-1.25,0.03,\n,,,\n"],
    ["a title", `Trials of r, K\n"June 2021\n\n${CLEAN}`],
    ["a title with a number", `Trial,7\n${CLEAN}`],
    ["Excel's sep line", "sep=;\nr;K\n0.5;1200\n-1.25;0.03"],
    ["comments", "# made by hand\nr,K\n0.5,1200\n# dry, year\n-1.25,0.03"],
    ["another case", CLEAN.replace("r,K", "R,k")],
    ["fractions", "r,K\n1/2,1200\n-5/4,3/100"],
    ["labels", 'site,r,K\n"a, ""b""\nc",0.5,1200\nK,-1.25,0.03'],
    ["R's row names", '"","r","K"\n"1",0.5,1200\n"2",-1.25,0.03'],
  ])("%s", (_, content) => {
    expect(numbers(content)).toEqual([
      ["r", 0.5, -1.25],
      ["K", 1200, 0.03],
    ]);
  });
});

test.each([
  ["r\n0,5\n1,125", ["r", 0.5, 1.125]],
  ["r\n1.125", ["r", 1.125]],
  ["r;K\n1,125;1", ["r", 1.125]],
  ["β\n1", ["beta", 1]],
  ["E\n1", ["E", 1]],
  ["__proto__\n1", ["__proto__", 1]],
])("%j", (content, first) => expect(numbers(content)[0]).toEqual(first));

test("labels are kept as text, and whatever is left out is told", () => {
  const table = read(Buffer.from("Plan\n,site,r,note\n0,\xe9t\xe9,1,dry\n1,=A1,2,", "latin1"));
  expect(table).toMatchObject({ labels: ["été", "=A1"], rows: 2 });
  expect(table.warnings.join("\n")).toMatch(/Windows-1252\n.*title: "Plan"\n.*"" is left out.*\n.*"note" is left out/);
});

test.each([
  ["r,K\n1,\n2,abc\nNaN,1\n3", ["2:3 missing", "3:3 bad-value", "4:1 bad-value", "5:2 missing"]],
  ['site,r\n"a\nb",1\n"c,d",5%', ["4:7 bad-value"]],
  ["r,prise\n1,2", ["1:3 unknown-name"]],
  ["rate;prise\n1;2", ["1:1 unknown-name", "1:6 unknown-name"]],
  ["r,prise\n1,NA\n1,NA\n1,2", ["1:3 unknown-name"]],
  ["r,prise\n1,5%", ["1:3 unknown-name"]],
  ["r,R\n1,2", ["1:3 duplicate"]],
  ["r,K\n0,5,100", ["2:5 bad-row"]],
  ["r,K,\n0,5,100", ["2:5 bad-row"]],
  ["r,,K\n0,5,100", ["1:3 unknown-name"]],
  ["r\tK\n1\t1,200", ["2:3 ambiguous"]],
  ["r;K\n0,5;1.200", ["2:5 ambiguous"]],
  ['r,K\n"1,2', ["2:1 syntax"]],
  ["1,2\nr,K\n3,4", ["1:1 bad-row"]],
  ["r,K\n", ["1:1 missing"]],
  ["site\nhere", ["1:1 unknown-name"]],
])("%j is refused at the right places", (content, places) => {
  const { problems } = refusal(() => read(content));
  expect(problems.map(({ line, column, code }) => `${line}:${column} ${code}`)).toEqual(places);
});

test("a heading that fits two names, or no heading at all, is refused", () => {
  expect(refusal(() => parseTable("aB\n1", ["ab", "AB"])).message).toContain("could be ab or AB");
  expect(refusal(() => read("1,2\n3,4")).message).toContain("t.csv: the table has no header");
});

test("a number on the command line may be arithmetic, and nothing else", () => {
  expect(["1/365", "−2", "1e-6", "2^10", "10⁻²"].map((text) => parseNumber(text, "x"))).toEqual([
    1 / 365,
    -2,
    1e-6,
    1024,
    0.01,
  ]);
  for (const text of ["", " ", "1,5", "1.2.3", "0x10", "Infinity", "1/0", "x", "t", "2 3"]) {
    expect(refusal(() => parseNumber(text, "--x")).message).toContain("--x: expected a finite number");
  }
});

describe("statistics at the foot", () => {
  const DATA = "site,r,K\nnorth,0.2,100\nsouth,0.3,150\nlake,0.5,200\n";

  test.each([
    ["Total,1,450", /"Total" sums up .* it is left out/],
    ["SUM:,1.0,450", /left out/],
    ["Grand total,0.33,450", /left out/],
    ["Mean,0.333,150\nSD,0.153,50\nTotal,1,450", /the last 3 rows are left out/],
  ])("%j is left out, with a warning", (foot, warning) => {
    expect(read(DATA + foot)).toEqual({ ...read(DATA), warnings: [expect.stringMatching(warning)] });
  });

  test("a mean could be a scenario, so it is refused", () => {
    const { problems } = refusal(() => read(`${DATA}Average,0.33,150\nSD,0.15,50`));
    expect(problems).toMatchObject([{ code: "ambiguous", line: 5 }]);
  });

  test("a total that is no sum is a scenario, with a warning", () => {
    const { labels, warnings } = read("closure,r\nnone,0\npartial,0.5\ntotal,1");
    expect([labels.length, warnings]).toEqual([3, [expect.stringContaining("read like any other")]]);
  });

  test.each(["case,r\nmin,1\nmean,2\nmax,3", "case,r\nlow,1\nmean,2\nhigh,3"])("%j has no foot", (text) => {
    expect(read(text)).toMatchObject({ rows: 3, warnings: [] });
  });
});

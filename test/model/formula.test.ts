import { describe, expect, test } from "vitest";
import { checkModel } from "../../src/model/check.js";
import { parseFormula, parseMeasure } from "../../src/model/formula.js";
import { logistic, refusal, written } from "./support.js";

const withNames = (...names) =>
  checkModel(logistic({ parameters: Object.fromEntries(["r", "K", ...names].map((name) => [name, 1])) }));
const model = withNames("a", "b", "n", "x1", "k_2", "alpha", "mu", "β", "Delta");
const read = (text, scope = model) => written(parseFormula(scope, text, "f"));
const problems = (text) => refusal(() => read(text)).problems;

describe("grammar", () => {
  test.each([
    ["-X^2", "(-(X^2))"],
    ["a^b^2", "(a^(b^2))"],
    ["a^-b^2", "(a^(-(b^2)))"],
    ["a^-b*X", "((a^(-b))*X)"],
    ["a - b - X", "((a-b)-X)"],
    ["a/b/X", "((a/b)/X)"],
    ["a/b*X", "((a/b)*X)"],
    ["a + b*-X", "(a+(b*(-X)))"],
    ["+a", "a"],
    [".5 + 2. + 1.5E+3", "((0.5+2)+1500)"],
    ["min(a, b, t)*pi", "(min(a,b,t)*π)"],
    ["if(a + 1 <= b, X, 0)", "if((a+1)<=b,X,0)"],
    ["delay(X, 2*a)", "delay(X,(2*a))"],
  ])("%s", (text, tree) => expect(read(text)).toBe(tree));

  test("names that mean something elsewhere are ordinary", () => {
    const names = [
      "e",
      "E",
      "I",
      "gamma",
      "lambda",
      "constructor",
      "__proto__",
      "toString",
      "pi",
      "é",
      "魚",
      "ln",
      "max",
    ];
    const scope = withNames(...names);
    for (const name of names) expect(parseFormula(scope, name, "f")).toEqual({ kind: "name", name });
    expect(read("max(max, π)", scope)).toBe("max(max,pi)");
    expect(problems("constructor")[0].code).toBe("unknown-name");
  });
});

describe("pasted equations", () => {
  test.each([
    ["a − b – X", "a - b - X"],
    ["r·X × a ⋅ b ∗ K ÷ 2", "r*X*a*b*K/2"],
    ["−X² + X⁻¹ + X¹⁰ + Xⁿ⁺¹", "-X^2 + X^-1 + X^10 + X^(n + 1)"],
    ["(a + b)³*x₁²", "(a + b)^3*x1^2"],
    ["4.8×10⁻⁵ + 1e−3", "4.8*10^-5 + 0.001"],
    ["α*µ*μ*beta*Δ", "alpha*mu*mu*β*Delta"],
    ["x₁ + k₂", "x1 + k_2"],
    ["𝑟*𝑋*𝛼", "r*X*alpha"],
    ["a\u00a0+\u2009b\u200b", "a + b"],
    ["X**2**a", "X^2^a"],
    ["a.*X./b.^2 + 2.*X + 2.^x1.*b;", "a*X/b^2 + 2*X + 2^x1*b"],
    ["a + ...\n b + \\\n X", "a + b + X"],
    ["ln(X) + np.exp(X) + math.pi + √(X)", "log(X) + exp(X) + pi + sqrt(X)"],
    ["ifelse(a ≥ b, pmin(a, b), power(a, b))", "if(a >= b, min(a, b), pow(a, b))"],
    ["if(a ~= b, 1, if(a == b, 2, 3))", "if(a != b, 1, if(a = b, 2, 3))"],
    ["r*[1 - X^{a}]", "r*(1 - X^a)"],
    ["ｒ＊（Ｘ－２）", "r*(X - 2)"],
  ])("%s", (pasted, typed) => expect(read(pasted)).toBe(read(typed)));

  test("a declared spelling wins, and one that fits two names is refused", () => {
    expect(read("α + alpha", withNames("α", "alpha"))).toBe("(α+alpha)");
    expect(refusal(() => read("α₁", withNames("alpha1", "alpha_1"))).problems[0].code).toBe("unknown-name");
    expect(read("Xⁿ", withNames("Xn", "n"))).toBe("(X^n)");
    expect(problems("k2")[0].hint).toContain('"k_2"');
  });

  test("a middle dot between digits is never quietly taken for either meaning", () => {
    expect(problems("0·5*X")[0].hint).toContain("point");
    expect(checkModel(logistic({ equations: { X: "2·5*r*K" } })).warnings[0]).toContain("2·5 is read as a product");
    expect(checkModel(logistic({ equations: { X: "2·10⁻³*r*K" } })).warnings).toEqual([]);
  });
});

describe("errors", () => {
  test.each([
    ["r X", "implied-product", 3, "r*X"],
    ["r(1 - X)", "implied-product", 2, "r*(1 - X)"],
    ["2X", "implied-product", 2, "2*X"],
    ["X²a", "implied-product", 3, "*a"],
    ["X(t - a)", "implied-product", 2, "delay(X, lag)"],
    ["X(t)", "implied-product", 2, "For its value now write X,"],
    ["a + rX", "unknown-name", 5, "r*X"],
    ["rX(1 - X)", "unknown-name", 1, "r*X*("],
    ["X2", "unknown-name", 1, "X^2"],
    ["alhpa", "unknown-name", 1, '"alpha"'],
    ["X/k", "unknown-name", 3, '"K"'],
    ["e^X", "unknown-name", 1, "exp(x)"],
    ["sqr(X)", "unknown-name", 1, "sqrt"],
    ["log(X, 2)", "bad-call", 1, "log(x)"],
    ["max(X)", "bad-call", 1, "max(x, y"],
    ["if(a < b, 1)", "bad-call", 1, "if(a < b, x, y)"],
    ["delay(r, 1)", "bad-call", 7, "only a state or a control"],
    ["delay(X + 1, 1)", "bad-call", 7, "only a state or a control"],
    ["delay(X, X)", "out-of-reach", 10, "only parameters"],
    ["delay(X, t)", "out-of-reach", 10, "only parameters"],
    ["a*(b + X", "syntax", 3, "never closed"],
    ["(a]", "syntax", 3, 'expected ")"'],
    ["a +", "syntax", 4, "the end"],
    ["0,5", "syntax", 2, "point"],
    ["a; b", "syntax", 2, '";"'],
    ["a < b", "syntax", 3, "if("],
    ["1e999", "bad-value", 1, "too large"],
  ])("%s", (text, code, column, advice) => {
    const error = refusal(() => read(text));
    expect(error.problems).toMatchObject([{ code, column, source: text }]);
    expect(error.message).toContain(advice);
  });

  test("all the wrong names of one expression are listed", () => {
    expect(problems("q + r w").map(({ column }) => column)).toEqual([1, 7, 7]);
  });

  test("an expression of time alone refuses states", () => {
    expect(written(parseFormula(model, "r*t", "f", "time"))).toBe("(r*t)");
    expect(refusal(() => parseFormula(model, "X", "f", "time")).problems[0].code).toBe("out-of-reach");
  });
});

describe("measures", () => {
  test.each([
    ["final(X)", "final", "X", undefined],
    ["minimum(X)", "minimum", "X", undefined],
    ["maximum(X + a)", "maximum", "(X+a)", undefined],
    ["mean(X, 50)", "mean", "X", "50"],
    ["integral(max(a, X), K/2)", "integral", "max(a,X)", "(K/2)"],
  ])("%s", (text, ...expected) => {
    const { reduction, of, from } = parseMeasure(model, text, "m");
    expect([reduction, written(of), from && written(from)]).toEqual(expected);
  });

  test.each([
    ["max(X)", '"maximum"'],
    ["X", "final(X)"],
    ["final(X) + final(X)", "inside final()"],
    ["maximum(X)/minimum(X)", "measure each part"],
    ["mean(X, X)", "only parameters"],
    [3, "a measure"],
  ])("refuses %s", (text, advice) => expect(refusal(() => parseMeasure(model, text, "m")).message).toContain(advice));
});

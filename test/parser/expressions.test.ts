import { describe, expect, test } from "vitest";
import { textOf } from "../../src/diagnostics/span.js";
import { parseExpression } from "../../src/parser/parse.js";
import { show } from "./show.js";

function reads(cases: [string, string][]) {
  test.each(cases)("%j", (text, tree) => {
    const { expression, diagnostics } = parseExpression({ text });
    expect(diagnostics).toEqual([]);
    expect(show(expression!)).toBe(tree);
  });
}

describe("precedence", () => {
  reads([
    ["1/2 x'Qx", "{1/2·x'·Qx}"],
    ["2000 sum(x)", "{2000·sum(x)}"],
    ["0.1u[t]^2", "{0.1·{u[t]^2}}"],
    ["w'psd(C)w", "{w'·psd(C)·w}"],
    ["a - b + c", "{a - b + c}"],
    ["-a b + c", "{{-{a·b}} + c}"],
    ["+a - -b", "{a - {-b}}"],
    ["a * -b c", "{a*{-b}·c}"],
    ["x^-1", "{x^{-1}}"],
    ["x^2y", "{{x^2}·y}"],
    ["-x^2", "{-{x^2}}"],
    ["x'^2", "{x'^2}"],
    ["x.^2'y", "{{x.^2}'·y}"],
    ["2^3^2", "{2^{3^2}}"],
    ["2^-x^2", "{2^{-{x^2}}}"],
    ["x^p[i]", "{x^p[i]}"],
    ["x**2", "{x^2}"],
    ["x^T y", "{{x^T}·y}"],
    ["a ./ b .* c", "{a./b.*c}"],
    ["Q (x - a)", "Q({x - a})"],
  ]);
});

describe("numbers, names and text", () => {
  reads([
    ["2.*x", "{2.*x}"],
    ["2.^x", "{2.^x}"],
    [".5 + 5. + 1e-3 + 1E+2", "{0.5 + 5 + 0.001 + 100}"],
    ["2e'x", "{2·e'·x}"],
    ["__proto__ constructor", "{__proto__·constructor}"],
    ["${2}x + ${10}", "{{${2}·x} + ${10}}"],
    ['w["A # B"]', 'w["A # B"]'],
    ['"C:\\new\\"', '"C:\\new\\"'],
    ["w[“AAPL”]", 'w["AAPL"]'],
    ["data from to in subject and or not s t", "{data·from·to·in·subject·and·or·not·s·t}"],
  ]);
});

describe("norms", () => {
  reads([
    ["2||x||", "{2·norm2<x>}"],
    ["||x|| ||y||", "{norm2<x>·norm2<y>}"],
    ["||x||||y||", "{norm2<x>·norm2<y>}"],
    ["||x||y", "{norm2<x>·y}"],
    ["|| ||x|| - 1 ||", "norm2<{norm2<x> - 1}>"],
    ["|| a||x|| - 1 ||", "norm2<{{a·norm2<x>} - 1}>"],
    ["||2||x|| - 1||", "norm2<{{2·norm2<x>} - 1}>"],
    ["||a (2||x||)||", "norm2<a({2·norm2<x>})>"],
    ["||-x||_1 - ||y||_inf", "{norm1<{-x}> - normInfinity<y>}"],
    ["||x||_2^2", "{norm2<x>^2}"],
    ["||x||_{1} + ||x||_1.5", "{norm1<x> + norm1.5<x>}"],
    ["‖x‖₂² + ‖x‖_∞ + ∥x∥₁", "{{norm2<x>^2} + normInfinity<x> + norm1<x>}"],
  ]);
});

describe("square brackets", () => {
  reads([
    ["x[2..n-1]", "x[2..{n - 1}]"],
    ["A[:, j]'A[i, :]", "{A[:, j]'·A[i, :]}"],
    ["(A x)[1] + [1, 2][2]", "{({A·x})[1] + list<1, 2>[2]}"],
    ["x[i -1]", "x[{i - 1}]"],
    ["Q [1; 2]", "{Q·grid<1; 2>}"],
    ["2[1, 2]", "{2·list<1, 2>}"],
    ["c'[1, 2]", "{c'·list<1, 2>}"],
    ["[3 4]x", "{grid<3, 4>·x}"],
    ["[1 2][3; 4]", "{grid<1, 2>·grid<3; 4>}"],
    ["[]", "list<>"],
    ["[1 -2]", "grid<1, {-2}>"],
    ["[1 - 2]", "list<{1 - 2}>"],
    ["[1, -2,]", "list<1, {-2}>"],
    ["[2x]", "list<{2·x}>"],
    ["[2 * x 3]", "grid<{2*x}, 3>"],
    ["[A' b]", "grid<A', b>"],
    ["[a (b) f(c d)]", "grid<a, (b), f({c·d})>"],
    ["[x [1] x[1]]", "grid<x, list<1>, x[1]>"],
    ["[||x|| ||y||]", "grid<norm2<x>, norm2<y>>"],
    ["[1, 2; 3, 4;]", "grid<1, 2; 3, 4>"],
    ["[\n 1 2 # first\n\n -3 4\n]", "grid<1, 2; {-3}, 4>"],
    ["[1 2;\n 3 4]", "grid<1, 2; 3, 4>"],
    ["[\n1, 2,\n3 +\n4\n]", "list<1, 2, {3 + 4}>"],
    ["[[1, 2],\n [3, 4]]", "list<list<1, 2>, list<3, 4>>"],
    ["[k p[k] for k in 1..6]", "each<{k·p[k]} for k in 1..6>"],
    ["[[a b] for k in n]", "each<grid<a, b> for k in n>"],
  ]);
});

describe("clauses", () => {
  reads([
    ["sum(x for i in 1..n, j in i+1..n if i < j)", "sum(x for i in 1..n, j in {i + 1}..n if i < j)"],
    ["sum(x, for i in a for j ∈ [1, 3])", "sum(x for i in a, j in list<1, 3>)"],
    [
      "max(x for i in n if 1 < i <= 3 or i = 5 and not i != 6)",
      "max(x for i in n if {1 < i <= 3 or {i == 5 and not i != 6}})",
    ],
    [
      "max(x for i in n if not ((i < 2 or (i + 1) > 3)\n and i ≠ 1))",
      "max(x for i in n if not {{i < 2 or ({i + 1}) > 3} and i != 1})",
    ],
    ["sum(in for in in in)", "sum(in for in in in)"],
  ]);
});

describe("pasted text", () => {
  reads([
    ["cᵀx − a⊤b – c’d + e′f + g^⊤h", "{{c'·x} - {a'·b} - {c'·d} + {e'·f} + {g'·h}}"],
    ["2·3⋅4 × 10⁻³", "{2*3*4*{10^-3}}"],
    ["x²y³ + A⁻¹", "{{{x^2}·{y^3}} + {A^-1}}"],
    ["-∞ + 1e−3", "{{-Infinity} + 0.001}"],
    ["\ufeff[1\u00a02\u20093] x\u200b[1]", "{grid<1, 2, 3>·x[1]}"],
    ["𝑥₁ + 𝛽 + \u00b5 + Σ + größe + 重さ", "{x1 + β + \u03bc + Σ + größe + 重さ}"],
  ]);
});

test("spans are offsets into the text as it was given", () => {
  const { expression } = parseExpression({ text: "\ufeff𝑥₁² −\r\n 2 f(y)′ " });
  if (expression?.kind !== "sum") throw new Error("not a sum");
  expect(expression.terms.map(({ value }) => textOf(value.span))).toEqual(["𝑥₁²", "2 f(y)′"]);
});

test.each(["", "1 +", "1, 2", "x <= 1", "a; b", "(1", "1 000", "st"])("%j is not an expression", (text) => {
  const { expression, diagnostics } = parseExpression({ text });
  expect(expression).toBeUndefined();
  expect(diagnostics).toHaveLength(1);
});

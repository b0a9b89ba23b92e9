import fc from "fast-check";
import katex from "katex";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { compile, qcqp } from "../../../src/index.js";
import { FUNCTIONS } from "../../../src/ir/functions/registry.js";
import { nameTex, textTex } from "../../../src/report/latex/names.js";
import { example, EXAMPLES, EXPORTABLE } from "../../example-models.js";

/** The characters that KaTeX sets. It throws on anything that LaTeX would not take. */
function rendered(tex: string) {
  const html = katex.renderToString(tex, { displayMode: true, strict: "error", output: "html" });
  const entities = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'" };
  return html
    .replace(/<[^>]*>/g, "")
    .replace(/&[^;]+;/g, (entity) => entities[entity])
    .replace(/\u00a0/g, " ");
}

function latexOf(model, options = {}) {
  const { latex } = model.explain({}, options);
  return { ...latex, shown: rendered(latex.model) + rendered(latex.cones) };
}

// KaTeX only warns of a character that it has no glyph for.
beforeEach(() => void vi.spyOn(console, "warn").mockImplementation((message) => expect.unreachable(message)));
afterEach(() => void vi.restoreAllMocks());

describe("the model", () => {
  test("stands as on paper", () => {
    expect(latexOf(example("quadratic-cap")).model).toBe(String.raw`\begin{aligned}
  \text{maximize} \quad & c^{\top} x \\
  \text{subject to} \quad & A_{1} x = b_{1} \\
  & A_{2} x \le b_{2} \\
  & x^{\top} Q x + q^{\top} x \le b_{3} && \text{(cap)} \\
  \text{over} \quad & x \in \mathbf{R}^{3}
\end{aligned}`);
  });

  test.each([
    ["1/2 x'x", String.raw`\frac{1}{2} x^{\top} x`],
    ["t/(1 + 2)/4", String.raw`\frac{\frac{t}{1 + 2}}{4}`],
    ["2 * 3 t", String.raw`2 \cdot 3 t`],
    ["2 * -t", "2 (-t)"],
    ["1.5e-7 t", String.raw`1.5 \times 10^{-7} t`],
    ["sum(x)^2", String.raw`(\mathbf{1}^{\top} x)^{2}`],
    ["sum(x[i] for i in 1..2)^2", String.raw`\left( \sum_{i=1}^{2} x_{i} \right)^{2}`],
    ["sum(x[i] + t for i in 1..2)", String.raw`\sum_{i=1}^{2} (x_{i} + t)`],
    ["sum(x[i] for i in 1..2) * 3", String.raw`\left( \sum_{i=1}^{2} x_{i} \right) \cdot 3`],
    ["max(x[i] for i in 1..2 if i != 1)", String.raw`\max_{\substack{i = 1, \dots, 2 \\ i \ne 1}} x_{i}`],
    ["[1, 2]'y1[1..2] + t'^2", String.raw`[1, 2]^{\top} (y_{1})_{1:2} + (t^{\top})^{2}`],
    ["||x - 1||_inf + abs(t)", String.raw`\lVert x - 1\rVert_{\infty} + \lvert t\rvert`],
    ["sum([1 2; 3 4] x .* [1, 2])", String.raw`\end{bmatrix} x \right) \odot [1, 2]`],
    ["log_sum_exp(x)", String.raw`\operatorname{log\_sum\_exp}(x)`],
  ])("keeps the meaning of %s", (objective, tex) => {
    expect(latexOf(compile(`var x[2], y1[2], t; minimize ${objective}`)).model).toContain(tex);
  });

  test("of a file comes from its rows", () => {
    const lp =
      "Maximize\n obj: 3 a + b\nSubject To\n r_1: a - 2 b + [ a ^ 2 + 2 a * b + 3 b ^ 2 ] <= 4\nBounds\n -1 <= a <= 2\n b free\nEnd\n";
    const { model } = latexOf(compile(lp, { format: "lp" }));
    expect(model).toContain(String.raw`a^{2} + 2\,a\,b + 3\,b^{2} + a - 2\,b \le 4 && \text{(r\_1)}`);
    expect(model).toContain(String.raw`{-}1 \le a \le 2`);
  });

  test("is shortened if it is long", () => {
    const source =
      `var x[900]\nminimize ${Array.from({ length: 900 }, (_, k) => `x[${k + 1}]`).join(" + ")}\n` +
      Array.from({ length: 900 }, (_, k) => `x[${k + 1}] >= ${k}`).join("\n");
    const { model, cones } = latexOf(compile(source));
    expect(model).toContain(String.raw`x_{10} + \cdots + x_{900}`);
    expect(model).toContain("and 870 more constraints");
    expect(model.length + cones.length).toBeLessThan(4000);
  });
});

describe("the cone form", () => {
  test("has the cones over the model's variables, and then the SCS matrices", () => {
    const { cones } = latexOf(example("quadratic-cap"), { reduction: "textbook" });
    expect(cones).toContain(
      String.raw`2\,x_{1} + x_{2} \\ x_{2} + x_{3} \\ 2\,x_{3} \end{bmatrix} \right\rVert^{2} \le 2 \cdot (-x_{1} + 2\,x_{3} + 22) \cdot 0.5`,
    );
    expect(cones).toContain(String.raw`s \in \{0\}^{1} \times \mathbf{R}_{+}^{2} \times \mathcal{Q}^{5}`);
    expect(cones).toContain(String.raw`A = \begin{bmatrix} 0.5 & 0.5 & 0.25 \\ 0 & 1 & -0.5 \\`);
  });

  test.each([
    ["exp(x) <= 2", String.raw`\exp(x) \le \mathrm{aux}_{1}`],
    ["x^4 <= 2", String.raw`\lvert x\rvert \le {\mathrm{aux}_{1}}^{0.25} \cdot {1}^{0.75}`],
    ["3 >= 2x", String.raw`2\,x \le 3`],
  ])("of %s", (constraint, tex) => {
    const model = compile(`var x; maximize x st ${constraint}`);
    expect(latexOf(model).cones).toContain(tex);
  });
});

describe("KaTeX in strict mode", () => {
  test.each(EXAMPLES)("sets %s", (name) => {
    expect(latexOf(example(name)).shown).toMatch(/(min|max)imize.*SCS minimizes/);
  });

  test.each(EXPORTABLE)("sets %s after a trip through a CBF file", (name) => {
    // CBF holds whole numbers, but no indefinite quadratics.
    const file = example(name).toFormat("cbf", {}, { relax: name === "pooling" });
    expect(latexOf(compile(file, { format: "cbf" })).shown).toMatch(/(min|max)imize.*SCS minimizes/);
  });

  test.each([
    ["x_max", String.raw`x_{\text{max}}`],
    ["x12", "x_{12}"],
    ["β", String.raw`\beta`],
    ["Sigma", String.raw`\Sigma`],
    ["θ_1", String.raw`\theta_{1}`],
    ["x_α", String.raw`x_{\alpha}`],
    ["__proto__", String.raw`\textit{\_\_proto\_\_}`],
    ["constructor", String.raw`\textit{constructor}`],
    ["a_b_c", String.raw`\textit{a\_b\_c}`],
    ["Δprice", String.raw`\textit{$\Delta$price}`],
    ["größe", String.raw`\textit{größe}`],
    ["цена", String.raw`\textit{цена}`],
    ["价格", String.raw`\textit{价格}`],
  ])("sets the name %s", (name, tex) => {
    const { model } = latexOf(
      compile(`var ${name}[2]; minimize ${name}'${name} + ${name}[1]^2 st ${name}: ${name} >= 1`),
    );
    expect(model).toContain(`${tex} \\ge 1`);
  });

  test("sets the holes of a template", () => {
    expect(latexOf(qcqp`maximize ${[3, 4]}'x st x'x <= ${25}`).shown).toMatch(/\$\{1\}.*\$\{2\}/);
  });

  test("keeps a label full of LaTeX as text", () => {
    const label = String.raw`}\href{x}{$a_b^c$} 5% & #~<|>`;
    const { latex } = compile(`param c[n]; var x[n] >= 0; minimize x["${label}"] + c'x`).explain({
      c: { [label]: 1, other: 2 },
    });
    expect(rendered(latex.model)).toContain(label);
  });

  test("sets any text and any name", () => {
    const everyLetter = Array.from({ length: 0x500 }, (_, code) => [String.fromCharCode(code)]);
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), (text) => {
        expect(() => rendered(`${textTex(text)} ${nameTex(text).tex}^2`)).not.toThrow();
      }),
      { seed: 5, numRuns: everyLetter.length + 300, examples: everyLetter as [string][] },
    );
  });

  test("sets a call of every function", () => {
    const args = {
      eye: "2",
      ones: "2",
      zeros: "2",
      reshape: "A, 4, 1",
      quad_form: "v, A",
      matrix_frac: "v, A",
      dot: "v, v",
      cvar: "v, 0.5",
      norminv: "v/4",
      rel_entropy: "v, v",
    };
    for (const { name, arity, usage } of FUNCTIONS.values()) {
      const given = args[name] ?? (arity[0] === 2 ? "v, 1" : /^\w+\([A-Z]/.test(usage) ? "A" : "v");
      const { shown } = latexOf(
        compile(`param v = [1, 2], A = [2 1; 1 2]; var y; minimize y st y >= sum(${name}(${given}))`),
      );
      expect(shown).toMatch(/y≥sum/);
    }
  });
});

import katex from "katex";
import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { solutionCsv, sweepCsv } from "../../src/report/csv.js";
import { renderResult } from "../../src/report/result.js";
import { renderValue } from "../../src/report/values.js";

const PLAIN = { style: new Proxy({}, { get: () => (text) => text }) };
const model = compile("param g = 3\nvar w[2] complex\nminimize w'w\nst at: w == [g - 4im, 1im]");

test("a report prints complex values and duals as they would be typed", async () => {
  const text = renderResult(await model.solve(), PLAIN);
  expect(text).toMatch(/w\[1\] +3 - 4im\nw\[2\] +0 \+ 1im\n/);
  expect(text).toMatch(/at\[1\] +0 +6 - 8im +binding/);
  expect(renderValue({ re: 1, im: -2 }, undefined, PLAIN)).toBe("1 - 2im\n");
  expect(renderValue({ re: [1, 0], im: [0, 2] }, undefined, PLAIN)).toBe("[1 + 0im, 0 + 2im]\n");
});

test("CSV files have each part as a number of its own", async () => {
  expect(solutionCsv(await model.solve()).split("\n")).toEqual(
    expect.arrayContaining(["variable,real(w),1,,3,,", "variable,imag(w),1,,-4,,", "constraint,imag(at),1,,,-8,0"]),
  );
  const points = await model.sweep({}, { name: "g", from: 1, to: 2, steps: 2 });
  expect(sweepCsv("g", points).split("\n").slice(0, 2)).toEqual([
    "g,status,objective,real(w)[1],real(w)[2],imag(w)[1],imag(w)[2]",
    "1,optimal,18,1,0,-4,1",
  ]);
});

test("LaTeX tells the conjugate transpose from the plain one", () => {
  const source = "var w[2] complex, X[2, 2] hermitian\nminimize w'w + real([1, im].'conj(w)) st X >> eye(2)";
  const { latex } = compile(source).explain();
  for (const part of [
    "w^{\\mathsf{H}}",
    "^{\\top}",
    "\\overline{w}",
    "\\operatorname{Re}",
    "w \\in \\mathbf{C}^{2}",
    "X \\in \\mathbf{H}^{2}",
  ])
    expect(latex.model).toContain(part);
  for (const tex of Object.values(latex)) expect(() => katex.renderToString(tex, { displayMode: true })).not.toThrow();
});

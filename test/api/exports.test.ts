import createScs from "scs-solver";
import { describe, expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { denseForm } from "../pipeline/dense-form.js";

/** What a user of the exported matrices does: hands them to scs-solver, and maps the solution back. */
async function solveExported(exported) {
  const { data, cone, objective, recover } = JSON.parse(JSON.stringify(exported));
  const scs = await createScs({ print: () => undefined });
  const settings = new scs.ScsSettings();
  scs.setDefaultSettings(settings);
  Object.assign(settings, { verbose: 0, epsAbs: 1e-10, epsRel: 1e-10 });
  const { x, info } = scs.solve(data, cone, settings);
  settings.delete();
  const values = [...recover.offset];
  recover.matrix.v.forEach((entry, k) => (values[recover.matrix.i[k]] += entry * x[recover.matrix.j[k]]));
  return { objective: objective.scale * info.pobj + objective.offset, values };
}

const dense = denseForm(24, 2, 4);

describe("toScs", () => {
  test.each([
    ["a ball", "maximize 3x + 4y + 1 st x^2 + y^2 <= 25", {}, "auto", 26, [3, 4]],
    [
      "a quadratic objective and a fixed variable",
      "minimize (x - 1)^2 + (y - x)^2 + z st z == 5, x >= 2",
      {},
      "auto",
      6,
      [2, 2, 5],
    ],
    ["no rows", "minimize x^2 - 4x", {}, "auto", -4, [2]],
    ["nothing left after presolve", "minimize 2x st x == 3", {}, "auto", 6, [3]],
    ["exponential and power cones", "var x, y\nmaximize log(x) + 3y^(1/3) st x + y <= 2", {}, "auto", 3, [1, 1]],
    ["a change of variables", dense.source, dense.data, "auto", dense.objective, dense.x],
    ["the textbook reduction", dense.source, dense.data, "textbook", dense.objective, dense.x],
  ])("gives matrices that scs-solver solves: %s", async (_, source, data, reduction, optimum, x) => {
    const { objective, values } = await solveExported(compile(source).toScs(data, { reduction }));
    expect(objective).toBeCloseTo(optimum, 5);
    expect(values).toEqual(x.map((entry) => expect.closeTo(entry, 4)));
  });

  test("says where each variable starts", () => {
    expect(compile("var t, X[2, 3]\nminimize t + sum_squares(X) st t >= 0").toScs().recover.variables).toEqual([
      { name: "t", shape: [], start: 0 },
      { name: "X", shape: [2, 3], start: 1 },
    ]);
  });
});

describe.each(["mps", "lp", "cbf"])("toFormat %s", (format) => {
  test.each([
    ["maximize 3x + 4y + 1 st x^2 + y^2 <= 25", 26],
    ["var x[2] >= 1\nmaximize 5 - ||x - [0, 3]||^2 st -1 <= x[2] - x[1] <= 0", 0.5],
    ["var x[2]\nminimize norm(x) + abs(x[1] - 3) + max(x) st x[2] == 4, x[1] == 3", 9],
    ["var x, y\nminimize x + 4y st xy >= 9, x >= 0", 12],
    ["var x\nvar t <= 0\nmaximize t st x^2 + 9 <= t^2, x == 4", -5],
  ])("reads back to the same optimum: %s", async (source, optimum) => {
    const result = await solve(compile(source).toFormat(format), {}, { format });
    expect(result.objective).toBeCloseTo(optimum, 7);
  });

  test("holds an exponential cone, or says why not", async () => {
    const write = () => compile("maximize log(x) + 3y^(1/3) st x + y <= 2").toFormat(format);
    if (format === "cbf") expect((await solve(write(), {}, { format })).objective).toBeCloseTo(3, 7);
    else expect(write).toThrow(/cone/);
  });
});

import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import { rotatedCone } from "../../src/cones/rotated.js";
import { NOWHERE } from "../../src/diagnostics/span.js";
import { readCbf } from "../../src/formats/cbf/read.js";
import { writeCbf } from "../../src/formats/cbf/write.js";
import { readLp } from "../../src/formats/lp/read.js";
import { writeLp } from "../../src/formats/lp/write.js";
import { readMps } from "../../src/formats/mps/read.js";
import { writeMps } from "../../src/formats/mps/write.js";
import { compile } from "../../src/index.js";
import { FormList } from "../../src/ir/store.js";
import { describeModel, faultOf, PLAN, sample } from "./support.js";

const span = NOWHERE;
const affine = (columns, weights, constant = 0) => ({ columns, weights, constant });
const variable = (name, offset, lengths = [], labels = undefined) => ({
  name,
  offset,
  span,
  layout: { lengths, labels },
});
const row = (name, body, lower, upper) => ({
  kind: "comparison",
  name,
  span,
  layout: { lengths: [] },
  rows: [{ body, lower, upper, entry: 0 }],
});
const modelOf = (parts) => ({
  size: 2,
  variables: [variable("x", 0), variable("y", 1)],
  terms: [],
  constraints: [],
  expressions: [],
  warnings: [],
  ...parts,
});
const viaMps = (model) => readMps({ text: writeMps(model) });
const viaLp = (model) => readLp({ text: writeLp(model) });

describe("what is written reads back", () => {
  test("MPS", () => {
    const model = readMps({ text: sample("plan.mps") });
    expect(describeModel(viaMps(model))).toEqual(describeModel(model));
  });

  test("LP, where a range is two rows and a cone is a quadratic row", () => {
    expect(describeModel(viaLp(readMps({ text: sample("plan.mps") })))).toEqual([
      ...PLAN.slice(0, 3),
      "blend_lower: 0 <= x + -1 y",
      "blend_upper: x + -1 y <= 4",
      PLAN[4],
      "size: form(x,y,t; 1 0 0; 0 1 0; 0 0 -1) <= 0",
      ...PLAN.slice(5),
    ]);
  });

  test("CBF", () => {
    const lines = describeModel(readCbf({ text: sample("cones.cbf") }));
    const written = writeCbf(readCbf({ text: sample("cones.cbf") }));
    expect(describeModel(readCbf({ text: written }))).toEqual(lines.map((line) => line.replace("x.cone3", "#6")));
  });

  test("a cone over expressions gets variables of its own", () => {
    const members = FormList.of([affine([0], [1]), affine([], [], 0.5), affine([0, 1], [1, -1], 3)]);
    const model = modelOf({
      constraints: [{ kind: "membership", name: "k", span, cone: rotatedCone(3), members }],
    });
    const ties = ["k_2_def: -0.5 <= -1 k_2 <= -0.5", "k_3_def: -3 <= x + -1 y + -1 k_3 <= -3"];
    expect(describeModel(viaMps(model))).toEqual(["minimize 0", ...ties, "k: rotated(x, k_2, k_3)"]);
    expect(describeModel(viaLp(model))).toEqual(
      expect.arrayContaining([
        ...ties,
        "k: form(k_2,x,k_3; 0 -1 0; -1 0 0; 0 0 1) <= 0",
        "x.bounds: 0 <= x",
        "k_2.bounds: 0 <= k_2",
      ]),
    );
  });

  test.each([viaMps, viaLp])("2(x + 1)(x + 3y − 2) + (x, y)'[1 4; 0 0](x, y) is multiplied out", (via) => {
    const terms = [
      { kind: "product", left: [affine([0], [1], 1)], right: [affine([0, 1], [1, 3], -2)], span },
      {
        kind: "form",
        vector: [affine([0], [1]), affine([1], [1])],
        matrix: { kind: "dense", rows: 2, cols: 2, values: Float64Array.of(1, 4, 0, 0) },
        span,
      },
    ];
    const model = modelOf({ terms, constraints: [row("c", affine([~1, ~0], [1, 2]), -Infinity, 1)] });
    expect(describeModel(via(model))).toEqual(["minimize 0", "c: form(x,y; 3 5; 5 0) + -2 x + 6 y <= 5"]);
  });

  test("names are legal and distinct", () => {
    const variables = [
      variable("Σ", 0, [1, 2]),
      variable("w", 2, [3], [["a b", "a-b", "Zürich"]]),
      variable("end", 5),
      variable("inflow", 6),
      variable("2x", 7),
    ];
    expect(viaLp(modelOf({ size: 8, variables })).variables.map(({ name }) => name)).toEqual([
      "Sigma(1,1)",
      "Sigma(1,2)",
      "w(a_b)",
      "w(a_b)_2",
      "w(Zurich)",
      "_end",
      "_inflow",
      "_2x",
    ]);
  });

  test("any names, coefficients and bounds come back exactly", () => {
    const number = fc.double({ min: -1e19, max: 1e19, noNaN: true }).filter((value) => value !== 0);
    const name = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.constantFrom("RHS", "st", "free", "ENDATA", "obj", "e1", "MARKER", "#1", "bin"),
    );
    fc.assert(
      fc.property(name, name, number, number, number, (first, second, weight, lower, upper) => {
        const constraints = [
          row(first, affine([0, 1], [weight, 1]), lower, upper),
          row("y.bounds", affine([1], [1]), lower, upper),
        ];
        const model = modelOf({ variables: [variable(first, 0), variable(second, 1)], constraints });
        for (const back of [viaMps(model), viaLp(model), readCbf({ text: writeCbf(model) })]) {
          expect([back.size, back.warnings]).toEqual([2, []]);
          for (const weights of [[weight, 1], [1]]) {
            const rows = back.constraints
              .flatMap(({ rows }) => rows)
              .filter(({ body }) => body.weights.join() === weights.join());
            expect([Math.max(...rows.map((row) => row.lower)), Math.min(...rows.map((row) => row.upper))]).toEqual([
              lower,
              upper,
            ]);
          }
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("what a format cannot hold is refused", () => {
  test.each([writeMps, writeLp])("an exponential cone", (write) => {
    expect(faultOf(() => write(readCbf({ text: sample("cones.cbf") })))).toMatchObject({
      code: "cannot-write",
      line: 24,
    });
  });

  test("a finite bound that would come back infinite", () => {
    expect(faultOf(() => writeMps(modelOf({ constraints: [row("c", affine([0], [1]), 0, 1e25)] }))).code).toBe(
      "cannot-write",
    );
  });

  test("a square too large to multiply out", () => {
    const size = 20_000;
    const sum = [
      affine(
        Array.from({ length: size }, (_, j) => j),
        Array(size).fill(1),
      ),
    ];
    const objective = { sense: "minimize", value: affine([~0], [1]), span };
    const model = modelOf({
      size,
      variables: [variable("x", 0, [size])],
      terms: [{ kind: "product", left: sum, right: sum, span }],
      objective,
    });
    expect(faultOf(() => writeLp(model)).code).toBe("too-large");
  });
});

describe("HiGHS solves what is written", async () => {
  const highs = await loadHighs();
  const variables = [variable("inflow", 0), variable("λ", 1, [1], [["a b"]])];
  const constraints = [
    row("end", affine([0, 1], [1, 1], 1), 2, 5),
    row("inflow.bounds", affine([0], [1]), -Infinity, 3),
  ];
  const residuals = [affine([0], [1], -5), affine([0, 1], [1, -1])];
  const terms = [{ kind: "product", left: residuals, right: residuals, span }];

  describe.each([
    ["lp", writeLp],
    ["mps", writeMps],
  ])("%s", (format, write) => {
    // With 1 ≤ x + y ≤ 4 and x ≤ 3, the corner (3, 1) is best for both objectives.
    test.each([
      ["2x + y + 10", { sense: "maximize", value: affine([0, 1], [2, 1], 10), span }, 17],
      ["3(x − 5)² + 3(x − y)² − 30x", { sense: "minimize", value: affine([~0, 0], [3, -30]), span }, -66],
      ["no objective", undefined, 0],
    ])("%s", (_, objective, value) => {
      const model = highs.createModel({ format, data: write(modelOf({ variables, constraints, terms, objective })) });
      model.options.set({ output_flag: false });
      model.run();
      expect(model.getModelStatus()).toBe(highs.constants.modelStatus.optimal);
      expect(model.getObjectiveValue()).toBeCloseTo(value, 4);
      model.dispose();
    });
  });
});

test("a square in an LP file has no space before its 2, which SCIP would refuse", () => {
  expect(compile("minimize x^2 st x^2 <= 4").toFormat("lp")).toContain(
    " obj: [ 2 x ^2 ] / 2\nSubject To\n c1: [ x ^2 ] <= 4\n",
  );
});

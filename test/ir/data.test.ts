import { describe, expect, test } from "vitest";
import { compile, ModelError, qcqp, solve } from "../../src/index.js";
import { expectClose, expectRefusal, faultsOf, solved } from "../helpers.js";

const FILES = new Map([
  ["gain.csv", "crop,gain\noats,1\nrye,2\nwheat,4\n"],
  ["cap.csv", "crop,cap\nwheat,30\noats,10\nrye,20\n"],
  ["other.csv", "crop,cap\nwheat,30\noats,10\nrice,20\n"],
  ["risk.csv", ",rye,wheat,oats\nwheat,0,4,0\noats,0,0,1\nrye,2,0,0\n"],
  ["years.csv", "year,oats,rye\nfirst,1,2\nsecond,,4\nthird,3,6\n"],
  ["farm/all.json", '{"c": [3, 4], "r": 2}'],
]);

function readFile(path: string) {
  const content = FILES.get(path);
  if (content === undefined) throw new Error("no such file");
  return content;
}

describe("parameters", () => {
  test("supplied data overrides a default or a file, and needs no param line", async () => {
    const source = 'param r = 1\nparam c from "absent.csv"\nmaximize c\'x + k st ||x|| <= r';
    expectClose((await solved(source, { c: [3, 4], r: 2, k: 1 })).objective, 11);
  });

  test("a scalar default fills its shape, and a row fits a vector", async () => {
    const source = "param u[n] = 2, c[n] = [1 2 3]\nvar x[n] <= u\nmaximize c'x";
    expectClose([(await solved(source)).objective, (await solved(source, { u: 5 })).objective], [12, 30]);
  });

  test("a data file is found beside the model", async () => {
    const result = await solved(
      'data "all.json"\nmaximize c\'x st ||x|| <= r',
      { r: 3 },
      { readFile, file: "farm/plan.qcqp" },
    );
    expectClose(result.objective, 15);
  });

  test("a hole of a template is data", async () => {
    expectClose(
      (
        await qcqp`maximize ${[3, 4]}'x st x'${[
          [1, 0],
          [0, 1],
        ]}x <= ${4}`.solve()
      ).objective,
      10,
    );
    await expect(qcqp`minimize x st x >= ${"1, x >= 2"}`.solve()).rejects.toThrow(ModelError);
  });

  test("an array that is changed in place between solves is read again", async () => {
    const Q = Array.from({ length: 9 }, (_, i) => Array.from({ length: 9 }, (_, j) => (i === j ? 1 : 0)));
    const model = compile("maximize sum(x) st x'Qx <= 1");
    expectClose((await model.solve({ Q })).objective, 3);
    Q.forEach((row, i) => (row[i] = 4));
    expectClose((await model.solve({ Q })).objective, 1.5);
  });

  test("faults name the parameter and what set its length", () => {
    expectRefusal("param c\nvar x\nminimize c x", "missing-data", "c");
    expectRefusal("param a[n], b[n]\nvar x[n]\nminimize a'x + b'x", "shape-mismatch", "b[n]", ["n is 2", "set by a"], {
      a: [1, 2],
      b: [1, 2, 3],
    });
    expectRefusal('param c from "c.csv"\nminimize c\'x', "unreadable-file", '"c.csv"', ["readFile"]);
    expectRefusal("minimize c'x", "data-value", "c", ["c[2]"], { c: [1, NaN] });
  });
});

describe("labels", () => {
  const [GAIN, CAP] = ['from "gain.csv"', 'from "cap.csv"'];

  test.each([
    `param gain[crops] ${GAIN}\nparam cap[crops] ${CAP}\nvar x[crops]`,
    `param gain ${GAIN}\nparam cap ${CAP}`,
    `param gain[crops] ${GAIN}\nparam cap ${CAP}`,
    `param gain ${GAIN}\nparam cap[crops] ${CAP}`,
    `param n = 3\nparam gain[n] ${GAIN}\nparam cap[3] ${CAP}`,
    `param gain[3] ${GAIN}\nparam cap[crops] ${CAP}`,
  ])("tables are aligned by name in %j", async (head) => {
    const { objective, labels, variables } = await solved(`${head}\nmaximize gain'x st x <= cap`, {}, { readFile });
    expectClose(objective, 1 * 10 + 2 * 20 + 4 * 30);
    expectClose((variables.x as number[])[labels!.x.rows!.indexOf("rye")], 20);
  });

  test("both axes of a matrix are aligned, and a label is an index", async () => {
    const source = `param gain[crops] ${GAIN}\nparam S[crops, crops] from "risk.csv"\nvar x[crops]
      maximize gain'x - x'Sx st most: x["rye"] <= 0.25\nfloor: x[c] >= 0 for c in crops`;
    const { variables, labels } = await solved(source, {}, { readFile });
    expectClose(variables.x, [0.5, 0.25, 0.5]);
    expect(labels).toEqual({ x: { rows: ["oats", "rye", "wheat"] }, floor: { rows: ["oats", "rye", "wheat"] } });
  });

  test("the same labels under two dimensions are left in their order, with a warning", () => {
    const faults = faultsOf(
      `param gain[m] ${GAIN}\nparam cap[n] ${CAP}\nmaximize gain'x st x <= cap`,
      {},
      { readFile },
    );
    expect(faults).toMatchObject([{ code: "label-mismatch", severity: "warning", line: 2 }]);
  });

  test("a label that is missing or extra is an error", () => {
    const faults = faultsOf(
      `param gain[crops] ${GAIN}\nparam cap[crops] from "other.csv"\nmaximize gain'x st x <= cap, x["wheet"] >= 0`,
      {},
      { readFile },
    );
    expect(faults).toMatchObject([
      { code: "label-mismatch", says: expect.stringMatching(/lacks "rye".*extra "rice"/) },
      { code: "bad-index", says: expect.stringContaining("did you mean wheat") },
    ]);
  });

  test("an empty cell is an error only where it is used", async () => {
    const model = (value: string) => `param Y from "years.csv"\nminimize x st x >= ${value}`;
    expectClose((await solved(model('sum(Y[:, "rye"]) + Y[3, 1]'), {}, { readFile })).objective, 15);
    expectClose((await solved(model("sum(dropmissing(Y))"), {}, { readFile })).objective, 12);
    for (const value of ["sum(Y)", "Y[2, 1]", "sum(Y[2, :])", "sum(Y')"]) {
      await expect(solve(model(value), {}, { readFile })).rejects.toThrow(
        /years\.csv, line 3 \(second\), column 2 \(oats\)/,
      );
    }
  });
});

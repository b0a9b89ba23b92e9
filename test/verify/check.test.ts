import { describe, expect, test } from "vitest";
import { Front } from "../../src/api/front.js";
import { lower } from "../../src/canon/lower.js";
import { Factorizer } from "../../src/canon/reduction/1-factor.js";
import { EXPONENTIAL_CONE } from "../../src/cones/exponential.js";
import { powerCone } from "../../src/cones/power.js";
import { intoCones } from "../../src/cones/product.js";
import { rotatedCone } from "../../src/cones/rotated.js";
import { secondOrderCone } from "../../src/cones/second-order.js";
import { plainFrame } from "../../src/presolve/frame/frame.js";
import { assessAsWritten } from "../../src/verify/as-written.js";
import { assessInfeasibility, assessRay } from "../../src/verify/certificates.js";
import { assessOptimality } from "../../src/verify/optimality.js";
import { verdictOf } from "../../src/verify/verdict.js";

const vector = (values) => Float64Array.from(values);

function lowered(source) {
  const { model } = new Front(source, {}).build(new Map(), new Map());
  return { model, ...lower(model, { factorizer: new Factorizer() }) };
}

function proposalOf(program, point, floors) {
  const frame = plainFrame(program);
  const cone = assessOptimality(frame, point, floors);
  return { point: cone.point, sizes: cone.sizes, frame, cone };
}

function worstOf(source, x, y, s, floor = 0) {
  const { program } = lowered(source);
  const floors = { x: vector(x).fill(floor), y: vector(y).fill(floor) };
  return verdictOf(program, proposalOf(program, { x: vector(x), y: vector(y), s: vector(s) }, floors)).worst;
}

describe("the check of an optimum", () => {
  const ball = "maximize 3x + 4y st x^2 + y^2 <= 25";

  test("passes the optimum with its dual", () => {
    expect(worstOf(ball, [3, 4], [5, -3, -4], [5, 3, 4])).toBeLessThan(1e-15);
  });

  test.each([
    ["a feasible point that is not optimal", [4, 3], [5, -3, -4], [5, 4, 3]],
    ["a point outside the ball whose slack is inside", [3.003, 4.004], [5, -3, -4], [5, 3, 4]],
    ["a slack outside the cone", [3.003, 4.004], [5, -3, -4], [5, 3.003, 4.004]],
    ["a dual outside the cone that closes the gap", [0, 0], [0, -3, -4], [5, 0, 0]],
    ["a point that is not a number", [NaN, 4], [5, -3, -4], [5, 3, 4]],
  ])("fails %s", (_, x, y, s) => {
    expect(worstOf(ball, x, y, s)).toBeGreaterThan(1e-4);
  });

  test("measures the same in any units", () => {
    const inUnits = (k) => worstOf(`minimize ${k} x st x >= ${1 / k}`, [1.001 / k], [k], [0]);
    expect(inUnits(1e9)).toBeCloseTo(inUnits(1), 12);
    expect(inUnits(1)).toBeCloseTo(1e-3, 5);
  });

  test("does not let a floor excuse a cost that nothing balances", () => {
    const source = "var x, y\nminimize x - 1e-9 y st x >= 1, y >= 0, y <= 1e12";
    expect(worstOf(source, [1, 0], [1, 0, 0], [0, 0, 1e12], 1)).toBeGreaterThan(0.1);
  });

  test("sees when the model as written disagrees with its cone program", () => {
    const solved = lowered("param Q = eye(2)\nmaximize [3 4]x st x'Qx <= 25");
    const point = { x: vector([3, 4]), y: vector([5, -3, -4]), s: vector([5, 3, 4]) };
    const proposal = proposalOf(solved.program, point, { x: vector([0, 0]), y: vector([0, 0, 0]) });
    expect(assessAsWritten(solved.model, solved, proposal)).toMatchObject({ primal: 0, error: 0 });
    solved.model.terms[0].matrix.values[0] = 1.01;
    expect(assessAsWritten(solved.model, solved, proposal).primal).toBeCloseTo(0.09 / 25.09, 6);
  });
});

describe("the check of a certificate", () => {
  test("needs G'y = 0 entry by entry, and a margin", () => {
    const { program } = lowered("var x, y\nx + y >= 3, x <= 1, y <= 1");
    expect(assessInfeasibility(plainFrame(program), vector([1, 1, 1])).flaw).toBe(0);
    expect(assessInfeasibility(plainFrame(program), vector([1, 1, 0])).flaw).toBe(Infinity);
    expect(
      assessInfeasibility(plainFrame(lowered("var x, y\nx + y >= 2, x <= 1, y <= 1").program), vector([1, 1, 1])).flaw,
    ).toBe(Infinity);
  });

  test("needs a ray to stay feasible, to be flat, and to descend", () => {
    const { program } = lowered("minimize (x - y)^2 - x st y >= 0");
    expect(assessRay(plainFrame(program), vector([1, 1, 0])).flaw).toBe(0);
    expect(assessRay(plainFrame(program), vector([1, 0, 1])).flaw).toBe(Infinity);
    expect(assessRay(plainFrame(program), vector([-1, -1, 0])).flaw).toBe(Infinity);
  });
});

test("vectors are moved into each kind of cone, and left alone inside it", () => {
  const cones = {
    zero: 1,
    nonnegative: 1,
    curved: [secondOrderCone(3), rotatedCone(3), EXPONENTIAL_CONE, powerCone(0.25)],
  };
  const inside = [0, 2, 6, 3, 4, 2, 1, 1, 0, 1, 2, 16, 1, -1];
  expect([...intoCones(vector(inside), cones, "primal")]).toEqual(inside);
  const outside = [7, -2, 5, 6, 8, 2, 1, 4, 3, 1, Math.E, 16, 1, -3];
  expect([...intoCones(vector(outside), cones, "primal")]).toEqual([0, 0, 5, 3, 4, 2, 1, 2, 1, 1, Math.E, 16, 1, -2]);
  // The dual exponential cone is −u·exp(v/u) ≤ e·w.
  const [u, v, w] = intoCones(vector(outside).fill(-1, 8, 10), cones, "dual").subarray(8, 11);
  expect(-u * Math.exp(v / u)).toBeLessThanOrEqual(Math.E * w);
});

import { describe, expect, it } from "vitest";
import { Barrier, WIDTH } from "../../../src/backend/ipm/cones/barrier.js";
import { ExponentialShape } from "../../../src/backend/ipm/cones/exponential.js";
import { PowerShape } from "../../../src/backend/ipm/cones/power.js";
import { factorGram } from "../../../src/backend/ipm/scaling.js";
import { expectNear, times, transposeTimes } from "./problems.js";

function written(write, length = 3) {
  const result = new Float64Array(length);
  write(result);
  return [...result];
}

describe.each([
  ["exponential", new ExponentialShape(1), [-0.7, 0.4, 1.5]],
  ["power", new PowerShape([0.3]), [0.8, 1.1, -0.9]],
])("the %s barrier", (_, shape, z) => {
  const u = [0.3, -0.2, 0.5];
  const v = [-0.4, 0.1, 0.7];
  function at(point) {
    const barrier = new Barrier();
    barrier.z.set(point);
    shape.expand(0, barrier);
    return barrier;
  }
  const shadow = (point) => written((result) => at(point).shadow(result));
  function hessianTimesV(point) {
    const flat = written((F) => at(point).factorHessian(F, new Float64Array(WIDTH)), 3 * WIDTH);
    const F = [0, 1, 2].map((i) => flat.slice(i * WIDTH, (i + 1) * WIDTH));
    return times(F, transposeTimes(F, v, WIDTH));
  }
  function derivative(f, direction) {
    const [ahead, behind] = [1e-5, -1e-5].map((h) => f(z.map((entry, i) => entry + h * direction[i])));
    return ahead.map((entry, i) => (entry - behind[i]) / 2e-5);
  }

  it("has a unit that is its own shadow", () => {
    const unit = written((result) => shape.unit(0, result));
    expectNear(shadow(unit), unit, 1e-14);
  });

  it("has the derivatives that differences give", () => {
    expectNear(hessianTimesV(z), derivative(shadow, v).map((entry) => -entry), 1e-8);
    expectNear(written((result) => at(z).third(u, v, result)), derivative(hessianTimesV, u), 1e-8);
  });

  it("finds a point again from its shadow", () => {
    expectNear(written((result) => shape.conjugate(0, shadow(z), result)), z, 1e-13);
  });
});

it("keeps a pivot that forming F·F' would round to zero", () => {
  const into = { L: new Float64Array(4), T: new Float64Array(4), D: new Float64Array(2) };
  factorGram(Float64Array.of(1, 1e-10, 2, 0), 2, 2, into, 0, 0);
  expect(into.D[0] / 1e-20).toBeCloseTo(1, 12);
  expect(into.D[1]).toBe(4);
  expect([...into.L]).toEqual([1, 0.5, 0, 1]);
  expect([...into.T]).toEqual([1, -0.5, 0, 1]);
});

import { expect } from "vitest";
import { iterateInterior } from "../../../src/backend/ipm/iterate.js";
import { eigenvalues } from "../../../src/linalg/eigen.js";
import { denseMatrix } from "../../../src/linalg/matrix.js";
import { toSparse } from "../../../src/linalg/sparse.js";
import { fromTriangle, triangleSize } from "../../../src/linalg/triangle.js";

const NO_CONES = { zero: 0, nonnegative: 0, secondOrder: [], semidefinite: [], exponential: 0, power: [] };

export const dot = (a, b) => [...a].reduce((total, entry, i) => total + entry * b[i], 0);
export const times = (rows, x) => rows.map((row) => dot(row, x));
export const transposeTimes = (rows, y, n) =>
  Array.from({ length: n }, (_, j) =>
    dot(
      rows.map((row) => row[j]),
      y,
    ),
  );

/** From a model whose matrices are arrays of rows. */
export function problemOf({ P = [], c, A = [], b = [], cones = {} }) {
  const n = c.length;
  const upper = c.flatMap((_, i) => c.map((_, j) => (i <= j ? (P[i]?.[j] ?? 0) : 0)));
  return {
    P: toSparse(denseMatrix(n, n, Float64Array.from(upper))),
    c: Float64Array.from(c),
    A: toSparse(denseMatrix(b.length, n, Float64Array.from(A.flat()))),
    b: Float64Array.from(b),
    cones: { ...NO_CONES, ...cones },
  };
}

export const optimality = (iterate) => Math.max(iterate.primalResidual, iterate.dualResidual, iterate.gap);

/** Runs to the end, and keeps the iterate that is least in a measure. */
export function best(model, measure = optimality, options = {}) {
  let kept;
  for (const iterate of iterateInterior(problemOf(model), options)) {
    if (!kept || measure(iterate) < measure(kept)) kept = { ...iterate, ...iterate.point() };
  }
  return kept;
}

/** Zero rows hold nothing for a dual. The other cones are written out from their definitions. */
export function expectInCones(vector, sizes, dual) {
  const cones = { ...NO_CONES, ...sizes };
  const rest = [...vector];
  const slack = 1e-12 * Math.max(1, ...rest.map(Math.abs));
  const atMost = (low, high) => expect(low).toBeLessThanOrEqual(high + slack);
  for (const entry of rest.splice(0, cones.zero)) if (!dual) atMost(Math.abs(entry), 0);
  for (const entry of rest.splice(0, cones.nonnegative)) atMost(0, entry);
  for (const size of cones.secondOrder) {
    const [head, ...tail] = rest.splice(0, size);
    atMost(Math.hypot(...tail), head);
  }
  for (const order of cones.semidefinite) {
    atMost(0, eigenvalues(fromTriangle(order, rest.splice(0, triangleSize(order))))[0]);
  }
  for (let k = 0; k < cones.exponential; k++) {
    const [u, v, w] = rest.splice(0, 3);
    atMost(dual ? -u * Math.exp(v / u - 1) : v * Math.exp(u / v), w);
  }
  for (const alpha of cones.power) {
    const [u, v, w] = rest.splice(0, 3);
    atMost(Math.abs(w), (dual ? u / alpha : u) ** alpha * (dual ? v / (1 - alpha) : v) ** (1 - alpha));
  }
}

export function expectNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((entry, i) => expect(Math.abs(actual[i] - entry)).toBeLessThanOrEqual(tolerance));
}

export function expectOptimal({ P = [], c, A = [], b = [], cones = {} }, { x, y, s }, tolerance) {
  const Px = times(P, x);
  expectNear(
    times(A, x).map((entry, i) => entry + s[i]),
    b,
    tolerance,
  );
  expectNear(
    transposeTimes(A, y, c.length).map((entry, j) => -entry - (Px[j] ?? 0)),
    c,
    tolerance,
  );
  expect(Math.abs(dot(s, y))).toBeLessThanOrEqual(tolerance);
  expectInCones(s, cones, false);
  expectInCones(y, cones, true);
}

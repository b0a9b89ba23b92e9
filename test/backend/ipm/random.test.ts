import fc from "fast-check";
import { expect, it } from "vitest";
import { forEachInTriangle } from "../../../src/linalg/triangle.js";
import { best, dot, expectOptimal, times, transposeTimes } from "./problems.js";

const entry = fc.integer({ min: -8, max: 8 }).map((k) => k / 4);
const positive = fc.integer({ min: 1, max: 8 }).map((k) => k / 4);
const vector = (n) => fc.array(entry, { minLength: n, maxLength: n });
const matrix = (rows, n) => fc.array(vector(n), { minLength: rows, maxLength: rows });
const scaled = (factor, v) => v.map((value) => factor * value);

/** Complementary pairs (s, y) in a cone and its dual: the given rays of the boundary, or one inside and the other 0. */
function pairs(boundary, inside) {
  const zeros = scaled(0, inside);
  return fc
    .tuple(fc.constantFrom(boundary, boundary, [inside, zeros], [zeros, inside]), positive, positive)
    .map(([[s, y], a, b]) => ({ s: scaled(a, s), y: scaled(b, y) }));
}

const equality = entry.map((y) => ({ s: [0], y: [y] }));
const inequality = pairs([[0], [1]], [1]);
const secondOrder = fc.array(entry, { maxLength: 7 }).chain((tail) => {
  const norm = Math.hypot(...tail);
  return pairs(
    [
      [norm, ...tail],
      [norm, ...scaled(-1, tail)],
    ],
    [norm + 1, ...tail],
  );
});
/** S and Y share the eigenvectors of a reflection, and of each pair of eigenvalues one is 0. */
const semidefinite = fc.integer({ min: 1, max: 5 }).chain((order) =>
  fc.tuple(vector(order), vector(order)).map(([v, values]) => {
    const Q = v.map((a, i) => v.map((b, j) => Number(i === j) - (2 * a * b) / (dot(v, v) || 1)));
    const withValues = (sign) => {
      const [weights, packed] = [values.map((value) => Math.max(0, sign * (value || 1))), []];
      forEachInTriangle(order, (i, j, _, weight) =>
        packed.push(weight * weights.reduce((sum, own, k) => sum + own * Q[i][k] * Q[j][k], 0)),
      );
      return packed;
    };
    return { s: withValues(1), y: withValues(-1), order };
  }),
);
const exponential = entry.chain((t) =>
  pairs(
    [
      [t, 1, Math.exp(t)],
      [-1, t - 1, Math.exp(-t)],
    ],
    [-1, 1, 1],
  ),
);
const power = fc.tuple(fc.integer({ min: 1, max: 9 }), positive).chain(([tenths, t]) => {
  const alpha = tenths / 10;
  return pairs(
    [
      [t, 1, t ** alpha],
      [alpha / t, 1 - alpha, -(t ** -alpha)],
    ],
    [1, 1, 0.5],
  ).map((pair) => ({ ...pair, alpha }));
});

/** Often a row of one entry, as those of a matrix variable are. */
const row = (n) =>
  fc.tuple(vector(n), fc.nat(2 * n)).map(([v, only]) => v.map((a, j) => (only >= n || j === only ? a : 0)));

/** Draws the optimum first, and then the b and c that make it one. */
const planted = (variables, maxLength, blocks = 0) =>
  fc
    .tuple(
      variables,
      ...[equality, inequality, secondOrder, semidefinite, exponential, power].map((kind) =>
        fc.array(kind, kind === semidefinite ? { minLength: Math.min(1, blocks), maxLength: blocks } : { maxLength }),
      ),
    )
    .chain(([n, ...kinds]) => {
      const s = kinds.flat().flatMap((pair) => pair.s);
      const y = kinds.flat().flatMap((pair) => pair.y);
      const cones = {
        zero: kinds[0].length,
        nonnegative: kinds[1].length,
        secondOrder: kinds[2].map((pair) => pair.s.length),
        semidefinite: kinds[3].map((pair) => pair.order),
        exponential: kinds[4].length,
        power: kinds[5].map((pair) => pair.alpha),
      };
      return fc
        .tuple(
          vector(n),
          blocks > 0 ? fc.array(row(n), { minLength: s.length, maxLength: s.length }) : matrix(s.length, n),
          fc.nat(n).chain((rank) => matrix(n, rank)),
        )
        .map(([x, A, F]) => {
          const P = F.map((row) => times(F, row));
          const Px = times(P, x);
          const c = transposeTimes(A, y, n).map((value, j) => -value - Px[j]);
          const b = times(A, x).map((value, i) => value + s[i]);
          return { P, c, A, b, cones, objective: dot(x, Px) / 2 + dot(c, x) };
        });
    });

it.each([
  ["mix all the cones", planted(fc.integer({ min: 1, max: 8 }), 3)],
  ["leave many directions free", planted(fc.integer({ min: 10, max: 14 }), 1)],
])("meets the optimality conditions on random problems that %s", (_, models) => {
  const property = fc.property(models, (model) => {
    const answer = best(model);
    expectOptimal(model, answer, 1e-8);
    expect(answer.objective).toBeCloseTo(model.objective, 6);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it.each(["primal", "dual"])("meets them with semidefinite cones among the others, working on the %s", (form) => {
  const property = fc.property(planted(fc.integer({ min: 1, max: 10 }), 2, 3), (model) => {
    const answer = best(model, undefined, { form });
    expectOptimal(model, answer, 1e-7);
    expect(answer.objective).toBeCloseTo(model.objective, 6);
  });
  fc.assert(property, { seed: 1, numRuns: 150, endOnFailure: true });
});

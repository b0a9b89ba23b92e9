import fc from "fast-check";
import { expect, it } from "vitest";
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

/** Draws the optimum first, and then the b and c that make it one. */
const planted = (variables, maxLength) =>
  fc
    .tuple(
      variables,
      ...[equality, inequality, secondOrder, exponential, power].map((kind) => fc.array(kind, { maxLength })),
    )
    .chain(([n, ...kinds]) => {
      const s = kinds.flat().flatMap((pair) => pair.s);
      const y = kinds.flat().flatMap((pair) => pair.y);
      const cones = {
        zero: kinds[0].length,
        nonnegative: kinds[1].length,
        secondOrder: kinds[2].map((pair) => pair.s.length),
        exponential: kinds[3].length,
        power: kinds[4].map((pair) => pair.alpha),
      };
      return fc
        .tuple(
          vector(n),
          matrix(s.length, n),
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

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { coneSizes } from "../../src/cones/product.js";
import { FAMILIES } from "../../src/cones/registry.js";
import { dot, largestSize } from "../../src/linalg/vector.js";

/** Each family at every small size that it allows, so that a new family is tested as soon as it is registered. */
const CONES = FAMILIES.flatMap((family) =>
  (family.hasWeights
    ? [
        [0.25, 0.75],
        [0.2, 0.3, 0.5],
      ]
    : [[]]
  ).flatMap((weights) =>
    [3, 4, 6].filter((size) => !family.sizeFault(size, weights)).map((size) => family.ofSize(size, weights)),
  ),
);

const ROUNDING = 1e-9;
const entry = fc.oneof(
  fc.constant(0),
  fc.integer({ min: -400, max: 400 }).map((k) => k / 100),
);

function changed(v, change) {
  const padded = Float64Array.of(7, ...v, 7);
  change(padded, 1);
  expect([padded[0], padded.at(-1)]).toEqual([7, 7]);
  return padded.slice(1, -1);
}

const distance = (a, b) => largestSize(a.map((value, k) => value - b[k]));

test("every family is among the cones under test", () => {
  expect(new Set(CONES.map(({ family }) => family))).toEqual(new Set(FAMILIES));
});

describe.each(CONES.map((cone) => [cone.family.name, cone.size, cone.legs.length, cone]))(
  "the %s cone of size %i with %i legs",
  (_name, size, _legs, cone) => {
    const vector = fc.array(entry, { minLength: size, maxLength: size }).map((list) => Float64Array.from(list));
    const holds = (check) => fc.assert(fc.property(vector, vector, check), { seed: 1, numRuns: 150 });
    const inside = (v) => changed(v, (values, at) => cone.moveInside(values, at));
    const inDual = (v) => changed(v, (values, at) => cone.moveIntoDual(values, at));
    const expectInside = (v) => expect(distance(inside(v), v)).toBeLessThan(1e-6 * (1 + largestSize(v)));
    const interior = Float64Array.from({ length: size }, (_, k) => cone.interior[k] ?? 0);
    /** A program has no cone with a longer list of weights. */
    const isInPrograms = !cone.weights || (size === 3 && cone.weights.length === 2);

    test("has its interior point inside, with room", () => {
      expect(cone.slack(interior)).toBeGreaterThan(0);
      expect(distance(inside(interior), interior)).toBeLessThan(ROUNDING);
    });

    test("moves exactly the vectors with a negative slack, to where the legs are nonnegative", () =>
      holds((v) => {
        const moved = inside(v);
        expect(cone.slack(moved)).toBeGreaterThan(-ROUNDING);
        for (const k of cone.legs) expect(moved[k]).toBeGreaterThan(-ROUNDING);
        if (cone.slack(v) >= 0 && cone.legs.every((k) => v[k] > 0)) expect(distance(moved, v)).toBeLessThan(ROUNDING);
        if (cone.slack(v) < -1e-6) expect(distance(moved, v)).toBeGreaterThan(0);
      }));

    test("has a slack in the units of its members", () =>
      holds((v) => {
        const slack = cone.slack(v);
        if (Math.abs(slack) < 1e6) expect(cone.slack(v.map((value) => 4 * value))).toBeCloseTo(4 * slack, 6);
      }));

    test("makes a nonnegative product with its dual, which maps onto it", () =>
      holds((v, w) => {
        const y = inDual(w);
        expect(dot(inside(v), y)).toBeGreaterThan(-ROUNDING);
        expectInside(cone.fromDual ? Float64Array.from(cone.fromDual([...y], dot)) : y);
      }));

    test("cuts off each point outside and none inside, by vectors of the dual", () =>
      holds((v, w) => {
        const cuts = cone.cuts(v);
        if (cone.slack(v) < -1e-6) expect(cuts).not.toEqual([]);
        if (cone.slack(v) > 1e-6) expect(cuts).toEqual([]);
        for (const cut of cuts) {
          expect(dot(cut, v)).toBeLessThan(ROUNDING);
          expect(dot(cut, inside(w))).toBeGreaterThan(-ROUNDING * largestSize(cut));
          expect(distance(inDual(cut), cut)).toBeLessThan(1e-6 * largestSize(cut));
        }
        if (cone.slack(v) < -1e-6) expect(Math.min(...cuts.map((cut) => dot(cut, v)))).toBeLessThan(0);
      }));

    test("contains the face that is left without a leg", () =>
      holds((v) => {
        const face = cone.faceWithout?.((k) => k === cone.legs[0]) ?? [];
        expectInside(v.map((value, k) => (face[k] ?? 0) * Math.abs(value)));
      }));

    if (isInPrograms)
      test("keeps its shape under the factors that it allows, balanced or not", () =>
        holds((v, logarithms) => {
          const factors = logarithms.map((value) => Math.exp(value / 2));
          cone.tieFactors(0, (row, a, b, share) => (factors[row] = factors[a] ** share * factors[b] ** (1 - share)));
          const pair = { s: interior, y: inDual(interior) };
          for (const balances of [false, true]) {
            if (balances) cone.balance?.(factors, 0, pair, (ratio) => ratio || 1);
            const image = v.map((value, k) => value * factors[k]);
            image[0] += (cone.shear?.(factors, 0) ?? 0) * image[1];
            if (Math.abs(cone.slack(v)) > 1e-6) expect(cone.slack(image) > 0).toBe(cone.slack(v) > 0);
          }
        }));

    if (isInPrograms)
      test("widens no size downwards", () =>
        holds((v) => {
          const sizes = v.map(Math.abs);
          changed(sizes, (values, at) => cone.widen(values, at)).forEach((wide, k) =>
            expect(wide).toBeGreaterThanOrEqual(sizes[k]),
          );
        }));

    if (isInPrograms && cone.boundary)
      test("has the gradient and the curvature of its boundary", () => {
        const [v, step] = [Float64Array.of(0.7, 1.3, 2.1), 1e-6];
        const { value, gradient, q } = cone.boundary(v);
        for (let k = 0; k < size; k++) {
          const next = cone.boundary(v.map((value, i) => value + (i === k ? step : 0)));
          expect((next.value - value) / step).toBeCloseTo(gradient[k], 5);
          next.gradient.forEach((slope, i) => expect((slope - gradient[i]) / step).toBeCloseTo(-q[i] * q[k], 5));
        }
      });

    if (isInPrograms && cone.family.name !== "rotated")
      test("is counted for the engines", () => {
        const linear = { zero: 0, nonnegative: 0, curved: [] };
        expect(coneSizes({ ...linear, curved: [cone] })).not.toEqual(coneSizes(linear));
      });
  },
);

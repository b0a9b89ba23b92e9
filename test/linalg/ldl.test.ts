import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { kernels, OutOfMemory, withScratch } from "../../src/linalg/heap.js";
import { analyse, Ldl } from "../../src/linalg/ldl.js";
import type { SparseMatrix } from "../../src/linalg/matrix.js";
import { addSymmetricProduct } from "../../src/linalg/sparse.js";
import { distance, fromEntries, generator, gridEdges, randomVector, type Entry } from "./support.js";

const identityOrder = (size: number) => Int32Array.from({ length: size }, (_, i) => i);

/** Diagonally dominant, with mixed signs, so quasi-definite. */
function systemOn(size: number, edges: [number, number][], seed = 1) {
  const random = generator(seed);
  const signs = Int8Array.from({ length: size }, () => (random() < 0.5 ? 1 : -1));
  const entries: Entry[] = Array.from(signs, (sign, i) => [i, i, sign]);
  for (const [i, j] of edges) {
    if (i !== j) entries.push([Math.min(i, j), Math.max(i, j), 2 * random() - 1], [i, i, signs[i]], [j, j, signs[j]]);
  }
  return { upper: fromEntries(size, size, entries), signs };
}

function randomEdges(size: number, count: number, seed: number) {
  const random = generator(seed);
  return Array.from({ length: count }, (): [number, number] => [
    Math.floor(size * random()),
    Math.floor(size * random()),
  ]);
}

function pairs(size: number, linked: (i: number, j: number) => boolean) {
  const edges: [number, number][] = [];
  for (let j = 0; j < size; j++) for (let i = 0; i < j; i++) if (linked(i, j)) edges.push([i, j]);
  return edges;
}

const star = (size: number) => Array.from({ length: size }, (_, j): [number, number] => [0, j]);

function times(upper: SparseMatrix, x: Float64Array) {
  const product = new Float64Array(x.length);
  addSymmetricProduct(upper, x, product);
  return product;
}

function factored({ upper, signs }: ReturnType<typeof systemOn>, options = {}, order?: Int32Array) {
  const ldl = new Ldl(analyse(upper, { order }), signs);
  expect(ldl.factor(upper.values, options)).toBe(true);
  return ldl;
}

const solveOnce = (ldl: Ldl, rhs: Float64Array) => ldl.solveRefined(rhs, rhs, { maxSteps: 0 });

function expectSolves(system: ReturnType<typeof systemOn>, order?: Int32Array) {
  const ldl = factored(system, {}, order);
  const x = randomVector(system.signs.length, 1);
  const solution = times(system.upper, x);
  expect(ldl.solveRefined(solution, solution, { maxSteps: 0 })).toBeLessThan(1e-11);
  expect(distance(solution, x)).toBeLessThan(1e-11);
  ldl.dispose();
}

/** [2 1; 1 −3] */
const small = {
  upper: fromEntries(2, 2, [
    [0, 0, 2],
    [0, 1, 1],
    [1, 1, -3],
  ]),
  signs: Int8Array.of(1, -1),
};

describe("analysis", () => {
  test("a star fills completely from its centre, and not at all in the chosen order", () => {
    const { upper } = systemOn(50, star(50));
    expect(analyse(upper, { order: identityOrder(50) }).nonzeros).toBe((50 * 49) / 2);
    expect(analyse(upper).nonzeros).toBe(49);
  });

  test("a grid fills less than half as much as its band", () => {
    const { upper } = systemOn(3600, gridEdges(60));
    expect(analyse(upper).nonzeros).toBeLessThan(analyse(upper, { order: identityOrder(3600) }).nonzeros / 2);
  });

  test("counts the entries that elimination on the graph creates", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 40 }), fc.nat(80), fc.nat(), (size, count, seed) => {
        const edges = randomEdges(size, count, seed);
        const later = Array.from({ length: size }, () => new Set<number>());
        for (const [i, j] of edges) if (i !== j) later[Math.min(i, j)].add(Math.max(i, j));
        for (const rows of later) for (const i of rows) for (const j of rows) if (i < j) later[i].add(j);
        const { nonzeros } = analyse(systemOn(size, edges).upper, { order: identityOrder(size) });
        expect(nonzeros).toBe(later.reduce((total, rows) => total + rows.size, 0));
      }),
      { seed: 1 },
    );
  });

  test("refuses a missing diagonal, a lower entry and a repeated column", () => {
    expect(() =>
      analyse(
        fromEntries(2, 2, [
          [0, 0, 1],
          [0, 1, 1],
        ]),
      ),
    ).toThrow(/diagonal/);
    expect(() =>
      analyse(
        fromEntries(2, 2, [
          [0, 0, 1],
          [1, 0, 1],
          [1, 1, 1],
        ]),
      ),
    ).toThrow(/upper/);
    expect(() => analyse(small.upper, { order: Int32Array.of(1, 1) })).toThrow(/once/);
  });
});

describe("factorization", () => {
  test("solves a system worked by hand", () => {
    const rhs = Float64Array.of(4, -5);
    solveOnce(factored(small), rhs);
    expect(distance(rhs, Float64Array.of(1, 2))).toBeLessThan(1e-15);
  });

  test.each([
    ["empty", 0, []],
    ["diagonal", 7, []],
    ["grid", 47 * 47, gridEdges(47)],
    ["band", 301, pairs(301, (i, j) => j - i < 19)],
    ["dense", 211, pairs(211, () => true)],
    ["dense rows", 703, pairs(703, (i, j) => i < 21 && (i + j) % 11 !== 0)],
    ["heavy fill", 1501, randomEdges(1501, 6000, 3)],
  ] as [string, number, [number, number][]][])("solves the pattern: %s", (_name, size, edges) => {
    expectSolves(systemOn(size, edges));
  });

  test("solves random patterns, in its own order and in a given one", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 250 }), fc.nat(8), fc.nat(), (size, degree, seed) => {
        const system = systemOn(size, randomEdges(size, size * degree, seed), seed);
        expectSolves(system);
        expectSolves(system, identityOrder(size));
      }),
      { seed: 2 },
    );
  });

  test("shifts each diagonal entry towards its sign", () => {
    const rhs = Float64Array.of(5, -7);
    solveOnce(factored(small, { shift: 1 }), rhs);
    expect(distance(rhs, Float64Array.of(1, 2))).toBeLessThan(1e-15);
  });

  test("replaces a pivot of the wrong sign", () => {
    const system = {
      upper: fromEntries(2, 2, [
        [0, 0, 2],
        [1, 1, 3],
      ]),
      signs: small.signs,
    };
    const ldl = factored(system, { pivotReplacement: 0.5 });
    const rhs = Float64Array.of(2, 2);
    solveOnce(ldl, rhs);
    expect([...rhs]).toEqual([1, -4]);
  });

  test.each([NaN, Infinity, -Infinity])("reports %d anywhere, and then factors again", (bad) => {
    const system = systemOn(120, randomEdges(120, 500, 4));
    const ldl = factored(system);
    for (let p = 0; p < system.upper.values.length; p += 7)
      expect(ldl.factor(system.upper.values.with(p, bad))).toBe(false);
    expect(ldl.factor(system.upper.values)).toBe(true);
    expect(ldl.solveRefined(randomVector(120, 1), new Float64Array(120), { maxSteps: 0 })).toBeLessThan(1e-13);
  });

  test("stops when asked, and then factors again", () => {
    const system = systemOn(2000, randomEdges(2000, 12000, 5));
    const ldl = factored(system);
    expect(ldl.factor(system.upper.values, { shouldStop: () => true })).toBe(false);
    expect(ldl.factor(system.upper.values, { shouldStop: () => false })).toBe(true);
    expect(ldl.solveRefined(randomVector(2000, 1), new Float64Array(2000), { maxSteps: 0 })).toBeLessThan(1e-12);
  });
});

describe("refinement", () => {
  const system = systemOn(401, randomEdges(401, 1200, 6));
  const rhs = randomVector(401, 7);

  test("removes the error of the shift, and reports the true residual", () => {
    const ldl = factored(system, { shift: 1e-3 });
    const solution = new Float64Array(401);
    const rough = ldl.solveRefined(rhs, solution, { maxSteps: 0 });
    expect(rough).toBeGreaterThan(1e-5);
    expect(rough).toBeCloseTo(distance(times(system.upper, solution), rhs) / Math.max(...rhs.map(Math.abs)), 12);
    expect(ldl.solveRefined(rhs, solution)).toBeLessThan(1e-13);
    expect(distance(times(system.upper, solution), rhs)).toBeLessThan(1e-13);
  });

  test("keeps the first solution when a correction makes it worse", () => {
    const ldl = factored({ upper: fromEntries(1, 1, [[0, 0, -1]]), signs: Int8Array.of(1) }, { pivotReplacement: 1 });
    const solution = new Float64Array(1);
    expect([ldl.solveRefined(Float64Array.of(3), solution), solution[0]]).toEqual([2, 3]);
  });

  test.each([
    [0, 0],
    [NaN, Infinity],
  ])("a side filled with %d has the error %d", (fill, error) => {
    const ldl = factored(system, { shift: 1e-3 });
    expect(ldl.solveRefined(new Float64Array(401).fill(fill), new Float64Array(401))).toBe(error);
  });
});

describe("memory", () => {
  test("is reused by 10,000 factorizations with overlapping lives", () => {
    const systems = [5, 60, 23].map((size) => systemOn(size, randomEdges(size, 3 * size, size)));
    const alive = systems.map((system) => factored(system));
    const before = withScratch((region) => region.take(2 ** 24));
    for (let round = 0; round < 10_000; round++) {
      const fresh = factored(systems[round % 3]);
      alive[round % 2].dispose();
      alive[round % 2] = fresh;
    }
    expect(withScratch((region) => region.take(2 ** 24))).toBeLessThan(before + 2 ** 20);
  });

  test("a factorization outlives growth and refusals", () => {
    const ldl = factored(small);
    const { upper } = systemOn(40_000, star(40_000));
    expect(() => analyse(upper, { order: identityOrder(40_000) })).toThrow(OutOfMemory);
    expect(() => withScratch((region) => region.take(2 ** 32))).toThrow(RangeError);
    withScratch((region) => region.take(kernels().memory.buffer.byteLength));
    const solution = new Float64Array(2);
    ldl.solveRefined(Float64Array.of(4, -5), solution);
    expect(distance(solution, Float64Array.of(1, 2))).toBeLessThan(1e-15);
  });

  test("a host that denies growth causes OutOfMemory, and no lasting harm", () => {
    const grow = vi.spyOn(WebAssembly.Memory.prototype, "grow").mockImplementation(() => {
      throw new RangeError("denied");
    });
    expect(() => withScratch((region) => region.take(kernels().memory.buffer.byteLength))).toThrow(OutOfMemory);
    grow.mockRestore();
    expectSolves(small);
  });

  test("addresses above 2 GB work", () => {
    withScratch((region) => {
      region.take(2 ** 31);
      expectSolves(systemOn(900, gridEdges(30)));
    });
  });

  test("a disposed factorization refuses to run", () => {
    const ldl = factored(small);
    ldl.dispose();
    ldl.dispose();
    expect(() => solveOnce(ldl, new Float64Array(2))).toThrow(/disposed/);
  });
});

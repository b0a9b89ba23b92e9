import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { randomMatrix, seeded } from "../helpers.js";

const dot = (a, b) => a.reduce((total, entry, k) => total + entry * b[k], 0);
const inner = (A, B) => dot(A.flat(), B.flat());
const build = (n, entryAt) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entryAt(i, j)));

function orthonormal(n, random) {
  const basis = [];
  for (let v of randomMatrix(n, n, random)) {
    for (const u of basis) v = v.map((entry, k, all) => entry - dot(all, u) * u[k]);
    basis.push(v.map((entry) => entry / Math.hypot(...v)));
  }
  return basis;
}

/**
 * X and S are semidefinite with XS = 0. With b = ⟨Aₖ, X⟩ and C = S + ΣyₖAₖ, X minimizes ⟨C, X⟩ and y maximizes b'y.
 * A₁ is definite and the others are orthogonal to a point inside, so that both problems have one. Each row of the
 * matrices, each constraint and the objective then get their own unit, between 10^−span and 10^span.
 */
function planted(seed, span) {
  const random = seeded(seed);
  const unit = () => 10 ** (span * (2 * random() - 1));
  const n = 2 + Math.floor(6 * random());
  const [m, rank, Q] = [1 + Math.floor(2 * n * random()), 1 + Math.floor((n - 1) * random()), orthonormal(n, random)];
  const spectral = (values) =>
    build(n, (i, j) => values.reduce((sum, value, k) => sum + value * (Q[k][i] * Q[k][j]), 0));
  const X = spectral(Q.map((_, k) => (k < rank ? 0.2 + random() : 0)));
  const S = spectral(Q.map((_, k) => (k < rank ? 0 : 0.2 + random())));
  const mean =
    inner(
      X,
      build(n, (i, j) => Number(i === j)),
    ) / n;
  const inward = build(n, (i, j) => (i === j ? mean : 0) - X[i][j]);
  const A = Array.from({ length: Math.min(m, (n * (n + 1)) / 2 - 1) }, (_, k) => {
    const R = randomMatrix(n, n, random);
    const M = build(n, (i, j) => (k === 0 ? Number(i === j) : R[i][j] + R[j][i]));
    return build(n, (i, j) => M[i][j] - (inner(M, inward) / inner(inward, inward)) * inward[i][j] * Math.min(k, 1));
  });
  const y = A.map((_, k) => (k === 0 ? 3 + random() : random() - 0.5));
  const C = build(n, (i, j) => A.reduce((sum, M, k) => sum + y[k] * M[i][j], S[i][j]));
  const [rows, constraints, cost] = [Q.map(unit), A.map(unit), unit()];
  const inUnits = (M, factor) => build(n, (i, j) => factor * M[i][j] * (rows[i] * rows[j]));
  const data = {
    n,
    m: A.length,
    C: inUnits(C, cost),
    A: A.map((M, k) => inUnits(M, constraints[k]).flat()),
    b: A.map((M, k) => constraints[k] * inner(M, X)),
  };
  return { data, optimum: cost * inner(C, X) };
}

const RUNS = Number(process.env.RUNS ?? 40);

test.each([
  ["a matrix variable", "param A[m, n^2], b[m]; var X[n, n] psd; minimize trace(C X) st A vec(X) == b"],
  ["an inequality", "param A[m, n^2], b[m]; var y[m]; maximize b'y st reshape(A'y, n, n) << C"],
])("finds a known optimum in random units, written with %s", { timeout: 60_000 + 500 * RUNS }, async (_, source) => {
  const misses = [];
  for (let seed = 0; seed < RUNS; seed++) {
    const { data, optimum } = planted(seed, 4);
    const { status, objective } = await solve(source, data);
    if (status !== "optimal" || !(Math.abs(objective / optimum - 1) <= 1e-6))
      misses.push({ seed, status, objective, optimum });
  }
  expect(misses).toEqual([]);
});

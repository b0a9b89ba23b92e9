import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../src/index.js";
import { example, EXAMPLES } from "./example-models.js";

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const dot = (a: number[], b: number[]) => sum(a.map((entry, k) => entry * b[k]));
const times = (A: number[][], x: number[]) => A.map((row) => dot(row, x));
const transposed = (A: number[][]) => A[0].map((_, j) => A.map((row) => row[j]));
const near = (values: number[], digits = 5) => values.map((value) => expect.closeTo(value, digits));
const read = (name: string) => readFileSync(new URL(`../examples/data/${name}`, import.meta.url), "utf8");

/** The numbers of a CSV file, without its header and its labels. */
function numbers(name: string) {
  const rows = read(name)
    .trim()
    .split("\n")
    .map((line) => line.split(",").map(Number).filter(Number.isFinite));
  return rows.filter((row) => row.length > 0);
}

/** A convex function is least at a point if no small step from there, along an axis or between two, lowers it. */
function expectLeast(f: (x: number[]) => number, x: number[]) {
  const steps = x.flatMap((_, i) =>
    x.flatMap((_, j) =>
      [
        [1, 0],
        [-1, 0],
        [1, 1],
        [1, -1],
        [-1, -1],
      ].map(([a, b]) => x.map((entry, k) => entry + 1e-3 * ((k === i ? a : 0) + (k === j ? b : 0)))),
    ),
  );
  expect(Math.min(...steps.map(f))).toBeGreaterThanOrEqual(f(x) - 1e-7);
}

/** The slope of the Lagrangian is 0 along each free entry, and points into the bound along each entry that is at 0. */
function expectStationary(slope: number[], x: number[]) {
  slope.forEach((entry, k) => (x[k] > 1e-7 ? expect(entry).toBeCloseTo(0, 5) : expect(entry).toBeGreaterThan(-1e-6)));
}

const CHECKS = {
  // With x₂ = 1 and x₃ = 1 − x₁, the cap reads 9x₁² − 5x₁ − 15 ≤ 0, and the objective is x₁ + 4.
  "quadratic-cap"({ objective, variables: { x } }) {
    const first = (5 + Math.sqrt(565)) / 18;
    expect([objective, ...x]).toEqual(near([first + 4, first, 1, 1 - first]));
  },

  // The first two ellipses meet at (1, 1), where the third has the value 4. So the first and the third bind.
  ellipsoids({ variables: { x }, constraints: { inside } }) {
    const [[a, b], [first, second, third]] = [x, inside.dual];
    expect([a * a + 4 * b * b, 2 * (a * a + a * b + b * b) - a - b, second]).toEqual(near([5, 3, 0]));
    expect([2 * a * first + (4 * a + 2 * b - 1) * third, 8 * b * first + (2 * a + 4 * b - 1) * third]).toEqual(
      near([1, 2]),
    );
  },

  portfolio({ variables: { w }, constraints: { budget, cap } }) {
    const [mu, pull] = [numbers("returns.csv").flat(), times(numbers("covariance.csv"), w)];
    expect([sum(w), Math.sqrt(dot(w, pull))]).toEqual(near([1, 0.12]));
    expectStationary(
      mu.map((gain, k) => budget.dual + (cap.dual * pull[k]) / 0.12 - gain),
      w,
    );
  },

  // Each support of three is solved by itself, as a convex model.
  async "few-holdings"({ objective, gap, variables: { w } }) {
    const data = { mu: numbers("returns.csv").flat(), Sigma: numbers("covariance.csv") };
    const model = compile("var w[6]\nminimize w'Sigma w st sum(w) == 1, mu'w >= 0.07, 0.25held <= w <= held");
    const supports = Array.from({ length: 64 }, (_, bits) => w.map((_, j) => (bits >> j) & 1)).filter(
      (held) => sum(held) <= 3,
    );
    let least = Infinity;
    for (const held of supports)
      least = Math.min(least, (await model.solve({ ...data, held }, { conflict: false })).objective ?? Infinity);
    expect([objective, gap]).toEqual(near([least, 0], 3));
    expect(objective / least).toBeCloseTo(1, 4);
    expect(w.filter((share) => share !== 0).every((share) => share >= 0.25 - 1e-9)).toBe(true);
  },

  "portfolio-from-prices"({ objective, variables: { w }, constraints: { budget, goal } }) {
    const P = numbers("prices.csv");
    const R = P.slice(1).map((row, t) => row.map((price, j) => price / P[t][j] - 1));
    const swings = times(R, w).map((gain) => gain - 0.01);
    expect([sum(w), sum(swings), dot(swings, swings) / 23]).toEqual(near([1, 0, objective], 8));
    expectStationary(
      transposed(R).map((gains) => 1e3 * ((2 * dot(gains, swings)) / 23 - budget.dual - (goal.dual * sum(gains)) / 24)),
      w,
    );
  },

  "factor-model"({ variables: { w }, constraints: { budget, gross } }) {
    const [F, [mu, d]] = [numbers("loadings.csv"), transposed(numbers("stocks.csv"))];
    const pull = times(F, times(transposed(F), w));
    expect([sum(w), sum(w.map(Math.abs))]).toEqual(near([1, 1.4]));
    expect(mu.map((gain, k) => gain - 4 * (pull[k] + d[k] * w[k]) - budget.dual)).toEqual(
      near(w.map((entry) => gross.dual * Math.sign(entry))),
    );
  },

  // The data was made from heat, time and additive alone.
  regression({ variables: { beta, intercept } }) {
    const [X, y] = [numbers("features.csv"), numbers("yield.csv").flat()];
    const residual = times(X, beta).map((fit, i) => fit + intercept - y[i]);
    const pulls = times(transposed(X), residual);
    const largest = Math.max(...pulls.map(Math.abs));
    expect([sum(residual), Math.sqrt(dot(residual, residual) / 20)]).toEqual(near([0, 0.35]));
    expect([1, 3, 4].map((k) => beta[k])).toEqual(near([0, 0, 0]));
    expect([0, 2, 5].map((k) => -pulls[k] / largest)).toEqual(near([0, 2, 5].map((k) => Math.sign(beta[k]))));
  },

  // Haverly's optimum: only the sweet crude enters the tank, and with as much of the third it makes 200 of the second fuel.
  pooling({ objective, variables: { intake, pooled, direct, grade } }) {
    expect([objective, grade, ...intake, ...pooled, ...direct]).toEqual(near([400, 1, 0, 100, 0, 100, 0, 100]));
  },

  "robust-lp"({ objective, variables: { x }, constraints: { hours } }) {
    const A = [
      [2, 4, 1],
      [3, 2, 2],
      [1, 3, 2],
    ];
    expect(A.map((row) => dot(row, x) + 0.1 * Math.hypot(...row.map((a, j) => a * x[j])))).toEqual(
      near([400, 360, 300], 4),
    );
    // Both sides are homogeneous, so the prices of the hours account for the whole profit.
    expect(dot(hours.dual, [400, 360, 300])).toBeCloseTo(objective, 3);
  },

  control({ objective, variables: { x, u } }) {
    let [position, speed, cost] = [4, 0, 0];
    for (const force of u) {
      cost += position ** 2 + 0.1 * speed ** 2 + 0.05 * force ** 2;
      [position, speed] = [position + speed / 4 + force / 32, speed + force / 4];
    }
    expect([position, speed, cost, Math.max(...u.map(Math.abs)), Math.min(...x[1])]).toEqual(
      near([0, 0, objective, 1, -1.5]),
    );
  },

  classifier({ objective, variables: { w, b } }) {
    const samples = numbers("samples.csv");
    const cost = ([w1, w2, offset]: number[]) =>
      (w1 ** 2 + w2 ** 2) / 2 + sum(samples.map(([p, q, y]) => Math.max(0, 1 - y * (w1 * p + w2 * q + offset))));
    expect(cost([...w, b])).toBeCloseTo(objective, 6);
    expectLeast(cost, [...w, b]);
  },

  "facility-location"({ objective, variables: { depot }, constraints: { reach } }) {
    const towns = numbers("towns.csv");
    const distances = ([x, y]: number[]) => towns.map(([east, north]) => Math.hypot(x - east, y - north));
    const demand = towns.map((town) => town[2]);
    expect([dot(demand, distances(depot)), Math.max(...distances(depot))]).toEqual(near([objective, 10.5], 4));
    expectLeast(
      (point) =>
        dot(
          demand.map((load, i) => load - reach.dual[i]),
          distances(point),
        ),
      depot,
    );
  },

  // The response comes from the cosines themselves, so this checks the tables too.
  "filter-design"({ objective, variables: { a } }) {
    const response = (from: number, to: number, count: number) =>
      Array.from({ length: count }, (_, i) =>
        dot(
          a,
          a.map((_, k) => Math.cos(k * Math.PI * (from + ((to - from) * i) / (count - 1)))),
        ),
      );
    const pass = response(0, 0.3, 16);
    expect([Math.min(...pass), Math.max(...pass), Math.max(...response(0.5, 1, 26).map(Math.abs))]).toEqual(
      near([0.98, 1.02, objective]),
    );
  },

  // The answer is a geometric progression.
  "maximum-entropy"({ variables: { p } }) {
    expect([sum(p), dot(p, [1, 2, 3, 4, 5, 6])]).toEqual(near([1, 4.5]));
    expect(p).toEqual(near(p.map((_, k) => p[0] * (p[1] / p[0]) ** k)));
  },

  // The gradient of the Lagrangian vanishes, with a semidefinite dual Y for which Y·C = 0.
  "nearest-correlation"({ variables: { C }, constraints }) {
    const [Y, guess] = [constraints["C.psd"].dual, [0.9, 0.7, -0.2]];
    expect(C.map((row, i) => row[i])).toEqual([1, 1, 1, 1]);
    expect(Y[0].slice(1)).toEqual(near(guess.map((entry, j) => 2 * (C[0][j + 1] - entry))));
    expect(C.flatMap((row) => times(Y, row))).toEqual(near(new Array(16).fill(0)));
  },

  // On the line y = 3 − x/2, the ellipse reads 7x² − 24x + 16 ≤ 0.
  "two-variables"({ variables: { x, y } }) {
    const corner = (12 + Math.sqrt(32)) / 7;
    expect([x, y]).toEqual(near([corner, 3 - corner / 2]));
  },

  // The gain binds, its phase is 0, and the jammers are held some 40 dB below the signal.
  beamformer({ objective, variables: { w }, expressions: { jamming } }) {
    const phases = w.re.map((_, k) => Math.PI * k * Math.sin(Math.PI / 18));
    const [cos, sin, size] = [phases.map(Math.cos), phases.map(Math.sin), Math.hypot(...w.re, ...w.im)];
    expect([dot(cos, w.re) + dot(sin, w.im), dot(cos, w.im) - dot(sin, w.re)]).toEqual(near([1 + size / 2, 0]));
    expect(objective).toBeCloseTo(100 * dot(jamming, jamming) + size ** 2, 6);
    expect(Math.max(...jamming)).toBeLessThan(0.01);
  },

  "sharpe-ratio"({ objective, variables: { w }, constraints: { budget, limit } }) {
    const [mu, pull] = [numbers("returns.csv").flat(), times(numbers("covariance.csv"), w)];
    const risk = Math.sqrt(dot(w, pull));
    expect(objective).toBeCloseTo((dot(mu, w) - 0.02) / risk, 8);
    expectStationary(
      mu.map((gain, k) => budget.dual + limit.dual[k] - (gain - (objective * pull[k]) / risk) / risk),
      w,
    );
  },

  "risk-parity"({ expressions: { w } }) {
    const pull = times(numbers("covariance.csv"), w);
    expect(w.map((weight, k) => (weight * pull[k]) / dot(w, pull))).toEqual(near(w.map(() => 1 / w.length)));
    expect(sum(w)).toBeCloseTo(1, 10);
  },

  backtest({ objective, variables: { w, earned } }) {
    const P = numbers("prices.csv");
    const returns = P.slice(1).map((row, t) => row.map((price, k) => price / P[t][k] - 1));
    const utility = (weights: number[]) => {
      const past = times(returns.slice(0, 12), weights);
      const mean = sum(past) / 12;
      return mean - (10 * sum(past.map((value) => (value - mean) ** 2))) / 11;
    };
    expect([objective, earned, sum(w)]).toEqual(near([utility(w), dot(returns[12], w), 1], 7));
    const moved = w.flatMap((_, i) => w.map((_, j) => w.map((x, k) => x + 1e-3 * (+(k === i) - +(k === j)))));
    const allowed = moved.filter((weights) => weights.every((x) => x >= -1e-9 && x <= 0.5 + 1e-9));
    expect(Math.max(...allowed.map(utility))).toBeCloseTo(objective, 8);
  },

  infeasible({ conflict }) {
    expect(conflict).toEqual(["growth", "risk"]);
  },
};

test.each(EXAMPLES)("%s gives its answer, with no warning", async (name) => {
  const result = await example(name).solve();
  expect([result.status, result.diagnostics]).toEqual([name === "infeasible" ? "infeasible" : "optimal", []]);
  await CHECKS[name](result);
});

test("the range that the portfolio names gives a frontier that rises and flattens", async () => {
  const points = await example("portfolio").sweep({}, { name: "risk", from: 0.05, to: 0.28, steps: 8 });
  expect(points.map(({ result }) => result.status)).toEqual(Array(8).fill("optimal"));
  const gains = points.slice(1).map(({ result }, k) => result.objective - points[k].result.objective);
  expect(gains).toEqual(gains.toSorted((a, b) => b - a));
  expect(gains.at(-1)).toBeGreaterThan(0);
});

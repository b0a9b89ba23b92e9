import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { expectClose, randomMatrix, seeded, solved } from "../../helpers.js";

/** `b` is 0, and stands on the constant side of the constraint `c`. `back` takes the optimum by hand to that of the text. */
interface Pair {
  text: string;
  byHand: string;
  back?: (optimum: number) => number;
}

const SIMPLEX = "var x[3] >= 0\n";
const TWO = "var x[3] >= 0, y[3] >= 0\n";
const GAINS = "var p[3] >= 0\nlet noise = 0.1 + G p\n";

const PAIRS: Record<string, Pair> = {
  "x log x": {
    text: `${SIMPLEX}maximize a'x - u'(log(x) .* x) st c: sum(x) == 1 + b`,
    byHand: `${SIMPLEX}maximize a'x + u'entropy(x) st sum(x) == 1`,
  },
  "x log(x/y)": {
    text: `${TWO}minimize x'log(x ./ y) + u'y st c: a'x >= 3 + b`,
    byHand: `${TWO}minimize sum(rel_entropy(x, y)) + u'y st a'x >= 3`,
  },
  "x log x - x log y": {
    text: `var x[3], y[3]\nminimize sum(x[i] log(x[i]) - log(y[i]) x[i] for i in 1..3) + u'y st c: a'x >= 3 + b`,
    byHand: `${TWO}minimize sum(rel_entropy(x, y)) + u'y st a'x >= 3`,
  },
  "x log(1 + s/x)": {
    text: `${SIMPLEX}maximize sum(u .* x .* log2(1 + a ./ x)) st c: sum(x) <= 1 + b`,
    byHand: `${SIMPLEX}maximize -u'rel_entropy(x, x + a)/log(2) st sum(x) <= 1`,
  },
  "y exp(x/y)": {
    text: `var x\nvar y >= 0\nminimize a[1] exp(x/y) y + u[1] y st c: x >= 1 + b`,
    byHand: `var x, y, z\nminimize a[1] z + u[1] y st x + rel_entropy(y, z) <= 0, x >= 1`,
  },
  "log(sum(exp(u)))": {
    text: `var x[3]\nminimize log(2 + u'exp(x)) + x'x st c: a'x >= 1 + b`,
    byHand: `var x[3]\nminimize log_sum_exp([log(2); x + log(u)]) + x'x st a'x >= 1`,
  },
  "a logistic likelihood": {
    text: `var x[3]\nlet p = 1 ./ (1 + exp(-S x))\nmaximize u'log(p) + a'log(1 - p) st c: sum(x) == 1 + b`,
    byHand: `var x[3]\nmaximize -u'logistic(-S x) - a'logistic(S x) st sum(x) == 1`,
  },
  "a concave product": {
    text: `${SIMPLEX}maximize x[1]^0.2 sqrt(x[2]) x[3]^0.1 - u'x/9 st c: a'x <= 1 + b`,
    byHand: `${SIMPLEX}maximize geo_mean([x; 1], [0.2, 0.5, 0.1, 0.2]) - u'x/9 st a'x <= 1`,
  },
  "a convex product": {
    text: `${SIMPLEX}minimize 1/(x[1] x[2]) + x[3]^3/x[1]^2 - u'x st c: a'x <= 3 + b`,
    byHand: `${SIMPLEX}var s, t\nminimize s + t - u'x st a'x <= 3, geo_mean([s, x[1], x[2]]) >= 1, geo_mean([t, x[1], x[1]]) >= x[3]`,
  },
  "a product as the objective": {
    text: `${SIMPLEX}maximize 2 x[1] x[2]^2 x[3] + 1 st c: a'x <= 5 + b`,
    byHand: `${SIMPLEX}maximize geo_mean(x, [1, 2, 1]) st a'x <= 5`,
    back: (mean) => 2 * mean ** 4 + 1,
  },
  "a product against a constant": {
    text: `${SIMPLEX}minimize a'x st c: x[1] x[2] x[3] >= 8 + b`,
    byHand: `${SIMPLEX}minimize a'x st geo_mean(x) >= 2`,
  },
  "x exp x and a p-norm": {
    text: `${SIMPLEX}minimize x[1] exp(x[1]) + (u'abs(x - a)^3)^(1/3) st c: sum(x) == 1 + b`,
    byHand: `${SIMPLEX}var t\nminimize t + norm(u^(1/3) .* (x - a), 3) st sum(x) == 1, x[1]^2 + rel_entropy(x[1], t) <= 0`,
  },
  "a difference of logarithms": {
    text: `${GAINS}minimize a'p st c: log(p + noise) - log(noise) >= 0.5 + b`,
    byHand: `${GAINS}minimize a'p st p >= (exp(0.5) - 1) noise`,
  },
  "a product whose factors a budget keeps positive": {
    text: `${SIMPLEX}maximize prod(1 + (G - 0.1) x) st c: sum(x) == 1 + b`,
    byHand: `${SIMPLEX}maximize sum(log(1 + (G - 0.1) x)) st sum(x) == 1`,
    back: Math.exp,
  },
  "a complex SINR floor": {
    text: `var w[3] complex\nlet s = (a + 1im u)'w\nminimize norm(w)^2 st c: abs(s)^2/(abs(G[1, :] w)^2 + 1) >= 2 + b, imag(s) == 0, real(s) >= 0`,
    byHand: `var w[3] complex\nlet s = (a + 1im u)'w\nminimize norm(w)^2 st real(s) >= sqrt(2) norm([G[1, :] * w, 1]), imag(s) == 0`,
  },
  "the energy to send in time": {
    text: `${SIMPLEX}minimize sum(x .* (2^(a ./ x) - 1)) st c: sum(x) <= 2 + b`,
    byHand: `${TWO}minimize sum(y - x) st sum(x) <= 2, log(2) a + rel_entropy(x, y) <= 0`,
  },
  "a product of reliabilities": {
    text: `${SIMPLEX}maximize prod(1 - exp(-a .* x)) st c: sum(x) <= 3 + b`,
    byHand: `${SIMPLEX}maximize sum(log(1 - exp(-a .* x))) st sum(x) <= 3`,
    back: Math.exp,
  },
  "an odd power": {
    text: `var x[3] <= 0\nmaximize u'x.^3 - a'x st c: sum(x) == -3 + b`,
    byHand: `${SIMPLEX}maximize -u'x.^3 + a'x st sum(x) == 3`,
  },
  "a delay": {
    text: `var 0 <= x[3] <= 1 + u\nminimize sum(x ./ (1 + u - x)) st c: sum(x) == 2 + b`,
    byHand: `var 0 <= x[3] <= 1 + u\nminimize (1 + u)'inv_pos(1 + u - x) - 3 st sum(x) == 2`,
  },
  "a monotone function against a constant": {
    text: `var x[3]\nmaximize a'x st c: log(1 + x'S x) <= 2 + b`,
    byHand: `var x[3]\nmaximize a'x st x'S x <= exp(2) - 1`,
  },
  "a ratio against a constant": {
    text: `${GAINS}minimize a'p st c: log(1 + p ./ noise) >= 0.5 + b`,
    byHand: `${GAINS}minimize a'p st p >= (exp(0.5) - 1) noise`,
  },
  "a linear-fractional program": {
    text: `${SIMPLEX}minimize (1 - a'x)/(u'x + 2) st c: S x + sum(x) <= 9 + b, x <= 9`,
    byHand: `${SIMPLEX}var t >= 0\nminimize t - a'x st u'x + 2t == 1, S x + sum(x) <= 9t, x <= 9t`,
  },
  "the Sharpe ratio": {
    text: `${SIMPLEX}maximize (a'x - 0.1)/sqrt(x'S x) st sum(x) == 1, c: x <= 0.36 + b`,
    byHand: `${SIMPLEX}minimize x'S x st (a - 0.1)'x == 1, x <= 0.36 sum(x)`,
    back: (variance) => variance ** -0.5,
  },
  "a ratio under curved constraints": {
    text: `${SIMPLEX}maximize a'x/norm(x - u) st c: x'x <= 0.2 + b, sum(log(x)) >= -6`,
    byHand: `${SIMPLEX}var t\nmaximize a'x st norm(x - t u) <= 1, norm(x) <= sqrt(0.2) t, geo_mean(x) >= exp(-2) t`,
  },
  "a ratio under a matrix inequality": {
    text: `var x[3]\nmaximize a'x/(1 + norm(x)) st c: sum(x) <= 0.1 + b, diag(x) << S`,
    byHand: `var x[3], t\nmaximize a'x st t + norm(x) <= 1, sum(x) <= 0.1 t, diag(x) << t S`,
  },
  "the least of several ratios": {
    text: `${GAINS}maximize min(p ./ noise) st c: a'p <= 1 + b`,
    byHand: `var q[3], t\nmaximize t st log_sum_exp(q + log(a)) <= 0\nt + log_sum_exp([log(0.1); q + log(G[i, :]')]) <= q[i] for i in 1..3`,
    back: Math.exp,
  },
  "a geometric program": {
    text: `${SIMPLEX}minimize u[1] x[1] x[2] + u[2] x[3]/x[1] + 5/x[2] st c: x[1]^2 x[3] == 2 + b, a'x <= 20`,
    byHand: `var z[3]\nminimize u[1] exp(z[1] + z[2]) + u[2] exp(z[3] - z[1]) + 5 exp(-z[2]) st 2z[1] + z[3] == log(2), a'exp(z) <= 20`,
  },
  "a quadratic on an equality": {
    text: `var x[3]\nminimize x'S x - 50 (a'x)^2 + u'x st c: a'x == 1 + b`,
    byHand: `var x[3]\nminimize x'S x - 50 + u'x st a'x == 1`,
  },
  "a quadratic constraint on an equality": {
    text: `var x[3]\nmaximize u'x st c: a'x == 0.1 + b, x'S x - 50 (a'x)^2 <= 1`,
    byHand: `var x[3]\nmaximize u'x st a'x == 0.1, x'S x <= 1.5`,
  },
};

function dataOf(seed: number) {
  const random = seeded(seed);
  const positive = (scale: number) => [0, 1, 2].map(() => scale * (0.5 + random()));
  const F = randomMatrix(3, 3, random);
  const S = F.map((row, i) =>
    F.map((other, j) => row.reduce((sum, entry, k) => sum + entry * other[k], i === j ? 1 : 0)),
  );
  return { a: positive(1), u: positive(1), S, G: [0, 1, 2].map(() => positive(0.1)) };
}

test.each(Object.keys(PAIRS))("%s has the optimum of its form by hand, and the dual of its text", async (name) => {
  const { text, byHand, back = (optimum) => optimum } = PAIRS[name];
  const model = compile(text);
  const step = 1e-4;
  for (const data of [1, 2, 3].map(dataOf)) {
    const results = [];
    for (const b of [0, step, -step]) results.push(await model.solve({ ...data, b }));
    const [result, above, below] = results;
    expect(results.map(({ status }) => status)).toEqual(["optimal", "optimal", "optimal"]);
    expectClose(result.objective, back((await solved(byHand, data)).objective));
    const dual = [result.constraints.c.dual].flat().reduce((a, b) => a + b);
    expectClose(dual, (above.objective - below.objective) / (2 * step), 1e-3);
  }
  expect(model.explain({ ...dataOf(1), b: 0 }).text).toContain("How it was rewritten");
});

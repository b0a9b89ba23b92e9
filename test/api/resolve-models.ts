/** Draws numbers of a shape: none is a scalar, one a vector and two a matrix. */
export type Draw = { (): number; (length: number): number[]; (rows: number, cols: number): number[][] };

const gram = (F) => F.map((a, i) => F.map((b, j) => a.reduce((sum, v, k) => sum + v * b[k], i === j ? 0.5 : 0)));
const positive = (value) => (Array.isArray(value) ? value.map(positive) : 0.5 + Math.abs(value));
const labelled = (values) => Object.fromEntries(values.map((value, k) => ["abcd"[k], value]));

/** Rows that no change reaches, so that those which do change are a small part of the whole. */
const BALLAST = "\nvar pad[60]\nst ballast: pad[i] + pad[i + 1] == i for i in 1..59\nst pad[1] == 1";

/** Models with one optimum and one dual for almost all data, and how to draw each of their data. */
export const MODELS: Record<string, { source: string; data: Record<string, (draw: Draw) => unknown> }> = {
  controller: {
    source: `var x[2, 7], u[2, 6]
      minimize sum_squares(x - r) + rho sum_squares(u)
      st x[:, 1] == x0
      st x[:, t + 1] == A x[:, t] + u[:, t] + w[:, t] for t in 1..6
      st ||u[:, t]|| <= cap for t in 1..6`,
    data: {
      x0: (draw) => draw(2),
      A: (draw) => draw(2, 2),
      w: (draw) => draw(2, 6),
      r: (draw) => draw(),
      rho: (draw) => positive(draw()),
      cap: (draw) => positive(draw()),
    },
  },
  "linear program with declared bounds": {
    source: "var lo <= x[4] <= hi\nminimize c'x + k st A x <= b",
    data: {
      lo: (draw) => -positive(draw()),
      hi: (draw) => positive(draw(4)),
      c: (draw) => draw(4),
      k: (draw) => draw(),
      A: (draw) => draw(3, 4),
      b: (draw) => positive(draw(3)),
    },
  },
  "bounds on either side, which may meet or repeat a row": {
    source: `var x[3], Y[2, 2]
      minimize sum_squares(x - 1) + sum_squares(Y - 2)
      st -lo <= A x + 0.1 <= hi, top >= x[i] for i in 1..2
      st hi >= x[3] >= -hi[1], 2 x[1] <= top + 0.3 * lo, B == Y' + x[2]
      st x[1..i] <= 3 + lo for i in 1..2`,
    data: {
      lo: (draw) => positive(draw()),
      hi: (draw) => positive(draw(2)),
      A: (draw) => draw(2, 3),
      B: (draw) => draw(2, 2),
      top: (draw) => draw(),
    },
  },
  "offsets beside the variables": {
    source: `var x[2], y[2], s
      let shifted = x + 1
      minimize sum_squares(x - 1) + sum_squares(y) + s^2
      st a - 2 (x - y) / 3 >= -s - b, x[1] - b <= 1, -3 <= a + y <= 3 + b
      st shifted + a >= y - 1, y[i] + a[i] <= 2 + x[i] + b for i in 1..2
      st 0 x[2] + b <= s + 0.5, s + b >= 0 y[1] - 1`,
    data: { a: (draw) => draw(2), b: (draw) => draw() },
  },
  "portfolio with labels and inferred shapes": {
    source: "maximize mu'w - sum_squares(w) st sum(w) == budget, w >= 0, w'Sigma w <= risk",
    data: {
      mu: (draw) => labelled(draw(4)),
      Sigma: (draw) => gram(draw(4, 2)),
      risk: (draw) => positive(draw()),
      budget: (draw) => positive(draw()) / 2,
    },
  },
  "lets and derived parameters": {
    source: `param a, b, g
      param d = a - b
      let n = size(a)
      var x[n], t
      let miss = ||x - d||
      let both = miss + g t
      let scaled = g x
      minimize both + t^2 + sum_squares(scaled) + x'x st miss <= 1 + t, x[1] >= b[1]`,
    data: { a: (draw) => draw(3), b: (draw) => draw(3), g: (draw) => positive(draw()) },
  },
  "signs that bounds decide": {
    source: "var x, y\nminimize x^3 + (y - a)^2 + (x - a)^2 st x >= lo, 1/y <= cap, y >= floor1",
    data: {
      lo: (draw) => positive(draw()),
      floor1: (draw) => positive(draw()),
      a: (draw) => draw(),
      cap: (draw) => positive(draw()),
    },
  },
  "curvature that data decides": {
    source: "var x[2], y\nminimize x'Q x + k abs(y - 1) + y^2 + c'x st ||x|| <= 2, abs(y)^p <= 3",
    data: {
      Q: (draw) => gram(draw(2, 2)),
      k: (draw) => positive(draw()),
      c: (draw) => draw(2),
      p: (draw) => 1 + positive(draw()),
    },
  },
  "exponential cones and domains": {
    source: "var x[3], z\nmaximize w'log(x) + k log(z) - (z - a)^2 st p'x <= b, exp(z) <= 9 b",
    data: {
      w: (draw) => positive(draw(3)),
      p: (draw) => positive(draw(3)),
      b: (draw) => positive(draw()),
      k: (draw) => positive(draw()),
      a: (draw) => draw(),
    },
  },
  "data that indexes": {
    source: "var x[4]\nminimize sum_squares(x - a) st x[k] <= b, sum(x[i] for i in 1..4 if a[i] > 0) <= 1",
    data: { k: (draw) => 1 + (Math.floor(9 * Math.abs(draw())) % 4), a: (draw) => draw(4), b: (draw) => draw() },
  },
  "a length as data": {
    source: "var x[n]\nminimize sum_squares(x - a) st x[1] <= b",
    data: { n: (draw) => 2 + (Math.floor(9 * Math.abs(draw())) % 3), a: (draw) => draw(), b: (draw) => draw() },
  },
  "warnings that numbers decide": {
    source: "var x[2], y\nminimize sum_squares(sqrt(D) x - 1) + x'x + (y - a(k))^2 st x[1] <= b",
    data: {
      D: (draw) => [
        [1, Math.max(0, draw())],
        [0, 2],
      ],
      k: (draw) => Math.round(4 * draw()) / 2,
      a: (draw) => draw(),
      b: (draw) => draw(),
    },
  },
  "a matrix inequality": {
    source: "var t, y\nminimize t + (y - a)^2 st t eye(2) >> S + y eye(2), y >= b",
    data: { S: (draw) => gram(draw(2, 2)), a: (draw) => draw(), b: (draw) => draw() },
  },
  "whole numbers": {
    source: "var 0 <= z[2] <= 3 integer\nvar y\nminimize sum_squares(z - a) + (y - 1)^2 st y <= b or y >= b + 1",
    data: { a: (draw) => positive(draw(2)), b: (draw) => draw() },
  },
  "complex data": {
    source: "param a[2] complex\nvar z[2] complex\nminimize ||z - a||^2 st abs(z[1]) <= r",
    data: { a: (draw) => ({ re: draw(2), im: draw(2) }), r: (draw) => positive(draw()) },
  },
  "a family of matrices": {
    source: "param F[2, 2, 2], b, c\nvar x[2]\nminimize x'x + c'x st ||F[k] x|| <= b for k in 1..2",
    data: { F: (draw) => [draw(2, 2), draw(2, 2)], b: (draw) => positive(draw()) / 4, c: (draw) => draw(2) },
  },
  "a ratio": {
    source: "var x[2] >= 0\nmaximize (a'x + 1) / (b'x + 1) st sum(x) <= cap",
    data: { a: (draw) => positive(draw(2)), b: (draw) => positive(draw(2)), cap: (draw) => positive(draw()) },
  },
};

export const withBallast = (source: string) => (/^var/m.test(source) ? source + BALLAST : source);

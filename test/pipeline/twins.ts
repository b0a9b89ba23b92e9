/** Well-conditioned models, each with a twin that is the same model in a way that is hard on double precision. */
import { generator } from "./known-optimum.js";

/** Convex costs of a vector u of four entries, and convex functions to cap. */
const COSTS = [
  "sum_squares(u)",
  "norm(u)",
  "norm(u, 1)",
  "norm(u, inf)",
  "norm(u, 3)",
  "sum(abs(u))",
  "sum(huber(u, 0.5))",
  "sum(u^4)",
  "sum(abs(u)^1.5)",
  "max(u)",
  "-min(u)",
  "sum(pos(u)) + 2 sum(neg(u))",
  "sum_largest(u, 2)",
  "-sum_smallest(u, 2)",
  "sum(exp(u))",
  "log_sum_exp(u)",
  "sum(logistic(u))",
  "-sum(log(u + 3))",
  "-sum(sqrt(u + 3))",
  "-sum((u + 3)^0.3)",
  "-sum(entropy(u + 3))",
  "sum(rel_entropy(u + 3, 2))",
  "sum(inv_pos(u + 3))",
  "-geo_mean(u + 3)",
  "-harmonic_mean(u + 3)",
  "quad_over_lin(u, u[1] + 4)",
  "u'[2 1 0 0; 1 2 1 0; 0 1 2 1; 0 0 1 2]u",
];

const LIMITS = ["-2 <= x <= 2", "norm(x) <= 2", "x'x <= 4, sum(x) == 0.5", "x >= -1, sum(x) <= 1", "norm(x, 1) <= 2"];

export const KINDS = ["shifted", "mixed", "offset", "cancelling"];

/** Every number is a small multiple of a power of 2, so that a twin has exactly the optimum of its model. */
export function twins(seed, kind) {
  const random = generator(seed);
  const eighths = (count) => Array.from({ length: count }, () => random.whole(-8, 8) / 8);
  const pick = (list) => list[random.whole(0, list.length - 1)];
  const data = { A: [0, 1, 2, 3].map(() => eighths(3)), b: eighths(4), c: eighths(3).map((entry) => entry / 2) };
  const cap = random.uniform() < 0.3 ? `, ${pick(COSTS.slice(0, 9))} <= ${pick([0.25, 1, 4])}` : "";
  const [cost, limits] = [COSTS[seed % COSTS.length], pick(LIMITS) + cap];
  const write = (x, extra = "", more = "") =>
    `var z[3]\nlet x = ${x}\nlet u = A x - b\nminimize ${cost} + c'x${extra} st ${limits}${more}`;
  const model = { source: write("z"), data };
  if (kind === "shifted") {
    const size = pick([1e4, 1e6, 1e6, 1e8]);
    const centre = [0, 1, 2].map(() => size * random.whole(-3, 3) + random.whole(0, 9));
    return { model, twin: { source: write("z - centre"), data: { ...data, centre } }, offset: 0 };
  }
  if (kind === "mixed") {
    const [size, i, step] = [pick([1e3, 1e5, 1e7, 1e9]), random.whole(0, 2), random.whole(1, 2)];
    const M = [0, 1, 2].map((row) => [0, 1, 2].map((column) => (row === column ? 1 : 0)));
    // Either one column is added to another, or two rows are nearly the same as well.
    M[i][(i + step) % 3] = size;
    if (random.uniform() < 0.5) M[(i + step) % 3] = M[(i + step) % 3].map((entry, j) => entry + M[i][j]);
    return { model, twin: { source: write("M z"), data: { ...data, M } }, offset: 0 };
  }
  if (kind === "offset") {
    const offset = pick([1e3, -1e6, 1e6, 1e9]);
    return { model, twin: { source: write("z", ` + ${offset}`), data }, offset };
  }
  const [p, q] = [random.whole(1, 9), random.whole(1, 9)];
  const zero = `(${p / 10} + ${q / 10} - ${(p + q) / 10})`;
  const identities = `, sum(x - mean(x)) == 0, ${zero} x[1] == 0, ${p / 10} x[2] + ${q / 10} x[2] <= ${(p + q) / 10} x[2]`;
  return { model, twin: { source: write("z", ` + ${zero} x[3]`, identities), data }, offset: 0 };
}

/** A low polynomial fitted in some norm, once in times counted from the first and once in times as they are recorded. */
export function fits(seed) {
  const random = generator(seed);
  const pick = (list) => list[random.whole(0, list.length - 1)];
  const [first, step, degree] = pick([
    [1700000000, 1, 1],
    [1700000000, 60, 1],
    [1700000000, 3600, 1],
    [1700000000000, 60000, 1],
    [1700000000, 86400, 2],
    [45000, 1, 1],
    [45000, 1, 2],
    [45000, 30, 3],
    [2000, 1, 2],
    [2000, 1, 3],
  ]);
  const k = Array.from({ length: random.whole(degree + 3, 25) }, (_, place) => place);
  const y = k.map((place) => Math.round(100 * (5 + 0.5 * place - 0.02 * place ** 2 + random.normal())) / 100);
  const powers = Array.from({ length: degree }, (_, power) => ` + p[${power + 2}] t^${power + 1}`).join("");
  const use = pick([
    ...COSTS.slice(0, 7).map((cost) => `minimize ${cost}`),
    `minimize sum_squares(u)/${k.length}`,
    "minimize sum(pos(u)) + 4 sum(neg(u))",
    "minimize sum(u) st u >= 0",
    "var e\nminimize e st -e <= u <= e",
    `maximize u[1] st norm(u) <= ${pick([0.5, 8])}`,
    "minimize sum(logistic(u) + logistic(-u))",
    "minimize sum_squares(u) st u[1] == 0",
    "minimize norm(u, 1) st -1e15 <= p <= 1e15, sum(p) <= 1e15",
  ]);
  const source = `var p[${degree + 1}]\nlet u = p[1]${powers} - y\n${use}`;
  const model = { source, data: { y, t: k } };
  return { model, twin: { source, data: { y, t: k.map((place) => first + step * place) } }, offset: 0 };
}

/** A model that improves for ever along no ray, in disguise. */
export function bottomless(seed) {
  const random = generator(seed);
  const pick = (list) => list[random.whole(0, list.length - 1)];
  const gain = pick([
    "log(x)",
    "sqrt(x)",
    "x^0.3",
    "0.01 log(x)",
    "log(x) + log(y)",
    "log(1 + log(1 + x))",
    "min(log(x), sqrt(y))",
  ]);
  const cost = pick([
    "(x - y)^2",
    "abs(x - 2y)",
    "quad_form([x, y], [0.1 -0.1; -0.1 0.1])",
    "exp(x - y)",
    "inv_pos(y)",
    "huber(x - y)",
  ]);
  const extra = pick(["", " + 1e6", " - 1e9", " + w", " - (w - 3)^2", " + 1e6 w"]);
  const limits = pick(["", ", x >= 1", ", y >= 5 - x", ", x == v, v == r"]);
  const [x, y] = pick([
    ["p", "q"],
    ["p", "q"],
    ["p - 1e6", "q + 1e6"],
    ["p + q", "p - q"],
    ["1e4 p", "q/1e3"],
  ]);
  return `var p, q, w, v, r\nlet x = ${x}\nlet y = ${y}\nmaximize ${gain} - ${cost}${extra} st w <= ${pick([1, 1e9])}${limits}`;
}

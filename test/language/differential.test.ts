import { expect, test } from "vitest";
import { check, compile, solve } from "../../src/index.js";
import { expectClose, seeded, valueOf } from "../helpers.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1);

type Random = () => number;

const pick = <Item>(random: Random, items: readonly Item[]) => items[Math.floor(random() * items.length)];
const between = (random: Random, low: number, high: number) => low + random() * (high - low);

const HEAD = "var x, p, q, v[2]\n";
const BOUNDS = "p >= 0, q <= 0";
const DATA = {
  A: [
    [2, -1],
    [1, 1],
  ],
  P: [
    [2, 1],
    [1, 1],
  ],
  S: [
    [1, -1],
    [-1, 1],
  ],
  c: [1, -2],
};

/** In a pattern, # is any scalar, @ any vector and $ a number. */
const SCALARS = [
  "# + #",
  "# - #",
  "# + $",
  "$ - #",
  "$ #",
  "-#",
  "#/$",
  "# #",
  "#^2",
  "#^2",
  "#^3",
  "#^4",
  "#^0.5",
  "#^1.5",
  "#^-1",
  "$/#",
  "#^2/#",
  "2^#",
  "abs(#)",
  "pos(#)",
  "neg(#)",
  "max(#, #)",
  "min(#, #)",
  "max(#, $)",
  "min(#, $)",
  "sqrt(#)",
  "huber(#)",
  "inv_pos(#)",
  "exp(#/4)",
  "log(#)",
  "entropy(#)",
  "logistic(#)",
  "rel_entropy(#, #)",
  "quad_over_lin(@, #)",
  "sum(@)",
  "c'@",
  "@'@",
  "@'P@",
  "quad_form(@, S)",
  "quad_form(@, -S)",
  "quad_form(@, P)",
  "sum_squares(@)",
  "norm(@)",
  "norm(@)^2",
  "norm(@, 1)",
  "norm(@, 3)",
  "norm(@, inf)",
  "max(@)",
  "min(@)",
  "sum_largest(@, 1.5)",
  "sum_smallest(@, 1)",
  "geo_mean(@)",
  "harmonic_mean(@)",
  "log_sum_exp(@)",
  "sqrt(sum_squares(@) + $)",
  "x^2 + $ x p + p^2",
];
const VECTORS = [
  "[#; #]",
  "A@",
  "P@",
  "@ + c",
  "@ - @",
  "@ + #",
  "abs(@)",
  "pos(@)",
  "@^2",
  "c .* @",
  "cumsum(@)",
  "-@",
  "c #",
];

function expressionOf(random: Random, kind: string, depth: number): string {
  if (kind === "$") return `(${pick(random, [1, 2, 3, 0.5, -1, -2])})`;
  if (depth === 0 || random() < 0.15) return kind === "@" ? "v" : pick(random, ["x", "p", "q", "v[1]"]);
  const pattern = pick(random, kind === "@" ? VECTORS : SCALARS);
  return `(${pattern.replace(/[#@$]/g, (hole) => expressionOf(random, hole, depth - 1))})`.replace(/\)\(/g, ") (");
}

function pointOf(random: Random) {
  const any = () => between(random, -2, 2);
  return { x: any(), p: between(random, 0.2, 2), q: between(random, -2, -0.2), v: [any(), any()] };
}

function halfway(a: ReturnType<typeof pointOf>, b: typeof a) {
  return { x: (a.x + b.x) / 2, p: (a.p + b.p) / 2, q: (a.q + b.q) / 2, v: a.v.map((entry, k) => (entry + b.v[k]) / 2) };
}

/** NaN outside the domain. */
function directly(expression: string, point: object) {
  try {
    return valueOf(expression, { ...DATA, ...point }) as number;
  } catch {
    return NaN;
  }
}

function isAccepted(model: string) {
  const faults = check(model, DATA);
  expect(
    faults.map(({ code }) => code),
    model,
  ).not.toContain("internal");
  return faults.every(({ severity }) => severity !== "error");
}

function sampleOf(seed: number) {
  const random = seeded(seed);
  const expression = `${pick(random, ["", "-"])}${expressionOf(random, "#", 2 + (seed % 3))}`;
  const pointsInDomain = (count: number) =>
    Array.from({ length: count }, () => pointOf(random)).filter((point) => Math.abs(directly(expression, point)) < 1e4);
  return { expression, pointsInDomain };
}

/** A function is convex exactly if its epigraph is. An objective need not be: `sqrt(x)` is least where `x` is. */
const hasEpigraph = (expression: string) => isAccepted(`${HEAD}var t\nminimize t st ${expression} <= t, ${BOUNDS}`);

test("an expression that is accepted below a variable is convex, and its cone form has its value", async () => {
  let compared = 0;
  for (let seed = 0; seed < 500 * ROUNDS; seed++) {
    const { expression, pointsInDomain } = sampleOf(seed);
    if (!hasEpigraph(expression)) continue;

    const points = pointsInDomain(8);
    points.slice(1).forEach((point, k) => {
      const [a, b, middle] = [point, points[k], halfway(point, points[k])].map((at) => directly(expression, at));
      expect(middle, expression).toBeLessThanOrEqual((a + b) / 2 + 1e-9 * (1 + Math.abs(a) + Math.abs(b)));
    });
    if (points.length === 0) continue;
    const [{ x, p, q, v }] = points;
    const goal = seed % 2 === 0 ? `minimize 10 + ${expression} st` : `var t\nminimize 10 + t st ${expression} <= t,`;
    const result = await solve(`${HEAD}${goal} ${BOUNDS}, [x; p; q; v] == point`, { ...DATA, point: [x, p, q, ...v] });
    if (result.status === "inaccurate") continue;
    const value = directly(expression, points[0]);
    expect(Math.abs(result.objective! - 10 - value), expression).toBeLessThan(1e-5 * (10 + Math.abs(value)));
    compared += 1;
  }
  expect(compared).toBeGreaterThan(100 * ROUNDS);
});

test("an objective that is accepted only through a rewrite is solved to its least value", async () => {
  const box = "-2 <= x <= 2, 0.2 <= p <= 2, -2 <= q <= -0.2, -2 <= v <= 2";
  let compared = 0;
  for (let seed = 0; seed < 500 * ROUNDS; seed++) {
    const { expression, pointsInDomain } = sampleOf(seed);
    const model = `${HEAD}minimize ${expression} st ${box}`;
    if (!isAccepted(`${HEAD}minimize ${expression} st ${BOUNDS}`) || hasEpigraph(expression)) continue;
    const values = pointsInDomain(30).map((point) => directly(expression, point));
    if (values.length === 0) continue;
    // Only a solve can tell that a divisor may be negative.
    const result = await solve(model, DATA).catch((fault) => {
      expect(fault.message, expression).toMatch(/can be negative/);
    });
    if (!result) continue;
    const { status, objective } = result;
    expect(status, expression).not.toBe("infeasible");
    if (status !== "optimal") continue;
    const least = Math.min(...values);
    expect(objective, expression).toBeLessThanOrEqual(least + 1e-5 * (1 + Math.abs(least)));
    compared += 1;
  }
  expect(compared).toBeGreaterThan(10 * ROUNDS);
});

function linearOf(random: Random) {
  const terms = ["x", "y", "z", "1"].flatMap((name) =>
    random() < 0.45 ? [`${pick(random, [1, 1, 2, -1, -2])}*${name}`] : [],
  );
  return `(${terms.join(" + ") || pick(random, ["x", "y", "z"])})`;
}

test("a quadratic constraint that is accepted has exactly the points that satisfy it", async () => {
  let sheets = 0;
  for (let seed = 0; seed < 400 * ROUNDS; seed++) {
    const random = seeded(seed);
    const [a, b, u, other] = [0, 1, 2, 3].map(() => linearOf(random));
    const product = pick(random, [
      `${a}^2`,
      `${a}*${b}`,
      `(${a} + 1)*${b} - ${b}`,
      `(${a} + ${b})^2/4 - (${a} - ${b})^2/4`,
    ]);
    const constraint = `${pick(random, [0, 1, 1])}*${u}^2 + ${pick(random, [0, 0, 1, 4, -1])} <= ${product}`;
    const cuts = [a, b, other].flatMap((side) =>
      random() < 0.6 ? [`${side} ${pick(random, [">=", ">=", "<="])} ${pick(random, [0, 0, 0, 1, -1])}`] : [],
    );
    const constraints = [constraint, ...cuts].join(", ");
    if (check(`var x, y, z\nst ${constraints}`).some(({ severity }) => severity === "error")) continue;
    const model = compile(`var x, y, z\nminimize ||[x; y; z] - point||_1 + 1 st ${constraints}`);
    const { evaluate } = model.inspect({ point: [0, 0, 0] });
    const slackAt = ([x, y, z]: number[]) => Math.min(...Object.values(evaluate({ x, y, z }).slacks));
    // Whole numbers land on the edges where two sheets touch.
    const inside = Array.from({ length: 150 }, () => [0, 1, 2].map(() => Math.round(between(random, -4, 4)))).filter(
      (point) => slackAt(point) >= 0,
    );
    for (const point of inside) {
      expect(slackAt(point.map((entry, k) => (entry + inside[0][k]) / 2)), constraints).toBeGreaterThanOrEqual(-1e-9);
    }
    for (const point of inside.slice(0, 2)) {
      const { status, objective } = await model.solve({ point }, { conflict: false });
      if (status !== "inaccurate") expectClose(objective, 1, 1e-3, `${constraints} at ${point}`);
    }
    sheets += inside.length > 0 ? 1 : 0;
  }
  expect(sheets).toBeGreaterThan(50 * ROUNDS);
});

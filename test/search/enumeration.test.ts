import { expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { generator } from "../linalg/support.js";

/** A model over x[3] and k[2], and for each discrete part the plain constraints of each way to meet it. */
function randomModel(seed: number) {
  const random = generator(seed);
  const whole = (most) => Math.round((2 * random() - 1) * most);
  const pick = (...items) => items[Math.floor(random() * items.length)];
  const sum = () =>
    `(${["x[1]", "x[2]", "x[3]", "k[1]", "k[2]"].map((name) => `${whole(3)}*${name}`).join(" + ")} + ${whole(20) / 7})`;
  const vector = (length) => `[${Array.from({ length }, sum).join(", ")}]`;
  const objective = pick(
    () => sum(),
    () => `||${vector(6)}||^2`,
    () => `||${vector(3)}|| + 0.2*${sum()}`,
    () => `sum_squares(x - ${whole(9) / 4}) + 0.3*k'k + ${sum()}`,
    () => `exp(0.3*${sum()}) + abs(${sum()}) + 0.1*x'x`,
  )();
  const convex = [
    pick("-4 <= x <= 4", "x >= -1, sum(x) <= 5", "||x||_1 <= 6"),
    pick(`${sum()} <= 1`, `||${vector(2)}|| <= 2`, `${sum()} == 0`),
  ];
  const [a, b] = [`${sum()} <= -2`, pick(`${sum()} >= 3`, `(x[1] - 2)^2 + x[2]^2 <= 1`)];
  const zeros = (...places) => places.map((i) => `x[${i}] == 0`).join(", ");
  const [choice, ways] = pick(
    [`${a} or ${b}`, [a, b]],
    ["x[1] == 0 or x[1] >= 1.5 or x[2] <= -0.5", ["x[1] == 0", "x[1] >= 1.5", "x[2] <= -0.5"]],
    ["x[2] in {-1, 0.5, 3}", ["x[2] == -1", "x[2] == 0.5", "x[2] == 3"]],
    ["||x||_0 <= 1", [zeros(1, 2), zeros(1, 3), zeros(2, 3)]],
    ["||x||_0 <= 2, x[1] == 0 or x[1] >= 2", [zeros(1), `${zeros(2)}, x[1] >= 2`, `${zeros(3)}, x[1] >= 2`]],
    ["x[3] <= 3k[1], x[3] >= 0", ["x[3] <= 3k[1], x[3] >= 0"]],
  );
  const text = (kind, more) => `var x[3]\nvar k[2] ${kind}\nminimize ${objective}\nst ${convex.join(", ")}\n${more}`;
  const points = [0, 1].flatMap((first) => [-1, 0, 1].map((second) => `k == [${first}, ${second}]`));
  return {
    source: text("integer", `0 <= k[1] <= 1, -1.5 <= k[2] <= 1\n${choice.replace(", x[1] == 0 or", "\nx[1] == 0 or")}`),
    cases: points.flatMap((point) => ways.map((way) => text("", `${point}, ${way}`))),
  };
}

test("small random models have the optimum that enumeration finds, and a bound that holds", async () => {
  const seen = new Set();
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 30); seed++) {
    const { source, cases } = randomModel(seed);
    let best = Infinity;
    for (const text of cases) {
      const { status, objective } = await solve(text, {}, { conflict: false });
      if (status === "optimal") best = Math.min(best, objective);
    }
    const result = await solve(source, {}, { conflict: false, solver: seed % 2 ? "auto" : "ipm" });
    const allowed = 1e-6 * (1 + Math.abs(best));
    seen.add(result.status);
    expect(result.status, source).toBe(best < Infinity ? "optimal" : "infeasible");
    if (best === Infinity) continue;
    expect(result.variables.k.every(Number.isInteger), source).toBe(true);
    expect(result.bound, source).toBeLessThanOrEqual(best + allowed);
    expect(result.objective, source).toBeGreaterThanOrEqual(best - allowed);
    expect(result.objective, source).toBeLessThanOrEqual(best + allowed + 1e-4 * Math.abs(best));
  }
  expect(seen).toContain("optimal");
});

test("portfolios with counts, buy-ins and charges have the optimum of the best support", async () => {
  const n = 4;
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 24); seed++) {
    const random = generator(seed);
    const pick = (...items) => items[Math.floor(random() * items.length)];
    const draw = (length) => Array.from({ length }, () => 2 * random() - 1);
    const data = {
      A: Array.from({ length: n + 2 }, () => draw(n)),
      b: draw(n + 2),
      mu: draw(n),
      fee: draw(n).map((fee) => pick(0, 0.1 * fee)),
    };
    const [range, count] = [
      pick("0 <= w <= z", "0.2z <= w <= 0.7z", "-z <= w <= 2z"),
      pick("<= 2", "== 2", ">= 3", "<= 4"),
    ];
    const rows = pick("sum(w) == 1", "sum(w) == 1, mu'w >= 0.1", "0.1 <= mu'w <= 0.2", "w[1] <= 0.5");
    const text = (kind) =>
      `var w[${n}]\nvar z[${n}] ${kind}\nminimize ||A w - b||^2 + fee'z\nst ${rows}, sum(z) ${count}, ${range.replace("0 <= w <=", "w >= 0, w <=")}`;
    const fixed = compile(`param support[${n}]\n${text("")}, z == support`);
    let best = Infinity;
    for (let bits = 0; bits < 2 ** n; bits++) {
      const support = Array.from({ length: n }, (_, j) => (bits >> j) & 1);
      const { status, objective } = await fixed.solve({ ...data, support }, { conflict: false });
      if (status === "optimal") best = Math.min(best, objective);
    }
    const result = await solve(text("binary"), data, { conflict: false, gap: 1e-7 });
    expect(result.status, `seed ${seed}`).toBe(best < Infinity ? "optimal" : "infeasible");
    if (best < Infinity)
      expect([result.objective, result.bound], `seed ${seed}`).toEqual([
        expect.closeTo(best, 5),
        expect.closeTo(best, 5),
      ]);
  }
});

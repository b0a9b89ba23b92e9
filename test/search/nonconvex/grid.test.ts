import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { seeded } from "../../helpers.js";

type Piece = [text: string, value: (p: number[]) => number];

/** A model of two or three variables in a box, as text and as plain functions. */
function randomModel(seed: number) {
  const random = seeded(seed);
  const whole = (most: number) => Math.round((2 * random() - 1) * most);
  const size = 2 + (seed % 2);
  const names = ["x", "y", "z"].slice(0, size);
  const linear = (): Piece => {
    const [weights, offset] = [names.map(() => whole(3)), whole(8) / 4];
    return [
      `(${names.map((name, j) => `${weights[j]}*${name}`).join(" + ")} + ${offset})`,
      (p) => weights.reduce((sum, weight, j) => sum + weight * p[j], offset),
    ];
  };
  const term = (): Piece => {
    const [[a, f], [b, g], [c, h]] = [linear(), linear(), linear()];
    const kinds: Piece[] = [
      [`${a}*${b}`, (p) => f(p) * g(p)],
      [`${a}^2`, (p) => f(p) ** 2],
      [`x*y`, (p) => p[0] * p[1]],
      [`0.1*${a}*${b}*${c}`, (p) => 0.1 * f(p) * g(p) * h(p)],
      [`y^3`, (p) => p[1] ** 3],
      [`abs(${a})`, (p) => Math.abs(f(p))],
      [`min(${a}, ${b}, ${c})`, (p) => Math.min(f(p), g(p), h(p))],
      [`||[${a}, ${b}]||`, (p) => Math.hypot(f(p), g(p))],
      [`${a}/(x + 4)`, (p) => f(p) / (p[0] + 4)],
    ];
    return kinds[Math.floor(random() * (seed % 3 === 0 ? 3 : kinds.length))];
  };
  const sum = (): Piece => {
    const [[a, f], [b, g], [c, h], u, v] = [term(), term(), linear(), whole(2) || 1, whole(2) || -1];
    return [`${u}*${a} + ${v}*${b} + ${c}`, (p) => u * f(p) + v * g(p) + h(p)];
  };
  const [objective, ...rows] = Array.from({ length: 1 + (seed % 4) }, sum);
  const isWhole = seed % 5 === 0;
  const text = [
    "nonconvex",
    ...names.map((name, j) => `var -2 <= ${name} <= 3${isWhole && j === 1 ? " integer" : ""}`),
    `minimize ${objective[0]}`,
    ...rows.map(([body]) => `st ${body} <= 0.1`),
  ].join("\n");
  const steps = size === 2 ? 200 : 35;
  const axis = (count: number) => Array.from({ length: count + 1 }, (_, k) => -2 + (5 * k) / count);
  let least = Infinity;
  for (const x of axis(steps))
    for (const y of axis(isWhole ? 5 : steps))
      for (const z of size === 3 ? axis(steps) : [0])
        if (rows.every(([, row]) => row([x, y, z]) <= 0.1)) least = Math.min(least, objective[1]([x, y, z]));
  return { text, names, objective: objective[1], rows: rows.map(([, row]) => row), least };
}

test.each(Array.from({ length: 40 }, (_, seed) => seed))("no grid point beats the bound of model %i", async (seed) => {
  const { text, names, objective, rows, least } = randomModel(seed);
  const result = await solve(text, {}, { conflict: false });
  if (result.status === "infeasible") return expect(least, text).toBe(Infinity);
  expect(result.status, text).toBe("optimal");
  const point = names.map((name) => result.variables[name] as number);
  expect(result.objective, text).toBeCloseTo(objective(point), 7);
  for (const row of rows) expect(row(point), text).toBeLessThan(0.1 + 1e-6);
  expect(result.bound ?? result.objective, text).toBeLessThanOrEqual(least + 1e-7 * (1 + Math.abs(least)));
});

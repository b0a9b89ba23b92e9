import type { QuadraticProgram } from "./program.js";

/** The most products that the linear relaxation takes: by itself, and beside the semidefinite one. */
const MOST_PRODUCTS = { alone: 50_000, beside: 2500 };
/** The variables that the semidefinite relaxation takes. */
const ORDERS = { least: 10, withRows: 400, most: 3000 };
/** Beyond this many products, a dense program is likely to be better served by the semidefinite relaxation. */
const MANY_PRODUCTS = 300;

/** Which relaxations a program is given. */
export type Choice = "linear" | "linear first" | "semidefinite first" | "semidefinite" | "none";

function suitsSemidefinite({ box, rows, cones }: QuadraticProgram): boolean {
  const order = box.lower.filter((lower, j) => lower < box.upper[j]).length;
  const isBoxed = box.lower.every((lower, j) => box.upper[j] - lower < Infinity);
  return (
    isBoxed && cones.length === 0 && order >= ORDERS.least && order <= (rows.length > 0 ? ORDERS.withRows : ORDERS.most)
  );
}

/** Whether taking its quadratics apart is so much work that a point should be sought first. */
export function isLarge({ objective, rows }: QuadraticProgram): boolean {
  return rows.reduce((count, { body }) => count + body.weights.length, objective.weights.length) > MOST_PRODUCTS.alone;
}

/** With bounds alone, the semidefinite relaxation is the stronger by far, and no dearer. */
export function suitsOnlySemidefinite(program: QuadraticProgram): boolean {
  return program.rows.length === 0 && suitsSemidefinite(program);
}

/** `separable` is the same program as the linear relaxation would see it. */
export function relaxationsFor(program: QuadraticProgram, separable: QuadraticProgram): Choice {
  if (suitsOnlySemidefinite(program)) return "semidefinite";
  const size = separable.isInteger.length;
  const [products, factors] = [new Set<number>(), new Set<number>()];
  for (const { body, lower } of [{ body: separable.objective, lower: -Infinity }, ...separable.rows]) {
    for (let k = 0; k < body.weights.length && products.size <= MOST_PRODUCTS.alone; k++) {
      const [i, j] = [body.first[k], body.second[k]];
      if (i === j && body.weights[k] > 0 && lower === -Infinity) continue;
      products.add(i * size + j);
      factors.add(i).add(j);
    }
  }
  // Branching on a few factors is cheap, and a matrix over all the variables is not.
  const isFew = factors.size < Math.max(ORDERS.least, program.isInteger.length / 4);
  if (isFew || !suitsSemidefinite(program)) return products.size <= MOST_PRODUCTS.alone ? "linear" : "none";
  if (products.size > MOST_PRODUCTS.beside) return "semidefinite";
  return products.size > MANY_PRODUCTS ? "semidefinite first" : "linear first";
}

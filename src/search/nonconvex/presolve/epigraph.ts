import { add, shift } from "../../../ir/affine.js";
import { copyBox } from "../../box.js";
import { quadraticAt, QuadraticSum, type QuadraticProgram } from "../program.js";

/** A program with fewer rows, and the way from its points to those of the first one. */
export interface Substituted {
  readonly program: QuadraticProgram;
  restore(x: Float64Array): void;
}

/**
 * A free variable that stands in the objective and in one row, both times linearly, only names a part of the objective,
 * as t does in "minimize t with q(x) ≤ t". The row goes into the objective, and the variable is fixed at 0.
 */
export function withoutEpigraphs(program: QuadraticProgram): Substituted {
  const { objective, rows, cones, isInteger } = program;
  const uses = new Float64Array(isInteger.length);
  for (const { first, second } of [objective, ...rows.map(({ body }) => body)])
    for (let k = 0; k < first.length; k++) uses[first[k]] = uses[second[k]] = Infinity;
  for (const { columns } of [
    ...rows.map(({ body }) => body.linear),
    ...cones.flatMap(({ members }) => [...members, ...members]),
  ])
    for (const j of columns) uses[j] += 1;
  const costs = new Map(objective.linear.columns.map((j, k) => [j, objective.linear.weights[k]]));
  const box = copyBox(program.box);
  const isFree = (j: number): boolean =>
    uses[j] === 1 && !isInteger[j] && box.lower[j] === -Infinity && box.upper[j] === Infinity;
  const steps = rows.flatMap((row) => {
    const { columns, weights } = row.body.linear;
    const k = row.body.weights.length > 0 ? columns.findIndex((j) => isFree(j) && costs.has(j)) : -1;
    const rate = (costs.get(columns[k]) as number) / weights[k];
    const level = rate > 0 ? row.lower : row.upper;
    return k >= 0 && Number.isFinite(level) ? [{ row, j: columns[k], weight: weights[k], rate, level }] : [];
  });
  if (steps.length === 0) return { program, restore: () => undefined };
  const sum = new QuadraticSum();
  sum.addBody(objective, 1);
  let { linear } = objective;
  for (const { row, j, rate, level } of steps) {
    sum.addBody(row.body, -rate);
    linear = shift(add(linear, row.body.linear, -rate), rate * level);
    box.lower[j] = box.upper[j] = 0;
  }
  const gone = new Set(steps.map(({ row }) => row));
  return {
    program: { ...program, objective: sum.with(linear), rows: rows.filter((row) => !gone.has(row)), box },
    restore(x) {
      for (const { row, j, weight, level } of steps) x[j] += (level - quadraticAt(row.body, x)) / weight;
    },
  };
}

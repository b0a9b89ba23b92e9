import type { Evaluation } from "../ir/evaluate.js";
import { arrange } from "../ir/layout.js";
import type { Membership } from "../ir/model.js";
import { forEachInTriangle, fromTriangle } from "../linalg/triangle.js";
import type { AnyConstraintResult, Shaped } from "../types.js";

/** A matrix binds if, in the units of its diagonal, its least eigenvalue is this near 0. */
const BINDING = 1e-7;

/** One cone of a matrix inequality, and its dual in a program that minimizes. */
export interface SolvedMatrix {
  readonly constraint: Membership;
  readonly dual: Float64Array;
}

/** The least eigenvalue, which is exactly 0 where the inequality binds. */
function slackOf({ cone, members }: Membership, evaluation: Evaluation): number {
  const values = evaluation.valuesOf(members);
  const roots = cone.legs.map((leg) => Math.sqrt(evaluation.size(members.at(leg))) || 1);
  const unitFree = new Float64Array(cone.size);
  forEachInTriangle(roots.length, (i, j, place) => (unitFree[place] = values[place] / roots[i] / roots[j]));
  return Math.abs(cone.slack(unitFree)) <= BINDING ? 0 : cone.slack(values);
}

/** The dual of one cone as a matrix. For a Hermitian M, ⟨Y, M̃⟩ = ⟨Y₁₁ + Y₂₂, Re M⟩ + ⟨Y₂₁ − Y₁₂, Im M⟩. */
function dualOf({ constraint: { cone, isHermitian }, dual }: SolvedMatrix): [re: Float64Array, im?: Float64Array] {
  const { rows, values } = fromTriangle(cone.legs.length, dual);
  if (!isHermitian) return [values];
  const n = rows / 2;
  const block = (top: number, left: number, k: number): number =>
    values[(top + Math.floor(k / n)) * rows + left + (k % n)];
  return [
    new Float64Array(n * n).map((_, k) => block(0, 0, k) + block(n, n, k)),
    new Float64Array(n * n).map((_, k) => block(n, 0, k) - block(0, n, k)),
  ];
}

/** The links of a chain add their duals, as both ends rise together, and the nearest has the slack. */
function chainResult(
  links: readonly SolvedMatrix[],
  sign: number,
  evaluation: Evaluation,
): { readonly parts: readonly Float64Array[]; readonly slack: number } {
  const duals = links.map(dualOf);
  const parts = [0, 1].map(() => new Float64Array(duals[0][0].length));
  links.forEach(({ constraint }, link) => {
    const factor = sign * { lesser: 1, greater: -1, neither: 0 }[constraint.link?.rises ?? "lesser"];
    parts.forEach((sum, part) => duals[link][part]?.forEach((entry, k) => (sum[k] += factor * entry)));
  });
  const slack = links.reduce((least, { constraint }) => Math.min(least, slackOf(constraint, evaluation)), Infinity);
  return { parts, slack };
}

/**
 * The cones that share one name. The dual is a matrix, and the optimum changes by the sum of its entries times those of
 * the change in the constant side. Where there are several matrices, each is one row of the dual, as in a comparison.
 */
export function matrixResult(
  cones: readonly SolvedMatrix[],
  sign: number,
  evaluation: Evaluation,
  shown: (value: number) => number | null,
): AnyConstraintResult {
  const chains: SolvedMatrix[][] = [];
  const indicesOf = ({ constraint }: SolvedMatrix): readonly number[] => constraint.link?.indices ?? [];
  cones.forEach((cone, k) => {
    if (k > 0 && `${indicesOf(cone)}` === `${indicesOf(cones[k - 1])}`) chains[chains.length - 1].push(cone);
    else chains.push([cone]);
  });
  const results = chains.map((links) => chainResult(links, sign, evaluation));
  const isSingle = indicesOf(cones[0]).length === 0;
  const order = Math.sqrt(results[0].parts[0].length);
  const part = (which: number): Shaped<number | null> =>
    isSingle
      ? arrange({ lengths: [order, order] }, (k) => shown(results[0].parts[which][k]))
      : results.map(({ parts }) => Array.from(parts[which], shown));
  const dual = cones.some(({ constraint }) => constraint.isHermitian) ? { re: part(0), im: part(1) } : part(0);
  if (isSingle) return { dual, slack: shown(results[0].slack) };
  return {
    dual,
    slack: results.map(({ slack }) => shown(slack)),
    indices: chains.map(([first]) => [...indicesOf(first)]),
  };
}

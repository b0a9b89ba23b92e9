import type { Evaluation } from "../ir/evaluate.js";
import { arrange } from "../ir/layout.js";
import type { Membership } from "../ir/model.js";
import { forEachInTriangle, fromTriangle } from "../linalg/triangle.js";
import type { ConstraintResult } from "../types.js";

/** A matrix binds if, in the units of its diagonal, its least eigenvalue is this near 0. */
const BINDING = 1e-7;

/** One cone of a matrix inequality, and its dual in a program that minimizes. */
export interface SolvedMatrix {
  readonly constraint: Membership;
  readonly dual: Float64Array;
}

/** The least eigenvalue, which is exactly 0 where the inequality binds. */
function slackOf({ cone, members }: Membership, evaluation: Evaluation): number {
  const values = members.map((member) => evaluation.value(member));
  const roots = cone.legs.map((leg) => Math.sqrt(evaluation.size(members[leg])) || 1);
  const unitFree = new Float64Array(cone.size);
  forEachInTriangle(roots.length, (i, j, place) => (unitFree[place] = values[place] / roots[i] / roots[j]));
  return Math.abs(cone.slack(unitFree)) <= BINDING ? 0 : cone.slack(values);
}

/** The links of a chain add their duals, as both ends rise together, and the nearest has the slack. */
function chainResult(
  links: readonly SolvedMatrix[],
  sign: number,
  evaluation: Evaluation,
): [dual: Float64Array, slack: number] {
  const sum = new Float64Array(links[0].dual.length);
  for (const { constraint, dual } of links) {
    const factor = sign * { lesser: 1, greater: -1, neither: 0 }[constraint.link?.rises ?? "lesser"];
    dual.forEach((entry, k) => (sum[k] += factor * entry));
  }
  const slack = links.reduce((least, { constraint }) => Math.min(least, slackOf(constraint, evaluation)), Infinity);
  return [fromTriangle(links[0].constraint.cone.legs.length, sum).values, slack];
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
): ConstraintResult {
  const chains: SolvedMatrix[][] = [];
  const indicesOf = ({ constraint }: SolvedMatrix): readonly number[] => constraint.link?.indices ?? [];
  cones.forEach((cone, k) => {
    if (k > 0 && `${indicesOf(cone)}` === `${indicesOf(cones[k - 1])}`) chains[chains.length - 1].push(cone);
    else chains.push([cone]);
  });
  const results = chains.map((links) => chainResult(links, sign, evaluation));
  if (indicesOf(cones[0]).length === 0) {
    const [[dual, slack]] = results;
    const order = Math.sqrt(dual.length);
    return { dual: arrange({ lengths: [order, order] }, (k) => shown(dual[k])), slack: shown(slack) };
  }
  return {
    dual: results.map(([dual]) => Array.from(dual, shown)),
    slack: results.map(([, slack]) => shown(slack)),
    indices: chains.map(([first]) => [...indicesOf(first)]),
  };
}

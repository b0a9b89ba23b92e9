import type { Clock } from "../../pipeline/clock.js";
import { copyBox, rowOf, type Box, type LinearRow } from "../box.js";
import { linkRows } from "../choices/links.js";
import { LinearProgram } from "../lp/linear-program.js";
import { hullRules, implicationRule, Propagator, rowRule, type Implication, type Rule } from "../propagation.js";
import { asSumOfSquares, normRule, rangeOf } from "./norms.js";
import { bodyOf, latticeOf, type MixedProblem } from "./problem.js";

/** What holds for every point of a problem whose cost is at most some limit. */
export interface Tightened {
  readonly box: Box;
  /** The problem's rows with smaller weights on their switches, and rows for its implications. */
  readonly rows: readonly LinearRow[];
  readonly unlinked: readonly Implication[];
}

/** The most steps of the simplex method that are spent on finding bounds, for each row and column. */
const BOUNDING_EFFORT = 20;

export function rulesOf({ cones, implications }: MixedProblem, rows: readonly LinearRow[]): Rule[] {
  const legs = cones.flatMap(({ cone, members }) => cone.legs.map((k) => rowOf(members[k], 0, Infinity)));
  return [
    ...[...rows, ...legs].map(rowRule),
    ...implications.map(implicationRule),
    ...cones.flatMap((row) => asSumOfSquares(row) ?? []).map(normRule),
  ];
}

/** Seeks the bounds that implications lack by linear programs, which see what rows imply only together. */
function boundByLp(problem: MixedProblem, rows: readonly LinearRow[], box: Box, clock: Clock): void {
  const { rows: links, unlinked } = linkRows(problem.implications, box);
  if (unlinked.length === 0) return;
  const cost = new Float64Array(box.lower.length);
  const lp = new LinearProgram(cost, box, [...rows, ...links], { isInteger: problem.isInteger, isOver: clock.isOver });
  const effort = BOUNDING_EFFORT * (rows.length + cost.length);
  let failures = 0;
  for (const { column: j, lower, upper } of unlinked) {
    for (const sign of [1, -1]) {
      const ends = sign > 0 ? box.lower : box.upper;
      if (Number.isFinite(ends[j]) || !Number.isFinite(sign > 0 ? lower : upper)) continue;
      if (lp.iterations > effort || failures > 50 || clock.isOver()) return;
      cost[j] = sign;
      lp.setObjective(cost);
      cost[j] = 0;
      const { bound } = lp.solve();
      if (Number.isFinite(bound)) ends[j] = sign * (bound - 1e-9 * Math.abs(bound));
      else failures += 1;
    }
  }
}

/** In x ≤ M·z with a binary z, M need be no more than x can be. The same holds in any row with one side. */
function withSmallerWeights(row: LinearRow, box: Box, isInteger: Uint8Array): LinearRow {
  if (Number.isFinite(row.lower) === Number.isFinite(row.upper)) return row;
  const sign = row.upper < Infinity ? 1 : -1;
  const body = bodyOf(row);
  const weights = body.weights.map((weight) => sign * weight);
  const isBinary = (j: number): boolean => isInteger[j] === 1 && box.lower[j] === 0 && box.upper[j] === 1;
  let limit = sign > 0 ? row.upper : -row.lower;
  const most = rangeOf({ ...body, weights }, box)[1];
  const excess = most - limit + 1e-12 * (Math.abs(most) + Math.abs(limit));
  if (!(excess > 0 && excess < Infinity)) return row;
  let hasChanged = false;
  body.columns.forEach((j, k) => {
    if (!isBinary(j) || Math.abs(weights[k]) <= 1.001 * excess) return;
    if (weights[k] > 0) limit -= weights[k] - excess;
    weights[k] = Math.sign(weights[k]) * excess;
    hasChanged = true;
  });
  return hasChanged ? { columns: body.columns, weights, lower: -Infinity, upper: limit } : row;
}

/** A sum of whole numbers cannot reach the part of its bounds that lies between two of its values. */
function roundedInwards(row: LinearRow, isInteger: Uint8Array): LinearRow {
  const step = latticeOf(bodyOf(row), isInteger)?.step;
  if (!step) return row;
  const down = (end: number): number =>
    Math.min(end, step * Math.floor(end / step + 1e-9 + 1e-12 * Math.abs(end / step)));
  const [lower, upper] = [row.lower === -Infinity ? row.lower : -down(-row.lower), down(row.upper)];
  return lower > upper && lower - upper < step / 2 ? row : { ...row, lower, upper };
}

/** Undefined means that no point has a cost of at most `limit`. */
export function tighten(problem: MixedProblem, limit: number, clock: Clock): Tightened | undefined {
  const { isInteger, implications } = problem;
  const box = copyBox(problem.box);
  for (let j = 0; j < isInteger.length; j++) {
    const [low, high] = [box.lower[j], box.upper[j]];
    if (isInteger[j]) [box.lower[j], box.upper[j]] = [Math.ceil(low - 1e-9) + 0, Math.floor(high + 1e-9) + 0];
    else if (low > high && low - high <= 1e-12 * Math.abs(low)) box.upper[j] = low;
    if (box.lower[j] > box.upper[j]) return undefined;
  }
  const rounded = problem.rows.map((row) => roundedInwards(row, isInteger));
  if (rounded.some((row, i) => row !== problem.rows[i] && row.lower > row.upper)) return undefined;
  const all = limit < Infinity ? [...rounded, rowOf(problem.cost, -Infinity, limit)] : rounded;
  const propagator = new Propagator([...rulesOf(problem, all), ...hullRules(implications)], isInteger);
  if (!propagator.run(box)) return undefined;
  boundByLp(problem, all, box, clock);
  if (implications.length > 0 && !propagator.run(box)) return undefined;
  const { rows: links, unlinked } = linkRows(implications, box);
  const rows = rounded.map((row) => withSmallerWeights(row, box, isInteger));
  return { box, rows: [...rows, ...links.filter(({ columns }) => columns.length > 1)], unlinked };
}

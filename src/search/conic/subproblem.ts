import { valueAt } from "../../ir/affine.js";
import { Budget } from "../../pipeline/budget.js";
import type { Clock } from "../../pipeline/clock.js";
import { sidePlan, solveProgram } from "../../pipeline/strategy.js";
import type { Box, LinearRow } from "../box.js";
import type { Incumbent } from "../incumbent.js";
import type { MixedProblem } from "./problem.js";
import { restrict } from "./restrict.js";

/** What the engines and their check say of a continuous relaxation. */
export interface Subsolution {
  /** The optimum if the check has passed, +∞ if there is no point, and otherwise −∞. */
  readonly bound: number;
  readonly isUnbounded?: boolean;
  /** A point, which has passed the check only if the bound is finite. */
  readonly x?: Float64Array;
  /** The dual or the certificate on one of the problem's cones. */
  dualOf?(place: number): Float64Array | undefined;
}

/** What every part of one search shares. */
export interface Effort {
  readonly clock: Clock;
  readonly tolerance: number;
  iterations: number;
  nodes: number;
}

export interface Task {
  readonly incumbent: Incumbent;
  readonly effort: Effort;
  /** The model's objective is this times the cost. */
  readonly sign: 1 | -1;
  readonly mostNodes?: number;
  readonly mayUseHighs?: boolean;
}

/** Fewer than a solve of its own would get, since branching is another way to decide a node. */
const RUNS = 20;

export async function solveWithin(
  problem: MixedProblem,
  rows: readonly LinearRow[],
  box: Box,
  effort: Effort,
): Promise<Subsolution> {
  const restriction = restrict(problem, rows, box);
  if (!restriction) return { bound: Infinity };
  const { program, back, coneRows } = restriction;
  if (!program) {
    const x = back(new Float64Array(0));
    return { bound: valueAt(problem.cost, x), x };
  }
  const outcome = await solveProgram(program, {
    ...sidePlan(effort.tolerance, effort.clock.within(Infinity), false),
    budget: new Budget(RUNS),
  });
  effort.iterations += outcome.iterations;
  if (outcome.status === "unbounded") return { bound: -Infinity, isUnbounded: true };
  const point = "best" in outcome ? outcome.best?.verdict.point : undefined;
  const y = outcome.status === "infeasible" ? outcome.certificate : point?.y;
  const dualOf = (place: number): Float64Array | undefined => {
    const row = coneRows.get(place);
    return row === undefined ? undefined : y?.slice(row, row + problem.cones[place].cone.size);
  };
  if (outcome.status === "infeasible") return { bound: Infinity, dualOf };
  const x = point?.x.every(Number.isFinite) ? back(point.x) : undefined;
  return { bound: x && outcome.status === "optimal" ? valueAt(problem.cost, x) : -Infinity, x, dualOf };
}

/** Solves for the continuous columns at the whole numbers nearest to a point, and offers the result if it passes the check. */
export async function completePoint(
  problem: MixedProblem,
  near: Float64Array,
  incumbent: Incumbent,
  effort: Effort,
): Promise<Subsolution> {
  const whole = near.map((value) => Math.round(value) + 0);
  const { lower, upper } = problem.box;
  const isOutside = (isWhole: number, j: number): boolean =>
    isWhole === 1 && !(whole[j] >= lower[j] - 1e-9 && whole[j] <= upper[j] + 1e-9);
  if (problem.isInteger.some(isOutside)) return { bound: Infinity };
  const found = await solveWithin(problem, problem.rows, { lower: whole, upper: whole }, effort);
  if (found.x && Number.isFinite(found.bound)) offerPoint(problem, found.x, incumbent);
  return found;
}

/** Offers a point that has been checked. */
export function offerPoint({ cost }: MixedProblem, x: Float64Array, incumbent: Incumbent): void {
  const size = cost.columns.reduce((sum, j, k) => sum + Math.abs(cost.weights[k] * x[j]), Math.abs(cost.constant));
  incumbent.offer(x, valueAt(cost, x), size);
}

import { runHighs } from "../backend/highs/run.js";
import { activityOf, type LinearRow } from "./box.js";
import { columnUnits, powerOfTwo, rowFactor } from "./lp/scaling.js";
import { reportSearch } from "./tree.js";
import { slackFor, type MixedProblem } from "./conic/problem.js";
import { completePoint, offerPoint, type Task } from "./conic/subproblem.js";
import type { Tightened } from "./conic/tighten.js";

/** HiGHS takes 1e-6 for a whole 0, which a weight of more than this many times the others of its row makes ten whole units. */
const LEAKY = 1e7;
/** It takes a cost of 1e-7 for none, so costs are scaled to lie between these. */
const COSTS = { least: 1e-4, most: 1e6 };

function rangeOfSizes(values: Iterable<number>): [least: number, largest: number] {
  let [least, largest] = [Infinity, 0];
  for (const value of values)
    if (value !== 0) [least, largest] = [Math.min(least, Math.abs(value)), Math.max(largest, Math.abs(value))];
  return [least, largest];
}

/** HiGHS has absolute tolerances and scales only for its simplex method, so what is far from 1 is scaled for it. */
function ifFar(factor: number): number {
  return factor > 2 ** 10 || factor < 2 ** -10 ? factor : 1;
}

/** Whether the bound of HiGHS is to be believed. It comes with no certificate, and large constants are known to spoil it. */
export function suitsHighs({ isInteger, cost }: MixedProblem, { rows, box }: Tightened): boolean {
  const lost = (rangeOfSizes(cost.weights)[1] * COSTS.least) / COSTS.most;
  if (cost.columns.some((j, k) => Math.abs(cost.weights[k]) < lost && box.upper[j] - box.lower[j] > 1)) return false;
  return rows.every(({ columns, weights }) => {
    let [largest, least] = [0, Infinity];
    for (let k = 0; k < columns.length; k++) {
      const [j, weight] = [columns[k], Math.abs(weights[k])];
      if (box.lower[j] === box.upper[j]) continue;
      if (isInteger[j]) largest = Math.max(largest, weight);
      least = Math.min(least, weight);
    }
    return largest <= LEAKY * least;
  });
}

function holds(row: LinearRow, x: Float64Array): boolean {
  let size = 0;
  for (let k = 0; k < row.columns.length; k++) size += Math.abs(row.weights[k] * x[row.columns[k]]);
  const value = activityOf(row, x);
  return value >= row.lower - slackFor(size) && value <= row.upper + slackFor(size);
}

/** Hands a linear problem to HiGHS, and gives its bound. Its points reach the incumbent only with exact whole numbers, and checked. */
export async function searchByHighs(problem: MixedProblem, { rows, box }: Tightened, task: Task): Promise<number> {
  const { incumbent, effort, sign } = task;
  const { clock } = effort;
  const { isInteger, cost: objective } = problem;
  const units = columnUnits(rows, problem.box, isInteger).map((unit) => (unit < 1 ? ifFar(unit) : 1));
  const cost = new Float64Array(units.length);
  objective.columns.forEach((j, k) => (cost[j] = objective.weights[k] * units[j]));
  const [least, largest] = rangeOfSizes(cost);
  incumbent.noteCosts(least);
  const costFactor = powerOfTwo(Math.min(Math.max(1, 1 / largest, COSTS.least / least), COSTS.most / largest));
  const unscaled = (x: Float64Array): Float64Array =>
    x.map((value, j) =>
      Math.min(
        Math.max(isInteger[j] ? Math.round(value) + 0 : value * units[j], problem.box.lower[j]),
        problem.box.upper[j],
      ),
    );
  const isFeasible = (x: Float64Array): boolean =>
    problem.rows.every((row) => holds(row, x)) &&
    problem.implications.every(
      ({ switch: z, when, column, lower, upper }) =>
        x[z] !== when || holds({ columns: [column], weights: [1], lower, upper }, x),
    );

  const reply = await runHighs(
    {
      cost: cost.map((entry) => entry * costFactor),
      offset: objective.constant * costFactor,
      // Derived bounds on continuous columns are a hair's breadth from what rows say, which only troubles its presolve.
      lower: box.lower.map(
        (end, j) => (isInteger[j] || problem.implications.length > 0 ? end : problem.box.lower[j]) / units[j],
      ),
      upper: box.upper.map(
        (end, j) => (isInteger[j] || problem.implications.length > 0 ? end : problem.box.upper[j]) / units[j],
      ),
      rows: (problem.implications.length > 0 || !suitsHighs(problem, { rows: problem.rows, box, unlinked: [] })
        ? rows
        : problem.rows
      ).map((row) => {
        const factor = ifFar(rowFactor(row, units));
        const weights = Array.from(row.weights, (weight, k) => weight * units[row.columns[k]] * factor);
        return { columns: row.columns, weights, lower: row.lower * factor, upper: row.upper * factor };
      }),
      isInteger,
    },
    {
      gap: 0.9 * incumbent.gap,
      seconds: clock.remaining,
      start: incumbent.x?.map((value, j) => value / units[j]),
      onPoint(point) {
        const x = unscaled(point);
        if (isFeasible(x)) offerPoint(problem, x, incumbent);
      },
      onProgress({ bound, nodes, iterations }) {
        reportSearch(
          { clock, incumbent, sign },
          { bound: Math.min(bound / costFactor, incumbent.value), nodes, iteration: iterations },
          "highs",
        );
        return clock.isOver();
      },
    },
  );
  effort.iterations += reply.iterations;
  effort.nodes += reply.nodes;
  if (reply.x) await completePoint(problem, unscaled(reply.x), incumbent, effort);
  return reply.bound / costFactor;
}

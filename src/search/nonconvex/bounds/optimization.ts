import type { Box } from "../../box.js";
import type { OuterProgram } from "../linear/outer-program.js";

/** A bound that a point of the linear program comes this near, as a share of the width, is not worth a solve. */
const REACHED = 0.01;
const CUT_ROUNDS = 3;

/**
 * Narrows each of `columns` to the least and the most that it can be in the linear program, with an objective up to
 * `limit`. `start` is a point of it. Returns false if the box is empty. The basis is as before afterwards.
 */
export function narrowByOptimizing(
  outer: OuterProgram,
  box: Box,
  columns: readonly number[],
  { limit, start, isSpent }: { limit: number; start: Float64Array; isSpent: () => boolean },
): boolean {
  const { lp, objective } = outer;
  const { lower, upper } = box;
  const basis = lp.basis();
  if (limit < Infinity) lp.addCuts([{ ...objective, upper: objective.upper + limit }]);
  let open = columns.flatMap((j) => [1, -1].map((sign) => ({ j, sign })));
  const roomOf = ({ j, sign }: (typeof open)[number], x: Float64Array): number => {
    const [room, width] = [sign > 0 ? x[j] - lower[j] : upper[j] - x[j], upper[j] - lower[j]];
    return room === Infinity ? 1 : room / (width < Infinity ? width : lp.units[j]);
  };
  let isFeasible = true;
  for (let x = start; isFeasible && !isSpent();) {
    open = open.filter((aim) => roomOf(aim, x) > REACHED);
    if (open.length === 0) break;
    // The nearest bound takes the fewest steps.
    const aim = open.reduce((a, b) => (roomOf(b, x) < roomOf(a, x) ? b : a));
    const { j, sign } = aim;
    open.splice(open.indexOf(aim), 1);
    outer.aimAt(j, sign);
    let solution = outer.solve(Infinity);
    const isOpen = (sign > 0 ? lower[j] : -upper[j]) === -Infinity;
    for (let round = 0; isOpen && round < CUT_ROUNDS && solution.bound < Infinity; round++) {
      const cuts = outer.cuts.convex(solution.x, outer.box);
      if (solution.bound === -Infinity) cuts.push(...outer.cuts.lifted(solution.x, outer.box, columns.length));
      if (cuts.length === 0) break;
      lp.addCuts(cuts);
      solution = outer.solve(Infinity);
    }
    x = solution.x;
    isFeasible = solution.bound < Infinity;
    if (sign > 0) lower[j] = Math.min(upper[j], Math.max(lower[j], solution.bound));
    else upper[j] = Math.max(lower[j], Math.min(upper[j], -solution.bound));
    if (isFeasible) lp.setColumn(j, lower[j], upper[j]);
  }
  outer.aimAt();
  lp.restore(basis);
  return isFeasible;
}

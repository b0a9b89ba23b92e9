import { withConstant, ZERO } from "../ir/affine.js";
import { copyBox, rowOf, type Box } from "./box.js";
import { Incumbent } from "./incumbent.js";
import { SparseRelaxation } from "./sparse/relaxation.js";
import { asSparseQp } from "./sparse/structure.js";
import { Tree, type Searched } from "./tree.js";
import { spareDiagonal } from "./conic/diagonal.js";
import { searchByHighs, suitsHighs } from "./by-highs.js";
import type { MixedProblem } from "./conic/problem.js";
import { CutRelaxation } from "./conic/relaxation.js";
import { offerPoint, solveWithin, type Effort, type Task } from "./conic/subproblem.js";
import { tighten, type Tightened } from "./conic/tighten.js";

export interface Optimized extends Pick<Searched, "bound" | "ending"> {
  readonly solver: "search" | "highs";
  /** With a feasible point in the incumbent: a direction with whole steps along which the cost falls for ever. */
  readonly ray?: Float64Array;
}

/** Nodes between looks at what the search has found, and in a search that only serves another. */
const STRIDE = 20;
const SIDE_NODES = 5000;
/** The nodes within which the sparse search must have found a point. */
const PATIENCE = 300;

/** Any feasible point of a problem within a box, by a short search that reports to no one. */
export async function findPoint(
  problem: MixedProblem,
  effort: Effort,
  mostNodes: number,
): Promise<{ x?: Float64Array; isInfeasible: boolean }> {
  const incumbent = new Incumbent();
  const side = { ...effort, clock: effort.clock.within(Infinity) };
  const { bound } = await optimize(problem, { incumbent, effort: side, sign: 1, mostNodes });
  [effort.iterations, effort.nodes] = [side.iterations, side.nodes];
  return { x: incumbent.x, isInfeasible: bound === Infinity };
}

/** The problem with the whole numbers of a box, and with the implications that they switch on as bounds. */
function within(problem: MixedProblem, node: Box): MixedProblem {
  const box = copyBox(problem.box);
  problem.isInteger.forEach((isWhole, j) => isWhole && ([box.lower[j], box.upper[j]] = [node.lower[j], node.upper[j]]));
  for (const { switch: z, when, column, lower, upper } of problem.implications)
    if (box.lower[z] === when)
      [box.lower[column], box.upper[column]] = [Math.max(box.lower[column], lower), Math.min(box.upper[column], upper)];
  return { ...problem, box, implications: [] };
}

/**
 * A relaxation without a bound proves nothing by itself. The problem has none if it has a point, and a direction of
 * descent that is whole where the columns are. Both are found by searches without a cost.
 */
async function proveUnbounded(
  part: MixedProblem,
  { incumbent, effort }: Task,
): Promise<Float64Array | "infeasible" | undefined> {
  const { x, isInfeasible } = await findPoint({ ...part, cost: ZERO }, effort, SIDE_NODES);
  if (!x) return isInfeasible ? "infeasible" : undefined;
  offerPoint(part, x, incumbent);
  const toZero = (end: number): number => (Number.isFinite(end) ? 0 : end);
  const slope = part.cost.weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  const directions: MixedProblem = {
    ...part,
    cost: ZERO,
    box: { lower: part.box.lower.map(toZero), upper: part.box.upper.map(toZero) },
    rows: [
      ...part.rows.map((row) => ({ ...row, lower: toZero(row.lower), upper: toZero(row.upper) })),
      rowOf(withConstant(part.cost, 0), -Infinity, -slope),
    ],
    cones: part.cones.map(({ cone, members }) => ({ cone, members: members.map((member) => withConstant(member, 0)) })),
  };
  return (await findPoint(directions, effort, SIDE_NODES)).x;
}

/** Searches until the gap is closed, or until a point gives implications the bounds that they lacked, which it returns. */
async function searchByCuts(
  problem: MixedProblem,
  tightened: Tightened,
  known: number,
  task: Task,
): Promise<Optimized | { bound: number; again: Tightened }> {
  const { incumbent, effort, sign, mostNodes = Infinity } = task;
  const first =
    problem.cones.length > 0 ? await solveWithin(problem, tightened.rows, tightened.box, effort) : { bound: -Infinity };
  if (first.bound === Infinity) return { bound: incumbent.value, ending: "exhausted", solver: "search" };
  const relaxation = new CutRelaxation(problem, tightened, first, incumbent, effort);
  const tree = new Tree(relaxation, relaxation.root, {
    incumbent,
    clock: effort.clock,
    sign,
    bound: Math.max(known, first.bound),
  });
  let [nodes, iterations, incumbents] = [0, 0, incumbent.count];
  for (;;) {
    const searched = await tree.run(Math.min(mostNodes, nodes + STRIDE));
    effort.nodes += searched.nodes - nodes;
    effort.iterations += relaxation.iterations - iterations;
    [nodes, iterations] = [searched.nodes, relaxation.iterations];
    if (relaxation.unbounded) {
      // Without implications, a direction of one box is one of all, and only the whole can be said to have no point.
      const part = problem.implications.length === 0 ? problem : within(problem, relaxation.unbounded);
      const ray = await proveUnbounded(part, task);
      if (ray !== "infeasible")
        return { bound: -Infinity, ending: effort.clock.isOver() ? "clock" : "exhausted", solver: "search", ray };
      if (problem.implications.length === 0) return { bound: Infinity, ending: "exhausted", solver: "search" };
      relaxation.unbounded = undefined;
    }
    if (searched.ending !== "nodes" || nodes >= mostNodes) return { ...searched, solver: "search" };
    if (tightened.unlinked.length === 0 || incumbent.count === incumbents || incumbents > 0) continue;
    incumbents = incumbent.count;
    const again = tighten(problem, incumbent.limit, effort.clock);
    if (again && again.unlinked.length === 0 && problem.cones.length === 0) return { bound: searched.bound, again };
  }
}

/** The search for a `SparseQp`. Its relaxation cannot prove that there is no point, so it gives up unless it soon has one. */
async function searchSparse(problem: MixedProblem, task: Task): Promise<Optimized | undefined> {
  const { incumbent, effort, sign, mostNodes = Infinity } = task;
  const qp = asSparseQp(problem);
  const diagonal =
    qp &&
    spareDiagonal(
      qp.Q,
      Float64Array.from(qp.switches, (z) => (z < 0 ? 0.01 : 1)),
      effort.clock.isOver,
    );
  if (!qp || !diagonal?.every((entry) => entry > 0)) return undefined;
  const relaxation = new SparseRelaxation(problem, qp, diagonal, incumbent, effort);
  const tree = new Tree(relaxation, problem.box, { incumbent, clock: effort.clock, sign });
  let searched = await tree.run(Math.min(mostNodes, PATIENCE));
  if (incumbent.x) searched = await tree.run(mostNodes);
  effort.nodes += searched.nodes;
  effort.iterations += relaxation.iterations;
  const isDecided =
    searched.ending === "exhausted"
      ? incumbent.isWithinGap(searched.bound)
      : incumbent.x || searched.ending === "clock";
  return isDecided ? { ...searched, solver: "search" } : undefined;
}

/** Minimizes a problem's cost. The best point is left in the incumbent. */
export async function optimize(problem: MixedProblem, task: Task): Promise<Optimized> {
  const { incumbent, effort } = task;
  const sparse = await searchSparse(problem, task);
  if (sparse) return sparse;
  let [bound, tightened] = [-Infinity, tighten(problem, incumbent.limit, effort.clock)];
  while (tightened) {
    if (task.mayUseHighs && problem.cones.length === 0 && tightened.unlinked.length === 0) {
      const found = await searchByHighs(problem, tightened, task);
      bound = Math.max(
        bound,
        Math.min(incumbent.value, suitsHighs(problem, tightened) ? incumbent.roundUp(found) : -Infinity),
      );
      const isOver = effort.clock.isOver();
      if (incumbent.isWithinGap(bound) || isOver)
        return { bound, ending: isOver ? "clock" : "exhausted", solver: "highs" };
      // Its point has leaked through a large weight, or its bound might have. A good point may make that weight small.
      const wasUnfit = !suitsHighs(problem, tightened);
      tightened = tighten(problem, incumbent.limit, effort.clock);
      if (!tightened || (wasUnfit && suitsHighs(problem, tightened))) continue;
    }
    const found = await searchByCuts(problem, tightened, bound, task);
    if (!("again" in found)) return found;
    [bound, tightened] = [found.bound, found.again];
  }
  return { bound: incumbent.value, ending: "exhausted", solver: "search" };
}

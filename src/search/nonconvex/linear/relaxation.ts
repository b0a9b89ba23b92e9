import { copyBox, type Box } from "../../box.js";
import type { Basis, LpSolution } from "../../lp/linear-program.js";
import { Pseudocosts } from "../../pseudocosts.js";
import type { Finding, Node, Relaxation, Split } from "../../tree.js";
import { narrowByOptimizing } from "../bounds/optimization.js";
import { Propagation } from "../bounds/propagation.js";
import type { Points } from "../points.js";
import type { QuadraticProgram } from "../program.js";
import { blameOf, fractionalSplits, splitAt } from "./branching.js";
import { OuterProgram } from "./outer-program.js";
import { isNonconvex } from "./products.js";

/** Rounds of cuts at the root and elsewhere. They end sooner once one closes less than a share of the node's gap. */
const ROUNDS = { root: 40, node: 1, convex: 200 };
const STALL = { root: 0.005, node: 0.1 };
/** Bounds are found by optimizing with at most this share of the work. */
const NARROWING_SHARE = 0.2;
/** The most work for one pass of that, or of cuts; ten times as much if some variable has no bound yet. */
const PASS_WORK = 3e7;
const PROBE_STEPS = 20;
const CANDIDATES = 8;

/** Bounds a node by the linear program of McCormick's envelopes and the cuts, and branches on whole numbers or on factors. */
export class LinearRelaxation implements Relaxation<Basis> {
  /** The variables that must be split without end, or given bounds, for a product to be relaxed. */
  readonly factors: readonly number[];
  readonly outer: OuterProgram;
  private readonly propagation: Propagation;
  private readonly pseudocosts: Pseudocosts;
  private narrowingWork: number = 0;
  private lastLimit: number = Infinity;

  constructor(
    private readonly program: QuadraticProgram,
    private readonly units: Float64Array,
    private readonly points: Points,
    /** A good point, at which the convex parts get tangents. */
    anchor?: Float64Array,
  ) {
    this.outer = new OuterProgram(program, units, points.isOver, anchor);
    this.propagation = new Propagation(program);
    this.pseudocosts = new Pseudocosts(units.length);
    this.factors = [
      ...new Set(this.outer.products.list.filter(isNonconvex).flatMap(({ first, second }) => [first, second])),
    ];
  }

  get iterations(): number {
    return this.outer.lp.iterations;
  }

  get work(): number {
    return this.outer.work;
  }

  process(node: Node<Basis>): Finding<Basis> {
    const { outer, points, program } = this;
    const { incumbent } = points;
    const { box, depth, origin } = node;
    const changed = origin && incumbent.limit === this.lastLimit ? [origin.split.column] : undefined;
    this.lastLimit = incumbent.limit;
    if (!this.propagation.narrow(box, incumbent.limit, changed)) return { bound: Infinity };
    if (!node.followsParent && depth > 0) outer.lp.restore(node.state ?? outer.firstBasis);
    else outer.lp.dropIdleCuts(2);
    let solution = this.bound(box, depth === 0 ? "root" : "node");
    let bound = Math.max(solution.bound, this.propagation.leastObjective(box));
    this.pseudocosts.learn(node, Math.min(bound, incumbent.cutoff));
    if (!this.isClosed(bound)) points.explore(solution.x, box, this.work);
    if (!this.isClosed(bound) && this.isNarrowingDue(node)) {
      if (!this.narrow(box, solution.x, this.factors)) return { bound: Infinity };
      solution = this.bound(box, "node");
      bound = Math.max(bound, solution.bound);
    }
    if (this.isClosed(bound)) return { bound };

    const x = solution.x.slice();
    const fractional = fractionalSplits(x, program.isInteger, box);
    const spatial = fractional.length > 0 ? [] : this.spatialSplits(x, box);
    const tighter = this.byReducedCosts(box, solution);
    const state = outer.lp.basis();
    const split = this.choose(fractional.length > 0 ? fractional : spatial, box, bound, state);
    if (!split) points.searchFrom(x, box);
    box.lower.set(tighter.lower);
    box.upper.set(tighter.upper);
    if (node.isCrowded) return { bound, split };
    return { bound, split, state, bytes: state.sides.length + 100 * state.cuts.length };
  }

  /** Bounds the whole box, and narrows it. Variables without bounds are tried too, since they weaken every proof. */
  narrowRoot(box: Box): number {
    const { x, bound } = this.bound(box, "root");
    if (!this.isClosed(bound)) this.points.searchFrom(x, box);
    if (this.isClosed(bound)) return bound;
    const open = [...this.units.keys()].filter((j) => box.upper[j] - box.lower[j] === Infinity);
    return this.narrow(box, x, [...new Set([...this.factors, ...open])]) ? bound : Infinity;
  }

  /** Narrows the box by optimizing each of some columns, and returns false if nothing is left. */
  private narrow(box: Box, start: Float64Array, columns: readonly number[]): boolean {
    const { outer, points, program } = this;
    const before = this.work;
    const budget = PASS_WORK * (columns.some((j) => box.upper[j] - box.lower[j] === Infinity) ? 10 : 1);
    const isFeasible = narrowByOptimizing(
      outer,
      box,
      columns.filter((j) => box.upper[j] - box.lower[j] > program.isInteger[j]),
      { limit: points.incumbent.limit, start, isSpent: () => this.work > before + budget || points.isOver() },
    );
    this.narrowingWork += this.work - before;
    return isFeasible && this.propagation.narrow(box, points.incumbent.limit);
  }

  /** Solves the linear program in a box, with rounds of cuts. */
  bound(box: Box, effort: "root" | "node"): LpSolution {
    const { outer } = this;
    const { incumbent, isOver } = this.points;
    outer.setBox(box);
    let solution = outer.solve(incumbent.cutoff);
    const [first, before] = [solution.bound, this.work];
    for (let round = 0; round < ROUNDS[effort] && !this.isClosed(solution.bound) && !isOver(); round++) {
      const most = effort === "root" ? 20 + 2 * this.factors.length : 5 + this.factors.length / 2;
      const cuts = [...outer.cuts.convex(solution.x, outer.box), ...outer.cuts.lifted(solution.x, outer.box, most)];
      if (cuts.length === 0 || this.work > before + PASS_WORK) break;
      const last = solution.bound;
      outer.lp.dropIdleCuts(3);
      outer.lp.addCuts(cuts);
      solution = outer.solve(incumbent.cutoff);
      const gap = incumbent.x ? incumbent.cutoff - last : Math.abs(last) + (last - first);
      if (solution.bound - last < STALL[effort] * gap && (effort === "node" || round >= 4)) break;
    }
    // What tangents can close must not be left to branching, which does nothing for it.
    for (let round = 0; round < ROUNDS.convex && !this.isClosed(solution.bound) && !isOver(); round++) {
      if (!outer.isMostlyConvexError(solution.x)) break;
      const cuts = outer.cuts.convex(solution.x, outer.box);
      if (cuts.length === 0) break;
      outer.lp.dropIdleCuts(8);
      outer.lp.addCuts(cuts);
      solution = outer.solve(incumbent.cutoff);
    }
    return solution;
  }

  private isClosed(bound: number): boolean {
    const { incumbent } = this.points;
    return incumbent.roundUp(bound) >= incumbent.cutoff;
  }

  private isNarrowingDue({ depth }: Node<Basis>): boolean {
    return depth > 0 && this.narrowingWork < NARROWING_SHARE * this.work;
  }

  private byReducedCosts(box: Box, { bound, reduced }: LpSolution): Box {
    const room = this.points.incumbent.limit - bound;
    const { lower, upper } = copyBox(box);
    for (let j = 0; j < lower.length && room < Infinity && room >= 0; j++) {
      const reach = room / Math.abs(reduced[j]);
      const move = this.program.isInteger[j] ? Math.floor(reach + 1e-6) : reach;
      if (reduced[j] > 0) upper[j] = Math.min(upper[j], lower[j] + move);
      if (reduced[j] < 0) lower[j] = Math.max(lower[j], upper[j] - move);
    }
    return { lower, upper };
  }

  /** The most blamed first. If no product is to blame, the widest factor, since the point may still be out by rounding. */
  private spatialSplits(x: Float64Array, box: Box): Split[] {
    const { program, units } = this;
    const blame = blameOf(program, this.outer, x, units);
    const ranked = this.factors.filter((j) => blame[j] > 0).sort((a, b) => blame[b] - blame[a]);
    const open = this.factors.filter((j) => box.upper[j] - box.lower[j] === Infinity);
    // A product with a switch has no planes where its other factor has no bounds, so its error may not show.
    const switches =
      open.length > 0 ? this.factors.filter((j) => program.isInteger[j] && box.upper[j] - box.lower[j] === 1) : [];
    const [column] = switches.sort((a, b) => blame[b] - blame[a]);
    if (column !== undefined) return [{ column, value: x[column], down: box.lower[column], up: box.upper[column] }];
    const splits = (ranked.length > 0 ? ranked : open).flatMap(
      (j) => splitAt(j, x[j], box, units[j], program.isInteger[j] === 1) ?? [],
    );
    return splits.filter(({ column }) => blame[column] >= 0.3 * blame[splits[0].column]).slice(0, CANDIDATES);
  }

  private choose(splits: Split[], box: Box, bound: number, basis: Basis): Split | undefined {
    const { outer } = this;
    const { cutoff } = this.points.incumbent;
    if (splits.length <= 1 || bound === -Infinity) return splits[0];
    const split = this.pseudocosts.choose(splits, bound, cutoff, ({ column, down, up }, isUp) => {
      const child = copyBox(box);
      (isUp ? child.lower : child.upper)[column] = isUp ? up : down;
      if (!this.propagation.narrow(child, this.points.incumbent.limit, [column]))
        return { bound: Infinity, value: Infinity };
      outer.setBox(child);
      const found = outer.solve(cutoff, PROBE_STEPS).bound;
      outer.lp.restore(basis);
      return { bound: found, value: Math.max(bound, found) };
    });
    return split;
  }
}

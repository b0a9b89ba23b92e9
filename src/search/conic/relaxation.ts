import { copyBox, rowOf, type Box } from "../box.js";
import type { Incumbent } from "../incumbent.js";
import { LinearProgram, type Basis, type LpSolution } from "../lp/linear-program.js";
import { Propagator, rowRule } from "../propagation.js";
import { Pseudocosts } from "../pseudocosts.js";
import type { Finding, Node, Relaxation, Split } from "../tree.js";
import { Candidates } from "./candidates.js";
import { OuterApproximation } from "./outer.js";
import type { MixedProblem } from "./problem.js";
import { completePoint, solveWithin, type Effort, type Subsolution } from "./subproblem.js";
import { rulesOf, type Tightened } from "./tighten.js";

/** Rounds of cuts at the root, at another node, and at a point that is whole. */
const ROUNDS = { root: 60, node: 6, whole: 25 };
/** Rounds go on while the last has closed this share of what is left to the cutoff. */
const WORTHWHILE = 0.1;
const IDLE_SOLVES = 3;
const PROBE_STEPS = 40;
/** The shares of all simplex steps that probing and diving may take, beyond a first allowance. */
const EFFORT = { probing: 0.4, diving: 0.1, allowance: 3000 };
const MOST_REMEMBERED = 20_000;

/** Branch and cut: a node is bounded by a linear program over cuts of the cones, and points come from conic solves. */
export class CutRelaxation implements Relaxation<Basis> {
  /** The root's box, with the columns of the outer approximation. */
  readonly root: Box;
  /** A node whose choices are all made and whose relaxation has no bound. */
  unbounded?: Box;
  private readonly outer: OuterApproximation;
  private readonly lp: LinearProgram;
  private readonly propagator: Propagator;
  private readonly candidates: Candidates;
  private readonly pseudocosts: Pseudocosts;
  private readonly tried: Map<string, number> = new Map();
  private readonly costRow: { -readonly [Key in keyof ReturnType<typeof rowOf>]: ReturnType<typeof rowOf>[Key] };
  private readonly trial: Box;
  private readonly spent = { probing: 0, diving: 0, dives: 0 };
  private atRoot?: { readonly bound: number; readonly reduced: Float64Array; readonly box: Box; incumbents: number };

  constructor(
    private readonly problem: MixedProblem,
    private readonly tightened: Tightened,
    first: Subsolution,
    private readonly incumbent: Incumbent,
    private readonly effort: Effort,
  ) {
    const outer = (this.outer = new OuterApproximation(problem, tightened.rows, tightened.box, first.x));
    this.root = copyBox(outer.box);
    this.trial = copyBox(outer.box);
    const size = outer.box.lower.length;
    const [cost, isInteger] = [new Float64Array(size), new Uint8Array(size)];
    problem.cost.columns.forEach((j, k) => (cost[j] = problem.cost.weights[k]));
    isInteger.set(problem.isInteger);
    this.lp = new LinearProgram(cost, outer.box, [...tightened.rows, ...outer.rows], {
      offset: problem.cost.constant,
      cuts: outer.firstCuts,
      isInteger,
      isOver: effort.clock.isOver,
    });
    this.lp.addCuts(outer.cutsFrom(first));
    incumbent.noteCosts(
      Math.min(...problem.cost.columns.slice(0, 1000).map((j) => Math.abs(cost[j]) * this.lp.units[j])),
    );
    this.costRow = { ...rowOf(problem.cost, -Infinity, Infinity) };
    this.propagator = new Propagator([rowRule(this.costRow), ...rulesOf(problem, tightened.rows)], isInteger);
    this.candidates = new Candidates(problem, this.lp.units);
    this.pseudocosts = new Pseudocosts(size);
  }

  get iterations(): number {
    return this.lp.iterations;
  }

  async process(node: Node<Basis>): Promise<Finding<Basis>> {
    const { lp, incumbent } = this;
    const { box, origin } = node;
    if (!node.followsParent && node.state) lp.restore(node.state);
    this.fixAtRoot();
    if (!this.propagate(box, origin && [origin.split.column])) return { bound: Infinity };
    const { solution, splits: found } = await this.bound(box, origin ? ROUNDS.node : ROUNDS.root);
    let [bound, splits] = [solution.bound, found];
    this.pseudocosts.learn(node, Math.min(bound, incumbent.value));
    if (this.isPruned(bound) || this.effort.clock.isOver())
      return { bound: this.isPruned(bound) ? bound : Math.max(bound, node.bound) };
    let x: Float64Array | undefined = solution.x.slice();
    const reduced = solution.reduced.slice();
    if (!origin && Number.isFinite(bound)) this.atRoot = { bound, reduced, box: copyBox(box), incumbents: 0 };
    if (!this.propagate(box, fixByReducedCosts(box, box, reduced, incumbent.limit - bound, this.problem.isInteger)))
      return { bound: Infinity };

    if (splits.length === 0 || solution.status !== "optimal" || bound === -Infinity || this.outer.isSlow) {
      const exact = await solveWithin(this.problem, this.tightened.rows, box, this.effort);
      lp.addCuts(this.outer.cutsFrom(exact));
      [bound, x] = [Math.max(bound, exact.bound), exact.x ?? x];
      if (this.isPruned(bound)) return { bound };
      splits = exact.isUnbounded ? [] : this.candidates.at(x, box);
      if (splits.length === 0 && !exact.isUnbounded) await this.tryPoint(x);
      const split =
        splits.length > 0
          ? this.pseudocosts.choose(splits, bound, incumbent.cutoff)
          : this.candidates.any(x, box, exact.isUnbounded);
      if (exact.isUnbounded && !split) this.unbounded ??= copyBox(box);
      return { bound, split, ...this.stateOf(node) };
    }
    const state = this.stateOf(node);
    splits = splits.filter(({ column, down, up }) => box.lower[column] <= down && box.upper[column] >= up);
    if (!origin || this.spent.diving <= EFFORT.diving * lp.iterations) await this.round(box, x, splits);
    if (this.isPruned(bound)) return { bound };
    const split = splits.length > 0 ? this.choose(splits, box, bound) : this.candidates.any(x, box);
    if (!split) return { bound: Math.max(bound, await this.tryPoint(box.lower)) };
    if (this.spent.diving <= EFFORT.diving * lp.iterations * (incumbent.x ? 1 : 3)) await this.dive(box, splits);
    return { bound, split, ...state };
  }

  private stateOf({ isCrowded }: Node<Basis>): Pick<Finding<Basis>, "state" | "bytes"> {
    const state = isCrowded ? undefined : this.lp.basis();
    // Of its cuts, most are shared with other nodes.
    return state ? { state, bytes: state.sides.length + 60 * state.cuts.length } : {};
  }

  private isPruned(bound: number): boolean {
    return this.incumbent.roundUp(bound) >= this.incumbent.cutoff;
  }

  private propagate(box: Box, moved?: readonly number[]): boolean {
    this.costRow.upper = this.incumbent.limit - this.problem.cost.constant;
    return moved?.length === 0 || this.propagator.run(box, moved);
  }

  /** A better point makes the root's reduced costs fix more. */
  private fixAtRoot(): void {
    const { atRoot, incumbent } = this;
    if (!atRoot || atRoot.incumbents === incumbent.count) return;
    atRoot.incumbents = incumbent.count;
    fixByReducedCosts(this.root, atRoot.box, atRoot.reduced, incumbent.limit - atRoot.bound, this.problem.isInteger);
  }

  /** Solves and cuts in turn. A point that is whole is cut for longer, and then handed to a conic solve. */
  private async bound(box: Box, rounds: number): Promise<{ solution: LpSolution; splits: Split[] }> {
    const { lp, incumbent, outer } = this;
    lp.setBounds(box);
    for (let round = 0, whole = 0, last = -Infinity, first = NaN; ; round++) {
      const solution = lp.solve({ cutoff: incumbent.cutoff });
      const { status, bound, x, value } = solution;
      if (this.isPruned(bound) || status === "unfinished") return { solution, splits: [] };
      const splits = status === "optimal" ? this.candidates.at(x, box) : [];
      if (round === 0) first = value;
      const left = rounds === ROUNDS.root || !incumbent.x ? 0.02 * (value - first) : incumbent.cutoff - value;
      const isStalled = round > 0 && value - last <= WORTHWHILE * left;
      if (splits.length > 0 && (round >= rounds || (isStalled && (rounds < ROUNDS.root || round > 5))))
        return { solution, splits };
      last = value;
      lp.dropIdleCuts(IDLE_SOLVES);
      const cuts = outer.separate(x);
      if (splits.length === 0 && status === "optimal" && (cuts.length === 0 || (whole > 2 && isStalled))) {
        const count = this.tried.size;
        await this.tryPoint(x);
        if (this.tried.size > count && !this.isPruned(bound) && whole++ < ROUNDS.whole) continue;
      }
      if (cuts.length === 0 || this.isPruned(bound) || (splits.length === 0 && whole++ >= ROUNDS.whole))
        return { solution, splits };
      lp.addCuts(cuts);
    }
  }

  /** The optimum at the whole numbers nearest to a point, as in `Subsolution`. */
  private async tryPoint(x: Float64Array): Promise<number> {
    const key = this.candidates.keyOf(x);
    const known = this.tried.get(key);
    if (known !== undefined) return known;
    const found = await completePoint(
      this.problem,
      x.slice(0, this.problem.isInteger.length),
      this.incumbent,
      this.effort,
    );
    this.lp.addCuts(this.outer.cutsFrom(found));
    if (found.isUnbounded) this.unbounded ??= this.fixedAt(x);
    if (this.tried.size >= MOST_REMEMBERED) this.tried.clear();
    this.tried.set(key, found.bound);
    return found.bound;
  }

  /** The root's box with the whole numbers nearest to a point. */
  private fixedAt(x: Float64Array): Box {
    const box = copyBox(this.root);
    this.problem.isInteger.forEach((isWhole, j) => isWhole && (box.lower[j] = box.upper[j] = Math.round(x[j])));
    return box;
  }

  /** Puts one side of a split into the trial box, and says whether anything is left. */
  private enter(box: Box, { column, down, up }: Split, isUp: boolean): boolean {
    const { trial } = this;
    trial.lower.set(box.lower);
    trial.upper.set(box.upper);
    if (isUp) trial.lower[column] = Math.max(up, trial.lower[column]);
    else trial.upper[column] = Math.min(down, trial.upper[column]);
    return trial.lower[column] <= trial.upper[column] && this.propagate(trial, [column]);
  }

  private choose(splits: readonly Split[], box: Box, bound: number): Split {
    const { lp, incumbent, spent } = this;
    const before = lp.iterations;
    const probe = (split: Split, isUp: boolean): { value: number; bound: number } =>
      this.enter(box, split, isUp)
        ? lp.probe(this.trial, incumbent.cutoff, PROBE_STEPS)
        : { value: Infinity, bound: Infinity };
    const mayProbe = spent.probing < EFFORT.allowance + EFFORT.probing * lp.iterations;
    const split = this.pseudocosts.choose(splits, bound, incumbent.cutoff, mayProbe ? probe : undefined);
    spent.probing += lp.iterations - before;
    return split;
  }

  /** Rounds a point, the nearest to whole first, with each step propagated and no linear program solved. */
  private async round(start: Box, x: Float64Array, splits: readonly Split[]): Promise<void> {
    const box = copyBox(start);
    const distanceOf = ({ value, down, up }: Split): number => Math.min(up - value, value - down);
    for (const split of splits.toSorted((a, b) => distanceOf(a) - distanceOf(b))) {
      const prefersUp = split.up - split.value <= split.value - split.down;
      if (!this.enter(box, split, prefersUp) && !this.enter(box, split, !prefersUp)) return;
      box.lower.set(this.trial.lower);
      box.upper.set(this.trial.upper);
    }
    const point = x.map((value, j) => Math.min(Math.max(Math.round(value), box.lower[j]), box.upper[j]));
    this.problem.isInteger.forEach((isWhole, j) => isWhole && (box.lower[j] = box.upper[j] = point[j]));
    if (!this.propagate(box)) return;
    // A linear program rules most such points out for less than a conic solve costs.
    const before = this.lp.iterations;
    const { bound } = this.lp.probe(box, this.incumbent.cutoff, PROBE_STEPS);
    this.spent.diving += this.lp.iterations - before + PROBE_STEPS;
    if (!this.isPruned(bound)) await this.tryPoint(point);
  }

  /** Looks for a point by rounding one column after another: in turn the one nearest to its ceiling, and to either whole number. */
  private async dive(start: Box, first: readonly Split[]): Promise<void> {
    const { lp, spent, effort } = this;
    const [basis, before, box] = [lp.basis(), lp.iterations, copyBox(start)];
    const roundsUp = spent.dives++ % 2 === 0;
    const distanceOf = ({ value, down, up }: Split): number =>
      roundsUp ? up - value : Math.min(up - value, value - down);
    let splits = first;
    for (let depth = 0; splits.length > 0 && depth < 2 * this.candidates.count && !effort.clock.isOver(); depth++) {
      if (lp.iterations - before > EFFORT.allowance + (this.incumbent.x ? EFFORT.diving : 1) * before) break;
      const split = splits.reduce((best, other) => (distanceOf(other) < distanceOf(best) ? other : best));
      const prefersUp = roundsUp || split.up - split.value < 0.5;
      const incumbents = this.incumbent.count;
      splits = [];
      for (const isUp of [prefersUp, !prefersUp]) {
        if (this.incumbent.count > incumbents || !this.enter(box, split, isUp)) continue;
        const found = await this.bound(this.trial, 1);
        if (this.isPruned(found.solution.bound)) continue;
        splits = found.splits;
        box.lower.set(this.trial.lower);
        box.upper.set(this.trial.upper);
        break;
      }
    }
    spent.diving += lp.iterations - before + 10;
    lp.restore(basis);
  }
}

/** Narrows the whole numbers of a box to where the objective can rise by at most `room` from a solve within `solved`. */
function fixByReducedCosts(
  box: Box,
  solved: Box,
  reduced: Float64Array,
  room: number,
  isInteger: Uint8Array,
): number[] {
  const moved: number[] = [];
  for (let j = 0; j < isInteger.length && room >= 0 && room < Infinity; j++) {
    if (!isInteger[j] || reduced[j] === 0) continue;
    const reach = Math.floor(room / Math.abs(reduced[j]) + 1e-6);
    const end = reduced[j] > 0 ? solved.lower[j] + reach : solved.upper[j] - reach;
    if (!(reduced[j] > 0 ? end < box.upper[j] : end > box.lower[j]) || !(Math.abs(end) < 1e15)) continue;
    if (reduced[j] > 0) box.upper[j] = Math.max(end, box.lower[j]);
    else box.lower[j] = Math.min(end, box.upper[j]);
    moved.push(j);
  }
  return moved;
}

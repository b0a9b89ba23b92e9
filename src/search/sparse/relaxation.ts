import { diagonalOf } from "../../linalg/algebra.js";
import type { Box } from "../box.js";
import { spareDiagonal } from "../conic/diagonal.js";
import type { MixedProblem } from "../conic/problem.js";
import { completePoint, type Effort } from "../conic/subproblem.js";
import type { Incumbent } from "../incumbent.js";
import type { Finding, Node, Relaxation } from "../tree.js";
import { ActiveSet } from "./active-set.js";
import { Envelopes, OFF, ON, OPEN } from "./envelopes.js";
import type { SparseQp } from "./structure.js";

/** Where a solve ended: the entries of x that are not 0, the multipliers, and the price of a switch. */
interface Warm {
  readonly places: readonly number[];
  readonly values: readonly number[];
  readonly y: Float64Array;
  readonly price: number;
}

const MOST_PRICES = 12;
/** The price is left alone once it could close no more than this share of what is left to the cutoff. */
const WORTHWHILE = 0.03;
/** After so many nodes the diagonal is fitted to them, and a node is rounded once in so many. */
const FITTING_NODES = 150;
const ROUNDING_EVERY = 25;

/**
 * The perspective relaxation of a `SparseQp`, with the switches solved for in closed form. A node costs a few small
 * factorizations, where cuts would need a hundred steps of the simplex method.
 */
export class SparseRelaxation implements Relaxation<Warm> {
  private envelopes: Envelopes;
  private solver: ActiveSet;
  private readonly states: Uint8Array;
  /** For each x, what it adds to the bound if it is on, and how much its perspective has been worth so far. */
  private readonly gains: Float64Array;
  private readonly worth: Float64Array;
  /** The last bound, the gain of the last switch that it turned on, and those that a change of one switch would exchange. */
  private margins = { bound: -Infinity, last: 0, dropped: 0, added: 0 };
  private price: number = 0;
  private nodes: number = 0;
  private earlier: number = 0;

  /** `diagonal` is positive, and leaves Q positive definite. */
  constructor(
    private readonly problem: MixedProblem,
    private readonly qp: SparseQp,
    diagonal: Float64Array,
    private readonly incumbent: Incumbent,
    private readonly effort: Effort,
  ) {
    this.envelopes = new Envelopes(qp, diagonal);
    this.solver = new ActiveSet(qp, this.envelopes);
    incumbent.scale = qp.root ? Math.sqrt(qp.offset) : 10 * Math.abs(qp.offset);
    this.states = new Uint8Array(diagonal.length);
    [this.gains, this.worth] = [new Float64Array(diagonal.length), new Float64Array(diagonal.length)];
  }

  get iterations(): number {
    return this.earlier + this.solver.iterations;
  }

  async process({ box, state, origin }: Node<Warm>): Promise<Finding<Warm>> {
    const { qp, states, incumbent } = this;
    if ((this.nodes += 1) === FITTING_NODES) this.refit();
    if (!this.enter(box)) return { bound: Infinity };
    if (state) this.restore(state);
    const bound = this.toCost(this.solve());
    if (bound >= incumbent.cutoff) return { bound };
    const warm = this.save();
    this.fixSwitches(box);
    const { x } = this.solver;
    const shares = x.map((value, j) => (states[j] === OPEN ? this.envelopes.share(j, value) : states[j]));
    let [place, most] = [-1, -1];
    shares.forEach((share, j) => {
      const worth = share > 0 ? x[j] * x[j] * (1 / share - 1) : 0;
      this.worth[j] += worth;
      const score = (share > 0 && share < 1 ? 1 : 1e-12) * x[j] * x[j] * qp.Q.values[j * x.length + j];
      if (states[j] === OPEN && box.lower[qp.switches[j]] < box.upper[qp.switches[j]] && score > most)
        [place, most] = [j, score];
    });
    const isWhole = shares.every((share) => share === 0 || share === 1);
    if (place < 0) return { bound: Math.max(bound, await this.complete(box.lower)) };
    if (isWhole || !origin || this.nodes % ROUNDING_EVERY === 0) await this.round(box, shares);
    const split = { column: qp.switches[place], value: shares[place], down: 0, up: 1, prefersUp: true };
    return { bound, split, state: warm, bytes: 16 * warm.places.length + 150 };
  }

  private toCost(value: number): number {
    const { root } = this.qp;
    return root ? Math.sqrt(Math.max(0, value)) + root.plus : value;
  }

  private fromCost(cost: number): number {
    const { root } = this.qp;
    return root ? Math.max(0, cost - root.plus) ** 2 : cost;
  }

  /** Reads the switches of a box, and decides those that the count leaves no choice. */
  private enter({ lower, upper }: Box): boolean {
    const {
      states,
      qp: { switches, count },
    } = this;
    let [on, open] = [0, 0];
    switches.forEach((z, j) => {
      states[j] = z < 0 || lower[z] === 1 ? ON : upper[z] === 0 ? OFF : OPEN;
      if (z >= 0 && states[j] === ON) on += 1;
      if (states[j] === OPEN) open += 1;
    });
    if (on > count.upper || on + open < count.lower) return false;
    if (on < count.upper && on + open > count.lower) return true;
    switches.forEach((z, j) => states[j] === OPEN && (states[j] = lower[z] = upper[z] = on === count.upper ? OFF : ON));
    return true;
  }

  private save(): Warm {
    const { x, y } = this.solver;
    const places = [...x.keys()].filter((j) => x[j] !== 0);
    return { places, values: places.map((j) => x[j]), y: y.slice(), price: this.price };
  }

  private restore({ places, values, y, price }: Warm): void {
    this.solver.x.fill(0);
    places.forEach((j, k) => (this.solver.x[j] = values[k]));
    this.solver.y.set(y);
    this.price = price;
  }

  /** Newton's method on the price at which the switches add up to their count, within a bracket. */
  private solve(): number {
    const {
      solver,
      envelopes,
      states,
      incumbent,
      qp: { count, switches },
    } = this;
    let [low, high] = [count.lower > 0 ? -Infinity : 0, count.upper < Infinity ? Infinity : 0];
    const cutoff = this.fromCost(incumbent.cutoff);
    let best = -Infinity;
    for (let round = 0; round < MOST_PRICES; round++) {
      const { price } = this;
      envelopes.set(states, price);
      solver.run();
      const [bound, closedForm] = this.bound();
      best = bound > best ? bound : best;
      if (best >= cutoff) break;
      let sum = 0;
      for (let j = 0; j < states.length; j++)
        if (switches[j] >= 0) sum += states[j] === OPEN ? envelopes.share(j, solver.x[j]) : states[j];
      const excess =
        sum -
        (price > 0 || (price === 0 && sum > count.upper)
          ? count.upper
          : price < 0 || sum < count.lower
            ? count.lower
            : sum);
      if (excess > 0) low = price;
      if (excess < 0) high = price;
      let next = price + excess / solver.elasticity(price);
      if (price > 0) next = Math.max(price / 8, Math.min(8 * price, next));
      if (!(next > low && next < high)) next = closedForm > low && closedForm < high ? closedForm : (low + high) / 2;
      const left = cutoff < Infinity ? cutoff - best : 1e-3 * Math.abs(best);
      // The first solve may still owe much to the multipliers of the rows.
      const isSettled =
        excess === 0 || !Number.isFinite(next) || Math.abs(excess * (next - price)) <= WORTHWHILE * left;
      if (isSettled && (round > 0 || excess !== 0)) break;
      if (!isSettled) this.price = next;
    }
    return best;
  }

  /**
   * A bound from any x and y, however inexact: x'(Q − D)x lies above its tangent, and the rows are weighed by y. What is
   * left is one parabola for each entry, and the best of those are switched on. Also gives the price that this implies.
   */
  private bound(): [bound: number, price: number] {
    const { solver, states, gains, qp } = this;
    const { lower, upper, charges, switches, count, rows } = qp;
    const { d } = this.envelopes;
    let [bound, size, on] = [qp.offset - solver.curved, Math.abs(qp.offset) + solver.curved, 0];
    solver.y.forEach((y, i) => {
      const term = y === 0 ? 0 : y * (y > 0 ? rows[i].lower : rows[i].upper);
      bound += term;
      size += Math.abs(term);
    });
    const open: number[] = [];
    for (let j = 0; j < states.length; j++) {
      if (states[j] === OFF) continue;
      const best = Math.min(Math.max(-solver.gradient[j] / (2 * d[j]), lower[j]), upper[j]);
      gains[j] = best * (d[j] * best + solver.gradient[j]) + charges[j];
      if (states[j] === OPEN) open.push(gains[j]);
      else [bound, size, on] = [bound + gains[j], size + Math.abs(gains[j]), on + (switches[j] >= 0 ? 1 : 0)];
    }
    const sorted = Float64Array.from(open).sort();
    let taken = 0;
    for (
      ;
      taken < sorted.length && on + taken < count.upper && (sorted[taken] < 0 || on + taken < count.lower);
      taken++
    ) {
      bound += sorted[taken];
      size += Math.abs(sorted[taken]);
    }
    const [last, first] = [sorted[taken - 1] ?? -Infinity, sorted[taken] ?? Infinity];
    this.margins = {
      bound: bound - 1e-13 * size,
      last,
      // What must make way for one more switch, and what may stand in for one less.
      dropped: on + taken >= count.upper ? last : Math.max(0, last),
      added: on + taken <= count.lower ? first : Math.min(0, first),
    };
    return [
      this.margins.bound,
      on + taken >= count.upper ? -Math.min(0, first) : on + taken <= count.lower ? -Math.max(0, last) : 0,
    ];
  }

  /** Decides each switch whose other value would lift the last bound past the best point. */
  private fixSwitches({ lower, upper }: Box): void {
    const {
      states,
      gains,
      margins,
      qp: { switches },
    } = this;
    const room = this.fromCost(this.incumbent.limit) - margins.bound;
    for (let j = 0; j < states.length; j++) {
      if (states[j] !== OPEN) continue;
      if (gains[j] > margins.last && gains[j] - margins.dropped > room) upper[switches[j]] = 0;
      if (gains[j] <= margins.last && margins.added - gains[j] > room) lower[switches[j]] = 1;
    }
  }

  private async complete(point: Float64Array): Promise<number> {
    return (await completePoint(this.problem, point, this.incumbent, this.effort)).bound;
  }

  /** Switches on those that are most on, and has the point checked if it promises to be the best. */
  private async round(node: Box, shares: Float64Array): Promise<void> {
    const {
      states,
      qp: { switches, count },
    } = this;
    const { x } = this.solver;
    const point = node.lower.slice();
    let on = switches.reduce((sum, z) => sum + (z >= 0 ? point[z] : 0), 0);
    const open = [...states.keys()].filter(
      (j) => switches[j] >= 0 && node.lower[switches[j]] < node.upper[switches[j]],
    );
    for (const j of open.sort((a, b) => shares[b] - shares[a] || Math.abs(x[b]) - Math.abs(x[a]))) {
      const isWanted = shares[j] >= 0.5 || (shares[j] > 0 && this.price > 0);
      if (on < count.lower || (on < count.upper && isWanted)) on += point[switches[j]] = 1;
    }
    if (this.enter({ lower: point, upper: point }) && this.toCost(this.solve()) < this.incumbent.cutoff)
      await this.complete(point);
  }

  /** A diagonal that is large where the perspective has mattered gives better bounds than one that is large on average. */
  private refit(): void {
    const { qp } = this;
    const weights = diagonalOf(qp.Q).map((entry, j) => entry * this.worth[j]);
    const mean = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
    const diagonal =
      mean > 0
        ? spareDiagonal(
            qp.Q,
            weights.map((weight) => weight + 0.02 * mean),
            this.effort.clock.isOver,
          )
        : undefined;
    if (!diagonal) return;
    this.earlier += this.solver.iterations;
    this.envelopes = new Envelopes(qp, diagonal);
    this.solver = new ActiveSet(qp, this.envelopes);
  }
}

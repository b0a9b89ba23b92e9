import { AT_LOWER, AT_UPPER, INACTIVE, LOOSE, type Vertex } from "./vertex.js";

export const FEASIBILITY = 1e-8;
const OPTIMALITY = 1e-10;
const LEAST_PIVOT = 1e-9;
/** After so many steps of length 0, the duals are perturbed by about this much. */
const STALL = 25;
const PERTURBATION = 1e-7;
const MOST_PASSES = 12;

/** The method's own word, which is not evidence. */
export type Word = "optimal" | "infeasible" | "unbounded" | "cutoff" | "unfinished";

export interface Budget {
  readonly cutoff: number;
  readonly iterations: number;
  readonly isOver?: () => boolean;
}

/**
 * The dual simplex method, with Devex pricing and a ratio test that flips bounds. Duals of the wrong sign are first
 * shifted away, and the primal method then removes the shifts, so it starts from any basis.
 */
export class Simplex {
  iterations: number = 0;
  /** After `infeasible`: this constraint, times `sign`, less `sign`·Σ weights·(those held), is 0 and cannot be. */
  conflict: { constraint: number; sign: number } = { constraint: 0, sign: 0 };
  readonly weights: Float64Array;
  private rates: Float64Array = new Float64Array(0);
  private norms: Float64Array = new Float64Array(0);
  private readonly candidates: Int32Array;
  private isShifted: boolean = false;
  private last: number = 0;

  constructor(private readonly vertex: Vertex) {
    this.weights = new Float64Array(vertex.size);
    this.candidates = new Int32Array(vertex.size);
  }

  /** Leaves the vertex with the duals of the true costs. With `keepsPoint` a feasible point is not given up, as suits a new objective. */
  run(budget: Budget, keepsPoint: boolean = false): Word {
    const { vertex } = this;
    if (this.rates.length < vertex.count)
      [this.rates, this.norms] = [new Float64Array(2 * vertex.count), new Float64Array(2 * vertex.count)];
    this.norms.fill(1, 0, vertex.count);
    this.last = this.iterations + budget.iterations;
    let word: Word | undefined;
    for (let pass = 0, mayFlip = !keepsPoint; !word; mayFlip = false) {
      const [before, factors] = [this.iterations, vertex.factors];
      this.refresh(mayFlip);
      word = this.dualSteps(budget);
      if (word === "optimal" && this.iterations > before) word = undefined;
      else if (word === "optimal" && this.isShifted) {
        vertex.findDuals();
        word = this.primalSteps(budget);
        if (word === "optimal" && this.iterations > before) word = undefined;
      } else if (word === "optimal") return word;
      const isRoutine = this.iterations > before + 10 && vertex.isStale && vertex.factors <= factors + 1;
      if (!word && !isRoutine && ++pass > MOST_PASSES) word = "unfinished";
    }
    if (vertex.isStale) this.refresh(false);
    vertex.findDuals();
    return word;
  }

  /** Computes the duals and the point anew, and makes the duals feasible. */
  private refresh(mayFlip: boolean): void {
    const { vertex } = this;
    if (vertex.isStale) vertex.factor();
    vertex.findDuals();
    const { size, held, dual, side, lower, upper } = vertex;
    this.isShifted = false;
    for (let place = 0; place < size; place++) {
      const k = held[place];
      const wanted = dual[place] > OPTIMALITY ? AT_LOWER : dual[place] < -OPTIMALITY ? AT_UPPER : side[k];
      if (lower[k] === -Infinity) side[k] = upper[k] === Infinity ? LOOSE : AT_UPPER;
      else if (upper[k] === Infinity) side[k] = AT_LOWER;
      else if (mayFlip || lower[k] === upper[k] || side[k] === LOOSE) side[k] = wanted === LOOSE ? AT_LOWER : wanted;
      if (side[k] === wanted || Math.abs(dual[place]) <= OPTIMALITY) continue;
      dual[place] = side[k] === LOOSE ? 0 : -side[k] * PERTURBATION * spread(k);
      this.isShifted = true;
    }
    vertex.findValues();
  }

  private isSpent({ isOver }: Budget): boolean {
    return this.iterations >= this.last || (this.iterations % 32 === 31 && isOver !== undefined && isOver());
  }

  /** Undefined means that a new factor is needed. */
  private dualSteps(budget: Budget): Word | undefined {
    const { vertex, weights, rates, norms } = this;
    const { size, count, held, dual, side, lower, upper, value } = vertex;
    for (let stalled = 0; ;) {
      const entering = this.mostViolated();
      if (entering < 0) return "optimal";
      if (!this.isShifted && budget.cutoff < Infinity && vertex.objective() > budget.cutoff) return "cutoff";
      if (this.isSpent(budget)) return "unfinished";
      const sign = value[entering] < lower[entering] ? 1 : -1;
      const target = sign > 0 ? lower[entering] : upper[entering];
      vertex.express(entering, weights);
      const place = this.ratioTest(sign, Math.abs(target - value[entering]));
      if (place < 0) {
        this.conflict = { constraint: entering, sign };
        return "infeasible";
      }
      const [pivot, leaving] = [weights[place], held[place]];
      vertex.edge(place, rates);
      if (Math.abs(rates[entering] - pivot) > 1e-6 * Math.abs(pivot) && vertex.lu.updates.count > 0)
        return void (vertex.isStale = true);
      const [step, norm] = [(target - value[entering]) / pivot, norms[entering] / (pivot * pivot)];
      for (let k = 0; k < count; k++) {
        if (rates[k] === 0 || side[k] !== INACTIVE) continue;
        value[k] += step * rates[k];
        norms[k] = Math.max(norms[k], norm * rates[k] * rates[k]);
      }
      value[leaving] += step;
      value[entering] = target;
      norms[leaving] = Math.min(1e12, Math.max(norm, 1));
      const ratio = sign * Math.max(0, dual[place] / (sign * pivot));
      if (ratio !== 0) for (let k = 0; k < size; k++) dual[k] -= ratio * weights[k];
      dual[place] = ratio;
      if (!this.exchange(place, entering, sign > 0 ? AT_LOWER : AT_UPPER)) return undefined;
      stalled = Math.abs(ratio) > OPTIMALITY ? 0 : stalled + 1;
      if (stalled === STALL) this.perturb();
    }
  }

  private mostViolated(): number {
    const { count, side, lower, upper, value } = this.vertex;
    const { norms } = this;
    let [worst, score] = [-1, 0];
    for (let k = 0; k < count; k++) {
      if (side[k] !== INACTIVE) continue;
      const excess = value[k] < lower[k] ? lower[k] - value[k] : value[k] - upper[k];
      if (excess <= FEASIBILITY || excess * excess <= score * norms[k] || excess <= 1e-12 * Math.abs(value[k]))
        continue;
      worst = k;
      score = (excess * excess) / norms[k];
    }
    return worst;
  }

  /** The place of the constraint to let go, or −1 if none would help. Those that are passed on the way flip to their other bound. */
  private ratioTest(sign: number, violation: number): number {
    const { weights, candidates } = this;
    const { size, held, dual, side, lower, upper } = this.vertex;
    let count = 0;
    for (let place = 0; place < size; place++) {
      if (Math.abs(weights[place]) <= LEAST_PIVOT) continue;
      const k = held[place];
      if (lower[k] < upper[k] && (side[k] === LOOSE || side[k] * sign * weights[place] < 0))
        candidates[count++] = place;
    }
    const roomOf = (place: number): number => Math.max(0, dual[place] * sign * Math.sign(weights[place]));
    for (let passed = 0, slope = violation; passed < count;) {
      // Harris: among those that block within the tolerance, the largest pivot.
      let reach = Infinity;
      for (let c = passed; c < count; c++)
        reach = Math.min(reach, (roomOf(candidates[c]) + OPTIMALITY / 2) / Math.abs(weights[candidates[c]]));
      let [end, best] = [passed, -1];
      for (let c = passed; c < count; c++) {
        const place = candidates[c];
        if (roomOf(place) / Math.abs(weights[place]) > reach) continue;
        candidates[c] = candidates[end];
        candidates[end++] = place;
        slope -= Math.abs(weights[place]) * (upper[held[place]] - lower[held[place]]);
        if (best < 0 || Math.abs(weights[place]) > Math.abs(weights[best])) best = place;
      }
      if (!(slope > FEASIBILITY)) {
        if (passed > 0) this.flip(passed);
        return best;
      }
      passed = end;
    }
    return -1;
  }

  private flip(flips: number): void {
    const { vertex, candidates, rates } = this;
    const { count, held, side, lower, upper, value, scratch } = vertex;
    for (let c = 0; c < flips; c++) {
      const k = held[candidates[c]];
      side[k] = -side[k];
      scratch[candidates[c]] = side[k] * (upper[k] - lower[k]);
      value[k] = side[k] === AT_UPPER ? upper[k] : lower[k];
    }
    vertex.lu.solveTransposed(scratch, rates);
    vertex.extend(rates);
    for (let k = 0; k < count; k++) if (side[k] === INACTIVE) value[k] += rates[k];
  }

  private perturb(): void {
    const { size, held, dual, side } = this.vertex;
    for (let place = 0; place < size; place++)
      if (side[held[place]] !== LOOSE) dual[place] -= side[held[place]] * PERTURBATION * spread(held[place]);
    this.isShifted = true;
  }

  /** `weights` express the entering constraint. False means that a new factor is due. */
  private exchange(place: number, entering: number, at: number): boolean {
    const { vertex } = this;
    vertex.side[vertex.held[place]] = INACTIVE;
    vertex.side[(vertex.held[place] = entering)] = at;
    vertex.lu.replace(place, this.weights);
    this.iterations += 1;
    return !(vertex.isStale = vertex.lu.isWorn);
  }

  private primalSteps(budget: Budget): Word | undefined {
    const { vertex, weights, rates } = this;
    const { size, count, held, dual, side, lower, upper, value } = vertex;
    for (;;) {
      let [place, worst] = [-1, OPTIMALITY];
      for (let c = 0; c < size; c++) {
        const k = held[c];
        const wrong = side[k] === LOOSE ? Math.abs(dual[c]) : lower[k] < upper[k] ? side[k] * dual[c] : 0;
        if (wrong > worst) [place, worst] = [c, wrong];
      }
      if (place < 0) return "optimal";
      if (this.isSpent(budget)) return "unfinished";
      const [leaving, sign] = [held[place], dual[place] < 0 ? 1 : -1];
      vertex.edge(place, rates);
      const roomOf = (k: number): number =>
        Math.max(0, sign * rates[k] > 0 ? upper[k] - value[k] : value[k] - lower[k]);
      const blocks = (k: number): boolean => side[k] === INACTIVE && Math.abs(rates[k]) > LEAST_PIVOT;
      let [reach, entering] = [Infinity, -1];
      for (let k = 0; k < count; k++)
        if (blocks(k)) reach = Math.min(reach, (roomOf(k) + FEASIBILITY / 2) / Math.abs(rates[k]));
      const range = upper[leaving] - lower[leaving];
      if (Math.min(reach, range) === Infinity) return "unbounded";
      for (let k = 0; k < count && reach < range; k++) {
        if (!blocks(k) || roomOf(k) / Math.abs(rates[k]) > reach) continue;
        if (entering < 0 || Math.abs(rates[k]) > Math.abs(rates[entering])) entering = k;
      }
      const step = sign * (entering < 0 ? range : roomOf(entering) / Math.abs(rates[entering]));
      for (let k = 0; k < count; k++) if (side[k] === INACTIVE) value[k] += step * rates[k];
      value[leaving] += step;
      if (entering < 0) {
        side[leaving] = -side[leaving];
        this.iterations += 1;
        continue;
      }
      vertex.express(entering, weights);
      if (!(Math.abs(weights[place]) > LEAST_PIVOT / 2)) return void (vertex.isStale = true);
      const ratio = dual[place] / weights[place];
      for (let c = 0; c < size; c++) dual[c] -= ratio * weights[c];
      dual[place] = ratio;
      if (!this.exchange(place, entering, sign * rates[entering] > 0 ? AT_UPPER : AT_LOWER)) return undefined;
    }
  }
}

/** A number from 1 to 2 that differs from one constraint to the next, and is the same in every run. */
function spread(k: number): number {
  return 1 + ((k * 0.6180339887) % 1);
}

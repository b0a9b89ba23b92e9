import { ZERO } from "../../../ir/affine.js";
import type { Box } from "../../box.js";
import { legRows, linearBody, noiseOf, supportOf, type Quadratic, type QuadraticProgram } from "../program.js";
import { productOf, rangeOfForm, squareOf, times, type Interval } from "./interval.js";
import { partRows, type Part, type PartedRow } from "./parts.js";

/** Each side of a row gives way by this share of its terms, which covers all rounding. */
const SLACK = 1e-12;
/** A bound that moves by less than this share of the width does not wake the rows of its variable. */
const PROGRESS = 0.02;
/** Beyond this, a bound is of no use to a relaxation. */
const HUGE = 1e30;
const VISITS_PER_ROW = 8;
const WHOLE = 1e-6;
/** A sum of more products than this says nothing about any one of them, and is not taken apart. */
const LONGEST_OBJECTIVE = 20_000;

function leastOf({ first, second, weights, linear }: Quadratic, { lower, upper }: Box): number {
  const rangeOf = (j: number): Interval => [lower[j], upper[j]];
  return weights.reduce((total, weight, k) => {
    const range =
      first[k] === second[k] ? squareOf(rangeOf(first[k])) : productOf(rangeOf(first[k]), rangeOf(second[k]));
    return total + weight * range[weight > 0 ? 0 : 1];
  }, rangeOfForm(linear, rangeOf)[0]);
}

/** By more than rounding. */
function isAbove(a: number, b: number): boolean {
  return a - b > SLACK * Math.min(Math.abs(a), Math.abs(b));
}

/** Narrows a box by interval arithmetic on each row, forwards to its sum and backwards to its variables. */
export class Propagation {
  private readonly rows: PartedRow[];
  /** How far each row may be out through rounding. */
  private readonly noise: number[];
  private readonly rowsOf: number[][];
  private readonly isWaiting: Uint8Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly isLong: boolean;
  private waiting: number[] = [];
  private box!: Box;

  constructor(private readonly program: QuadraticProgram) {
    this.isLong = program.objective.weights.length > LONGEST_OBJECTIVE;

    const rows = [
      { body: this.isLong ? linearBody(ZERO) : program.objective, lower: -Infinity, upper: Infinity },
      ...program.rows,
      ...legRows(program),
    ];
    this.noise = rows.map(({ body }) => noiseOf(body, program));
    this.rows = partRows(rows);
    this.rowsOf = Array.from(program.isInteger, () => []);
    rows.forEach(({ body }, r) => supportOf(body).forEach((j) => this.rowsOf[j].push(r)));
    this.isWaiting = new Uint8Array(rows.length);
    const longest = this.rows.reduce((most, { parts }) => Math.max(most, parts.length), 0);
    [this.least, this.most] = [new Float64Array(longest), new Float64Array(longest)];
  }

  /** Keeps every feasible point with an objective up to `limit`, and returns false if there is none. */
  narrow(box: Box, limit: number, changed?: readonly number[]): boolean {
    const { rows, isWaiting, program } = this;
    this.box = box;
    if (!this.isLong) rows[0].upper = limit - program.objective.linear.constant;
    isWaiting.fill(changed ? 0 : 1);
    this.waiting = changed ? [] : [...rows.keys()];
    for (const j of changed ?? box.lower.keys()) {
      if (!this.restrict(j, box.lower[j], box.upper[j])) return false;
      if (changed) this.wake(j);
    }
    for (let k = 0; k < this.waiting.length && k < VISITS_PER_ROW * rows.length + 100; k++) {
      isWaiting[this.waiting[k]] = 0;
      if (!this.visit(rows[this.waiting[k]], this.noise[this.waiting[k]])) return false;
    }
    return true;
  }

  /** A lower bound on the objective. */
  leastObjective(box: Box): number {
    if (this.isLong) return leastOf(this.program.objective, box);
    this.box = box;
    let total = this.program.objective.linear.constant;
    for (const part of this.rows[0].parts) {
      this.measure(part, 0);
      total += this.least[0];
    }
    return total;
  }

  /** The least (side −1) or the most (side 1) that the argument of a parabola can be. */
  private endOf({ first, second, ratio, least, most }: Part, side: number): number {
    const { lower, upper } = this.box;
    const own = side > 0 ? upper[first] : lower[first];
    if (ratio === 0) return own;
    const end = own + ratio * (side * ratio > 0 ? upper[second] : lower[second]);
    return side > 0 ? Math.min(end, most) : Math.max(end, least);
  }

  private measure(part: Part, k: number): void {
    const { square: a, weight: b } = part;
    const l = this.endOf(part, -1);
    const u = this.endOf(part, 1);
    if (part.isProduct) {
      const p = b * this.box.lower[part.second];
      const q = b * this.box.upper[part.second];
      this.least[k] = Math.min(times(l, p), times(l, q), times(u, p), times(u, q));
      this.most[k] = Math.max(times(l, p), times(l, q), times(u, p), times(u, q));
      return;
    }
    const atLower = l * (times(a, l) + b);
    const atUpper = u * (times(a, u) + b);
    const turn = -b / (2 * a);
    const atTurn = l < turn && turn < u ? (turn * b) / 2 : atLower;
    this.least[k] = Math.min(atLower, atUpper, atTurn);
    this.most[k] = Math.max(atLower, atUpper, atTurn);
  }

  private visit({ parts, lower, upper }: PartedRow, noise: number): boolean {
    const { least, most } = this;
    if (lower === -Infinity && upper === Infinity) return true;
    // The finite ends are added up, each a little outwards, and the infinite ones counted.
    let room = upper + SLACK * Math.abs(upper) + noise;
    let need = lower - SLACK * Math.abs(lower) - noise;
    let openLow = 0;
    let openHigh = 0;
    for (let k = 0; k < parts.length; k++) {
      this.measure(parts[k], k);
      if (least[k] === -Infinity) openLow += 1;
      else room -= least[k] - SLACK * Math.abs(least[k]);
      if (most[k] === Infinity) openHigh += 1;
      else need -= most[k] + SLACK * Math.abs(most[k]);
    }
    if ((openLow === 0 && room < 0) || (openHigh === 0 && need > 0)) return false;
    for (let k = 0; k < parts.length; k++) {
      const top = openLow === 0 ? room + least[k] : openLow === 1 && least[k] === -Infinity ? room : Infinity;
      const bottom = openHigh === 0 ? need + most[k] : openHigh === 1 && most[k] === Infinity ? need : -Infinity;
      if (top < most[k] && !this.boundPart(parts[k], 1, top)) return false;
      if (bottom > least[k] && !this.boundPart(parts[k], -1, -bottom)) return false;
    }
    return true;
  }

  /** sign·part ≤ top */
  private boundPart(part: Part, sign: number, top: number): boolean {
    const { first, second } = part;
    const a = sign * part.square;
    const b = sign * part.weight;
    if (part.isProduct) return this.boundFactor(first, second, b, top) && this.boundFactor(second, first, b, top);
    if (a === 0) return b > 0 ? this.restrict(first, -Infinity, top / b) : this.restrict(first, top / b, Infinity);
    const discriminant = b * b + 4 * a * top + Math.sign(a) * SLACK * (b * b + Math.abs(4 * a * top));
    if (discriminant < 0) return a < 0;
    const far = -(b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
    const left = Math.min(far / a, -top / far || 0);
    const right = Math.max(far / a, -top / far || 0);
    if (a > 0) return this.boundArgument(part, left, right);
    const from = isAbove(this.endOf(part, -1), left) ? right : -Infinity;
    const to = isAbove(right, this.endOf(part, 1)) ? left : Infinity;
    return from <= to && this.boundArgument(part, from, to);
  }

  private boundArgument({ first, second, ratio }: Part, from: number, to: number): boolean {
    if (ratio === 0) return this.restrict(first, from, to);
    const { lower, upper } = this.box;
    const [one, other] = [ratio * lower[second], ratio * upper[second]];
    if (!this.restrict(first, from - Math.max(one, other), to - Math.min(one, other))) return false;
    const [low, high] = [(from - upper[first]) / ratio, (to - lower[first]) / ratio];
    return ratio > 0 ? this.restrict(second, low, high) : this.restrict(second, high, low);
  }

  /** weight·x[j]·x[other] ≤ top. The product is least at an end of the other's range, so one of the ends must do. */
  private boundFactor(j: number, other: number, weight: number, top: number): boolean {
    const p = weight * this.box.lower[other];
    const q = weight * this.box.upper[other];
    const [low, high] = [Math.min(p, q), Math.max(p, q)];
    if (top >= 0) {
      if (low > 0) return this.restrict(j, -Infinity, top / low);
      return high < 0 ? this.restrict(j, top / high, Infinity) : true;
    }
    return this.exclude(j, high > 0 ? top / high : -Infinity, low < 0 ? top / low : Infinity);
  }

  /** x[j] is not strictly between these. */
  private exclude(j: number, left: number, right: number): boolean {
    const isLeftOut = left === -Infinity || isAbove(this.box.lower[j], left);
    const isRightOut = right === Infinity || isAbove(right, this.box.upper[j]);
    if (isLeftOut && isRightOut) return false;
    return this.restrict(j, isLeftOut ? right : -Infinity, isRightOut ? left : Infinity);
  }

  private restrict(j: number, from: number, to: number): boolean {
    const { lower, upper } = this.box;
    const isWhole = this.program.isInteger[j] === 1;
    const low = isWhole ? Math.ceil(from - WHOLE) + 0 : Math.abs(from) < HUGE ? from : -Infinity;
    const high = isWhole ? Math.floor(to + WHOLE) : Math.abs(to) < HUGE ? to : Infinity;
    const l = low > lower[j] ? low : lower[j];
    const u = high < upper[j] ? high : upper[j];
    if (l > u) return !isWhole && l - u <= SLACK * Math.abs(l);
    const step = PROGRESS * (u - l < Infinity ? u - l : Math.min(Math.abs(l), Math.abs(u)));
    if (l - lower[j] > step || upper[j] - u > step) this.wake(j);
    lower[j] = l;
    upper[j] = u;
    return true;
  }

  private wake(j: number): void {
    for (const r of this.rowsOf[j]) {
      if (!this.isWaiting[r]) this.waiting.push(r);
      this.isWaiting[r] = 1;
    }
  }
}

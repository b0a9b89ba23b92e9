import {
  add,
  column,
  combine,
  constant,
  isConstant,
  ONE,
  scale,
  subtract,
  valueAt,
  withConstant,
} from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { largestSize } from "../../linalg/vector.js";
import { freeBox, rowOf, type Box, type LinearRow } from "../box.js";
import { columnUnits } from "../lp/scaling.js";
import { asSumOfSquares, capOf, rangeOf, type SumOfSquares } from "./norms.js";
import { findSwitches, withDiagonal } from "./perspective.js";
import { addRow, type ConeRow, type MixedProblem } from "./problem.js";
import { cutAt, demandAt, ratioAt, type Square } from "./square.js";
import type { Subsolution } from "./subproblem.js";

/** The squares of one cone. If there are several, Σ 2a over them is at most `cap`. */
interface Group {
  readonly squares: readonly Square[];
  readonly cap?: Affine;
}

/** A cut must be violated by this share of its terms, and by this share of the most that any of its cone is. */
const LEAST_VIOLATION = 1e-8;
const LEAST_SHARE = 0.03;
const ANY: readonly [number, number] = [-Infinity, Infinity];

/** A tangent far out on an exponential or power cone is so nearly flat that a linear program would take it for a bound. */
const FLATTEST = 1e-9;

/** The cut that a vector of the dual cone gives, unless it is too flat. */
function cutOf({ cone, members }: ConeRow, y: Float64Array): LinearRow[] {
  const least = cone.order === undefined ? FLATTEST * largestSize(y) : 0;
  const isFlat = cone.legs.some((k) => y[k] !== 0 && Math.abs(y[k]) < least && !isConstant(members[k]));
  return isFlat ? [] : [rowOf(combine(members, y), 0, Infinity)];
}

/**
 * The cones of a problem as linear cuts. A sum of squares gets a new column for each square (Vielma, Dunning, Huchette
 * and Lubin), since n tangents to each of k parabolas do the work of nᵏ tangents to their sum.
 */
export class OuterApproximation {
  /** The problem's columns come first. */
  readonly box: Box;
  /** The rows that tie the new columns in, and the cuts to begin with. */
  readonly rows: LinearRow[] = [];
  readonly firstCuts: LinearRow[] = [];
  private readonly groups: Group[] = [];
  private readonly others: (ConeRow & { readonly place: number })[] = [];
  /** For each new column, the form that it stands for; a bound on a square has none. */
  private readonly added: (Affine | undefined)[] = [];
  private readonly switches: ReadonlyMap<number, Affine>;
  private readonly units: Float64Array;

  /** `rows` and `bounds` hold for the whole search. `guess` is a point that shows how large things are. */
  constructor(
    private readonly problem: MixedProblem,
    rows: readonly LinearRow[],
    private readonly bounds: Box,
    private readonly guess: Float64Array = new Float64Array(bounds.lower.length),
  ) {
    this.switches = problem.cones.length > 0 ? findSwitches(problem, rows, bounds) : new Map();
    this.units = problem.cones.length > 0 ? columnUnits(rows, problem.box, problem.isInteger) : guess;
    const signs: Affine[] = [];
    problem.cones.forEach(({ cone, members }, place) => {
      const squares = asSumOfSquares({ cone, members });
      if (squares) this.addSquares(squares);
      else this.others.push({ cone, members, place });
      signs.push(...(squares ? [squares.first, squares.second] : cone.legs.map((k) => members[k])));
    });
    const size = bounds.lower.length;
    this.box = freeBox(size + this.added.length);
    this.box.lower.set(bounds.lower);
    this.box.upper.set(bounds.upper);
    this.added.forEach(
      (form, k) => ([this.box.lower[size + k], this.box.upper[size + k]] = form ? ANY : [0, Infinity]),
    );
    for (const form of signs) if (rangeOf(form, bounds)[0] < 0) addRow(rowOf(form, 0, Infinity), this.rows, this.box);
  }

  /** Whether cuts alone close in on some cone too slowly to bound a node. */
  get isSlow(): boolean {
    return this.others.some(({ cone }) => cone.order !== undefined);
  }

  /** Cuts that a point of the linear program violates. They hold everywhere. */
  separate(x: Float64Array): LinearRow[] {
    const cuts: LinearRow[] = [];
    for (const { squares, cap } of this.groups) {
      let [demanded, size, worst] = [0, 0, 0];
      const found = squares.map((square) => {
        const ratio = ratioAt(square, x);
        const demand = demandAt(square, ratio, x);
        const excess = demand - 2 * valueAt(square.a, x);
        demanded += Math.max(0, demand);
        size += Math.abs(demand);
        worst = Math.max(worst, excess);
        return { square, ratio, excess };
      });
      if (
        worst <= (LEAST_VIOLATION * size) / squares.length ||
        (cap && demanded <= valueAt(cap, x) + LEAST_VIOLATION * size)
      )
        continue;
      for (const { square, ratio, excess } of found) if (excess >= LEAST_SHARE * worst) cuts.push(cutAt(square, ratio));
    }
    for (const { cone, members } of this.others) {
      const values = members.map((member) => valueAt(member, x));
      for (const y of cone.cuts(values)) {
        const terms = values.map((value, k) => value * y[k]);
        if (terms.reduce((sum, term) => sum + term + LEAST_VIOLATION * Math.abs(term), 0) < 0)
          cuts.push(...cutOf({ cone, members }, y));
      }
    }
    return cuts;
  }

  /** Cuts that give the linear program what a conic solve has found: tangents at its point, and its duals. */
  cutsFrom({ x: point, dualOf }: Subsolution): LinearRow[] {
    const cuts: LinearRow[] = [];
    if (point) {
      const x = new Float64Array(this.box.lower.length);
      x.set(point);
      this.added.forEach((form, k) => form && (x[point.length + k] = valueAt(form, point)));
      for (const square of this.groups.flatMap(({ squares }) => squares)) {
        const ratio = valueAt(square.u, x) / valueAt(square.b, x);
        const size = Math.abs(ratio) / square.typical;
        if (size > 1e-5 && size < 1e5) cuts.push(cutAt(square, ratio));
      }
    }
    for (const { cone, members, place } of this.others) {
      const y = dualOf?.(place);
      if (y) cone.moveIntoDual(y, 0);
      if (y?.some((entry) => entry !== 0) && y.every(Number.isFinite)) cuts.push(...cutOf({ cone, members }, y));
    }
    return cuts;
  }

  private addColumn(form?: Affine): Affine {
    const added = column(this.bounds.lower.length + this.added.push(form) - 1);
    if (form) this.rows.push(rowOf(subtract(added, form), 0, 0));
    return added;
  }

  /** A long form gets a column, so that every cut is short. */
  private shortened(form: Affine): Affine {
    return form.columns.length > 2 ? this.addColumn(form) : form;
  }

  /** The size of a form at the guess or, where that is small, a share of what its terms can be. */
  private sizeOf(form: Affine): number {
    const terms = form.columns.reduce((most, j, k) => Math.max(most, Math.abs(form.weights[k]) * this.units[j]), 0);
    return Math.max(Math.abs(valueAt(form, this.guess)), 0.1 * terms);
  }

  private addSquares(written: SumOfSquares): void {
    const {
      problem: { isInteger },
      switches,
      guess,
      bounds,
    } = this;
    const isStrengthened = (j: number): boolean =>
      (isInteger[j] === 1 || switches.has(j)) && bounds.lower[j] < bounds.upper[j];
    const sum = withDiagonal(
      written,
      (j) => (isStrengthened(j) ? 1 : 0),
      (j) => (switches.has(j) ? 0 : guess[j]),
    );
    const isFlat = isConstant(sum.second);
    const fixed = sum.body.reduce((total, entry) => total + (isConstant(entry) ? entry.constant ** 2 : 0), 0);
    const body = sum.body.filter((entry) => !isConstant(entry));
    if (!isFlat && fixed > 0) body.push(constant(Math.sqrt(fixed)));
    let cap = isFlat ? subtract(capOf(sum), constant(fixed)) : scale(sum.first, 2);
    if (body.length === 0) return void this.rows.push(rowOf(cap, 0, Infinity));
    const second = isFlat ? ONE : this.shortened(sum.second);
    const mean = Math.sqrt(body.reduce((total, entry) => total + this.sizeOf(entry) ** 2, 0) / body.length);
    const typical = mean / (isFlat ? 1 : this.sizeOf(sum.second)) || 1;

    const parts = body.map((entry): Omit<Square, "a"> => {
      if (!isFlat || entry.columns.length > 1) return { u: this.shortened(entry), b: second, typical, range: ANY };
      const [j, weight] = [entry.columns[0], entry.weights[0]];
      const [step, on] = [isInteger[j] ? Math.abs(weight) : undefined, switches.get(j)];
      if (!on) return { u: entry, b: ONE, typical, range: ANY, step };
      // The perspective: (wx + c)² is w²x²/z + 2wcx + c² both where z is 1, and where z and x are 0.
      const u = withConstant(entry, 0);
      cap = add(cap, withConstant(scale(u, 2 * entry.constant), entry.constant ** 2), -1);
      const range = rangeOf(u, bounds);
      return { u, b: on, typical: Math.min(3 * typical, Math.max(-range[0], range[1])) || typical, range, step };
    });
    const isAlone = parts.length === 1 && cap.columns.length <= 2;
    const squares = parts.map((part) => ({ ...part, a: isAlone ? scale(cap, 0.5) : this.addColumn() }));
    if (!isAlone) this.rows.push(rowOf(add(cap, combine(squares.map(({ a }) => a)), -2), 0, Infinity));
    else if (parts[0].b !== ONE && isFlat) this.rows.push(rowOf(cap, 0, Infinity));
    this.groups.push({ squares, cap: isAlone ? undefined : cap });
    for (const square of squares) {
      const [least, most] = square.u.columns[0] < guess.length ? rangeOf(square.u, bounds) : ANY;
      if (most > 0) this.firstCuts.push(cutAt(square, square.typical));
      if (least < 0) this.firstCuts.push(cutAt(square, -square.typical));
    }
  }
}

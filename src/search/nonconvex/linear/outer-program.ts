import { column as columnOf, combine, scale, subtract, valueAt } from "../../../ir/affine.js";
import { largestSize } from "../../../linalg/vector.js";
import { freeBox, type Box, type LinearRow } from "../../box.js";
import { LinearProgram, type Basis, type LpSolution } from "../../lp/linear-program.js";
import type { QuadraticProgram } from "../program.js";
import { completeProducts } from "./cliques.js";
import { CutSum } from "./cut-sum.js";
import { Cuts } from "./cuts.js";
import { cornerRow, envelopeOf, Products, rangeOfProduct, ROWS_PER_PRODUCT } from "./products.js";

/** Where a variable has no bound, its square has tangents at these multiples of its unit. */
const FAR_TANGENTS = [1, 30, 1000].flatMap((distance) => [distance, -distance]);
/** An unbounded linear program is cut within a box of this many units. */
const TRIAL_REACH = 1e3;
/** What a whole number that is out by 1 weighs against the error of a product. */
const WHOLE_ERROR = 0.1;

/** The linear program around a quadratic one: a column for each product, held by its envelope in the present box, and cuts. */
export class OuterProgram {
  readonly products: Products;
  readonly cuts: Cuts;
  readonly lp: LinearProgram;
  readonly objective: LinearRow;
  /** The present box, with the ranges of the products. */
  readonly box: Box;
  readonly firstBasis: Basis;
  private readonly cost: Float64Array;
  private readonly firstEnvelope: number;
  private readonly entries: number;
  private solves: number = 0;

  constructor(
    private readonly program: QuadraticProgram,
    units: Float64Array,
    isOver: () => boolean,
    anchor?: Float64Array,
  ) {
    const { objective, rows, box, isInteger } = program;
    const products = (this.products = new Products(program));
    completeProducts(products, (j) => isInteger[j] === 1 && box.upper[j] - box.lower[j] <= 1);
    this.cuts = new Cuts(program, products, units);
    this.box = freeBox(products.size);
    this.objective = products.linearize(objective, -Infinity, 0);
    this.cost = new Float64Array(products.size);
    for (let k = 0; k < this.objective.columns.length; k++)
      this.cost[this.objective.columns[k]] = this.objective.weights[k];
    const allUnits = Float64Array.from([
      ...units,
      ...products.list.map(({ first, second }) => units[first] * units[second]),
    ]);
    const fixed = [
      ...rows.map(({ body, lower, upper }) => products.linearize(body, lower, upper)),
      ...this.cuts.equalities,
      ...this.firstTangents(units),
      ...(anchor ? this.tangentsAt(anchor) : []),
    ];
    this.firstEnvelope = fixed.length;
    const all = fixed.concat(products.list.flatMap((product) => envelopeOf(product, box, isInteger)));
    this.entries = all.reduce((count, { columns }) => count + columns.length + 1, 0);
    this.lp = new LinearProgram(this.cost, this.box, all, {
      offset: objective.linear.constant,
      units: allUnits,
      isOver,
    });
    this.box.lower.fill(NaN);
    this.setBox(box);
    this.firstBasis = this.lp.basis();
  }

  /** The arithmetic done so far, roughly. */
  get work(): number {
    return 4 * this.entries * (this.lp.iterations + 8 * this.solves);
  }

  setBox(next: Box): void {
    const { box, lp, program } = this;
    const isChanged = program.isInteger.map(
      (_, j) => +(box.lower[j] !== next.lower[j] || box.upper[j] !== next.upper[j]),
    );
    box.lower.set(next.lower);
    box.upper.set(next.upper);
    this.products.list.forEach((product, k) => {
      if (!isChanged[product.first] && !isChanged[product.second]) return;
      [box.lower[product.column], box.upper[product.column]] = rangeOfProduct(product, box);
      envelopeOf(product, box, program.isInteger).forEach((row, p) =>
        lp.replaceRow(this.firstEnvelope + ROWS_PER_PRODUCT * k + p, row),
      );
    });
    lp.setBounds(box);
  }

  /** If it is unbounded, the point is the best one within a large box, which still shows where to cut and to branch. */
  solve(cutoff: number, iterations?: number): LpSolution {
    const { lp, box } = this;
    this.solves += 1;
    const solution = lp.solve({ cutoff, iterations });
    if (solution.status !== "unbounded") return solution;
    const reach = (j: number, other: number): number =>
      TRIAL_REACH *
      (lp.units[j] + (Number.isFinite(other) ? Math.abs(other) : 0)) *
      (j < this.products.of.length ? 1 : TRIAL_REACH);
    lp.setBounds({
      lower: box.lower.map((lower, j) => (lower > -Infinity ? lower : -reach(j, box.upper[j]))),
      upper: box.upper.map((upper, j) => (upper < Infinity ? upper : reach(j, box.lower[j]))),
    });
    const { x } = lp.solve({ iterations });
    lp.setBounds(box);
    return { ...solution, x, bound: -Infinity };
  }

  /** Whether a point is further from the convex parts than from any product that needs branching, in their units. */
  isMostlyConvexError(x: Float64Array): boolean {
    let [convex, other] = [0, 0];
    for (const { first, second, column, tendsDown, tendsUp } of this.products.list) {
      const error = (x[first] * x[second] - x[column]) / this.lp.units[column];
      if (error > 0 && tendsDown && first === second) convex = Math.max(convex, error);
      else if (error > 0 ? tendsDown : tendsUp) other = Math.max(other, Math.abs(error));
    }
    for (const { cone, members } of this.program.cones) {
      const v = members.map((member) => valueAt(member, x));
      convex = Math.max(convex, -cone.slack(v) / largestSize(v) || 0);
    }
    this.program.isInteger.forEach(
      (isWhole, j) => (other = Math.max(other, isWhole * Math.abs(x[j] - Math.round(x[j])) * WHOLE_ERROR)),
    );
    return convex > other;
  }

  /** Makes sign·x[column] the objective, or without a column the program's own. */
  aimAt(column?: number, sign: number = 1): void {
    if (column === undefined) this.lp.setObjective(this.cost, this.program.objective.linear.constant);
    else this.lp.setObjective(new Float64Array(this.cost.length).fill(sign, column, column + 1));
  }

  /** At a local minimum, these alone give the convex parts their whole effect. */
  private tangentsAt(x: Float64Array): LinearRow[] {
    const squares = this.products.list.filter(({ first, second, tendsDown }) => first === second && tendsDown);
    const ofCones = this.program.cones.flatMap(({ cone, members }) => {
      const v = members.map((member) => valueAt(member, x));
      const outside = v.map((entry, k) => entry - 1e-7 * largestSize(v) * (cone.interior[k] ?? 0));
      return cone
        .cuts(outside)
        .map((y) => new CutSum(this.products, this.box, x).addForm(combine(members, y), 1).row());
    });
    const ofSquares = squares.map((product) => cornerRow(product, x[product.first], x[product.first], true));
    return [...ofSquares, ...ofCones].filter((row) => row !== undefined);
  }

  /** Rows that give the convex parts, and variables without bounds, something to start from. */
  private firstTangents(units: Float64Array): LinearRow[] {
    const { products, program } = this;
    const isOpen = (j: number): boolean => program.box.upper[j] - program.box.lower[j] === Infinity;
    const sum = (): CutSum => new CutSum(products, this.box, units);
    const ofProducts = products.list.flatMap((product) => {
      const { first, second } = product;
      if (!isOpen(first) && !isOpen(second)) return [];
      if (first === second)
        return FAR_TANGENTS.map((at) => cornerRow(product, at * units[first], at * units[first], true));
      if (!products.of[first].has(first) || !products.of[second].has(second)) return [];
      return [1, -1, 8, -8, 1 / 8, -1 / 8].map((ratio) => {
        const form = subtract(scale(columnOf(first), 1 / units[first]), scale(columnOf(second), ratio / units[second]));
        return sum().addProduct(form, form).row();
      });
    });
    const ofCones = program.cones.flatMap(({ cone, members }) => {
      const directions = members.flatMap((_, k) =>
        [4, -4].map((far) => members.map((_, p) => (cone.interior[p] ?? 0) + (p === k ? far : 0))),
      );
      const legs = cone.legs.map((k) => members[k]);
      const tangents = directions.flatMap((v) => cone.cuts(v)).map((y) => combine(members, y));
      return [...legs, ...tangents].map((form) => sum().addForm(form, 1).row());
    });
    return [...ofProducts, ...ofCones].filter((row) => row !== undefined);
  }
}

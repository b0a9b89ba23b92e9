import { Factor, factorLoaded, newFactor } from "../../../linalg/assembly/factor";
import { Ints, ints, Reals, reals } from "../../../linalg/assembly/memory";
import { Plan } from "../../../linalg/assembly/plan";
import { solveAt, solveBothAt } from "../../../linalg/assembly/solve";
import { bothProducts, Sparse, symmetricProduct } from "../../../linalg/assembly/sparse";
import { addScaled, dot, setProducts, subtractProducts } from "../../../linalg/assembly/vector";
import { Condensation } from "./condensation";
import { BLOCK_LIMIT } from "./gram";
import { KktPattern } from "./kkt-pattern";
import { Scaling } from "./scaling";
import { Frames } from "./semidefinite/frames";
import { Schur } from "./semidefinite/schur";

/** A large diagonal entry would absorb the shift, so each grows by its own rounding error too. */
const ROUNDING: f64 = 1e-15;
/** A pivot has been lost to rounding if it falls below this share of the shifts. Refinement undoes its replacement. */
const PIVOT_FLOOR: f64 = 1e-3;
const PIVOT_REPLACEMENT: f64 = 1e-6;
/** The work of a corrector on a semidefinite cone, in operations for each row of the cone and of its matrix. */
const FRAME_COST: f64 = 50;

/**
 * The system [P A'; A −H], with the rows of each block multiplied by T so that H becomes the diagonal D. A wide cone
 * has two extra unknowns, which carry its rank-one terms. Vectors hold x, then all rows, then the extras and the
 * hubs, which are always 0.
 */
export class Kkt {
  readonly size: i32;
  /** About how many solves cost as much as one factorization. */
  readonly factorCost: f64;
  readonly scaling: Scaling;
  readonly frames: Frames;
  private readonly n: i32;
  private readonly m: i32;
  /** (T·A)' */
  private readonly mixed: Sparse;
  /** The values that never change, in the order of `plan.entryTarget`. */
  private readonly fixed: Reals;
  /** Where each entry of the upper triangle stands in L, which is where the other values are written. */
  private readonly targets: Ints;
  private readonly condensation: Condensation;
  private readonly schur: Schur;
  private readonly factors: Factor;
  /** Where the unknown of each pivot stands in a vector. */
  private readonly places: Ints;
  /** Room for two vectors, which holds nothing from one solve to the next. */
  readonly work: Reals;

  constructor(
    private readonly pattern: KktPattern,
    plan: Plan,
    spareWork: f64,
  ) {
    const n = pattern.problem.n,
      m = pattern.problem.m,
      rows = pattern.rows,
      upper = pattern.upper;
    const size = upper.cols + m - pattern.keptCount,
      extras = n + pattern.keptCount;
    const factors = newFactor(plan),
      places = ints(plan.size),
      count = rows.start[m];
    for (let k = 0; k < plan.size; k++) {
      const j = plan.order[k];
      places[k] = j < n ? j : j < extras ? n + pattern.kept[j - n] : j + m - pattern.keptCount;
      factors.pivots.signs[k] = j < n || j >= pattern.firstHub || (j >= extras && (j - extras) % 2 === 0) ? 1 : -1;
    }
    factors.pivots.replacement = PIVOT_REPLACEMENT;
    const fixed = reals(plan.entryCount),
      targets = ints(plan.entryCount),
      source = plan.entrySource;
    for (let p = 0, end = plan.entryCount; p < end; p++) {
      fixed[p] = upper.values[source[p]];
      targets[source[p]] = plan.entryTarget[p];
    }
    this.n = n;
    this.m = m;
    this.size = size;
    let solveCost = 1 + 16 * plan.nonzeros + 100 * <f64>size;
    for (let k = 0, all = pattern.frames.all; k < all.count; k++)
      solveCost += FRAME_COST * all.at(k).order * all.at(k).size;
    this.factorCost = plan.flops / solveCost;
    this.frames = pattern.frames;
    this.schur = new Schur(pattern, plan, spareWork);
    this.scaling = pattern.scaling;
    const values = pattern.scaling.blocks.count > 0 ? reals(count).assign(rows.values, count) : rows.values;
    this.mixed = new Sparse(m, rows.start, rows.index, values);
    this.fixed = fixed;
    this.targets = targets;
    this.condensation = new Condensation(pattern, targets);
    this.factors = factors;
    this.places = places;
    this.work = reals(2 * size);
  }

  /** Factors for the present scaling, with a shift on each block. False if that was stopped or broke down. */
  factor(primalShift: f64, dualShift: f64): bool {
    const start = this.pattern.upper.start,
      lower = this.factors.lower,
      targets = this.targets;
    this.mixBlocks();
    this.factors.load(this.fixed);
    this.condensation.addTo(lower, this.mixed.values, this.scaling.D, dualShift);
    if (!this.schur.addTo(lower)) return false;
    for (let j = 1, n = this.n; j <= n; j++) {
      const diagonal = targets[start[j] - 1];
      lower[diagonal] += primalShift + ROUNDING * lower[diagonal];
    }
    this.writeKept(dualShift);
    this.writeExtras();
    this.factors.pivots.floor = PIVOT_FLOOR * min(primalShift, dualShift);
    return factorLoaded(this.factors);
  }

  /** Solves with the regularized matrix, in place. */
  solve(vector: Reals): void {
    this.eliminate(vector);
    solveAt(this.factors, this.places, vector, this.work);
    this.recover(vector);
  }

  /** Two solves for little more than the cost of one. */
  solveBoth(first: Reals, second: Reals): void {
    this.eliminate(first);
    this.eliminate(second);
    solveBothAt(this.factors, this.places, first, second, this.work);
    this.recover(first);
    this.recover(second);
  }

  /** Multiplies by the matrix without regularization. The semidefinite rows of the result have no meaning. */
  multiply(vector: Reals, result: Reals): void {
    const scaling = this.scaling,
      D = scaling.D,
      wide = scaling.wide,
      z = vector.from(this.n),
      rows = result.from(this.n);
    symmetricProduct(this.pattern.problem.P, vector, result);
    bothProducts(this.mixed, this.frames.unscaled(z), result, vector, rows);
    subtractProducts(rows, D, z, this.m);
    const hubs = this.pattern.problem.cones.semidefinite;
    result.from(this.size - hubs).clear(hubs);
    for (let k = 0, extra = this.m; k < wide.count; k++, extra += 2) {
      const first = wide.first[k],
        size = wide.size[k],
        d = D[first];
      const raise = scaling.raise.from(first),
        lower = scaling.lower.from(first);
      addScaled(rows.from(first), raise, size, d * z[extra]);
      addScaled(rows.from(first), lower, size, d * z[extra + 1]);
      rows[extra] = d * (dot(raise, z.from(first), size) + z[extra]);
      rows[extra + 1] = d * (dot(lower, z.from(first), size) - z[extra + 1]);
    }
  }

  /** Turns the rows of a solution into z, and writes H·z. */
  unpack(vector: Reals, Hz: Reals): void {
    const scaling = this.scaling,
      D = scaling.D,
      wide = scaling.wide,
      z = vector.from(this.n);
    const raise = scaling.raise,
      lower = scaling.lower;
    setProducts(Hz, D, z, this.m);
    for (let k = 0, extra = this.m; k < wide.count; k++, extra += 2) {
      const raised = z[extra],
        lowered = z[extra + 1];
      for (let i = wide.first[k], end = i + wide.size[k]; i < end; i++) {
        Hz[i] = D[i] * (z[i] - raise[i] * raised - lower[i] * lowered);
      }
    }
    scaling.mixTransposed(z);
    scaling.unmix(Hz);
  }

  private eliminate(vector: Reals): void {
    this.condensation.eliminate(vector);
    this.schur.eliminate(vector);
  }

  private recover(vector: Reals): void {
    this.condensation.recover(vector);
    this.schur.recover(vector);
  }

  private mixBlocks(): void {
    const blocks = this.scaling.blocks,
      start = this.mixed.start;
    for (let k = 0; k < blocks.count; k++) {
      const first = blocks.first[k],
        size = blocks.size[k],
        width = start[first + 1] - start[first];
      const given = this.pattern.rows.values.from(start[first]),
        mixed = this.mixed.values.from(start[first]);
      const T = this.scaling.T.from(BLOCK_LIMIT * first);
      for (let c = 0; c < width; c++) {
        // The rows of T are padded with zeros.
        const a = given[c],
          b = size > 1 ? given[width + c] : 0;
        const d = size > 2 ? given[2 * width + c] : 0,
          e = size > 3 ? given[3 * width + c] : 0;
        for (let i = 0; i < size; i++) {
          const row = T.from(BLOCK_LIMIT * i);
          mixed[i * width + c] = row[0] * a + row[1] * b + row[2] * d + row[3] * e;
        }
      }
    }
  }

  private writeKept(shift: f64): void {
    const kept = this.pattern.kept,
      start = this.pattern.upper.start.from(this.n);
    const lower = this.factors.lower,
      targets = this.targets;
    const D = this.scaling.D,
      linear = this.scaling.linear,
      mixed = this.mixed.values,
      rowStart = this.mixed.start;
    for (let k = 0, count = this.pattern.keptCount; k < count; k++) {
      const row = kept[k],
        diagonal = start[k + 1] - 1;
      lower[targets[diagonal]] = -D[row] - shift;
      if (row < linear) continue;
      for (let p = rowStart[row], q = start[k]; q < diagonal; p++, q++) lower[targets[q]] = mixed[p];
    }
  }

  private writeExtras(): void {
    const scaling = this.scaling,
      wide = scaling.wide;
    for (let k = 0, column = this.n + this.pattern.keptCount; k < wide.count; k++, column += 2) {
      const first = wide.first[k],
        size = wide.size[k],
        d = scaling.D[first];
      this.writeExtra(column, scaling.raise.from(first), size, d, d);
      this.writeExtra(column + 1, scaling.lower.from(first), size, d, -d);
    }
  }

  private writeExtra(column: i32, entries: Reals, size: i32, factor: f64, diagonal: f64): void {
    const lower = this.factors.lower,
      targets = this.targets.from(this.pattern.upper.start[column]);
    for (let i = 0; i < size; i++) lower[targets[i]] = factor * entries[i];
    lower[targets[size]] = diagonal;
  }
}

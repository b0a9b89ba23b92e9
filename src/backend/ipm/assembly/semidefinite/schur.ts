import { Ints, ints, List, NONE, Reals, reals, shouldStop } from "../../../../linalg/assembly/memory";
import { Plan } from "../../../../linalg/assembly/plan";
import { sortByKey } from "../../../../linalg/assembly/supernodes";
import { invert } from "../../../../linalg/assembly/tree";
import { addScaled, sumLanes } from "../../../../linalg/assembly/vector";
import { KktPattern } from "../kkt-pattern";
import { Clique } from "./clique";
import { Frame } from "./frame";
import { Workspace } from "./workspace";

/** Multiplications between two questions to the host whether to stop. */
const WORK_PER_POLL: f64 = 2e7;
/** How many times faster a multiplication is within a dense product than within a short dot product. */
const DENSE_GAIN: f64 = 3;

/**
 * What one cone adds to the block of the variables: M(k, l) = tr(Fₖ·V·Fₗ·V), where V = T'T and Fₖ is the matrix of
 * variable k. Each V·Fₖ·V is found from the rows that Fₖ has, either whole or only where the later matrices have
 * entries, and the fullest matrices go first (Fujisawa, Kojima and Nakata).
 */
class Term {
  /** Matrix k has the entries (i, j) of its upper triangle from `start[k]` on. A weight counts both triangles. */
  private readonly start: Ints;
  private readonly i: Ints;
  private readonly j: Ints;
  private readonly weights: Reals;
  /** The rows of the present matrix, and the place of each row among them. */
  private readonly used: Ints;
  private readonly placeOf: Ints;
  private readonly V: Reals;
  private readonly column: Reals;

  /** `variables` are in their order here, and `sizes` has the number of entries of each. It is overwritten. */
  constructor(
    private readonly frame: Frame,
    pattern: KktPattern,
    variables: Ints,
    private readonly count: i32,
    sizes: Ints,
    private readonly clique: Clique,
  ) {
    const rows = pattern.rows,
      start = ints(count + 1).reset(1, 0);
    for (let k = 0; k < count; k++) {
      start[k + 1] = start[k] + sizes[variables[k]];
      sizes[variables[k]] = start[k];
    }
    this.start = start;
    this.i = ints(start[count]);
    this.j = ints(start[count]);
    this.weights = reals(start[count]);
    this.used = ints(frame.order);
    this.placeOf = ints(frame.order).reset(frame.order, NONE);
    this.V = reals(frame.order * frame.order);
    this.column = reals(count);
    for (let k = 0; k < frame.supportCount; k++) {
      for (let row = frame.first + frame.support[k], p = rows.start[row]; p < rows.start[row + 1]; p++) {
        const entry = sizes.advance(rows.index[p]);
        this.i[entry] = frame.i[k];
        this.j[entry] = frame.j[k];
        this.weights[entry] = rows.values[p] * (frame.i[k] === frame.j[k] ? 1 : Math.SQRT2);
      }
    }
  }

  /** False if the host stopped it. */
  addTo(lower: Reals, work: Workspace): bool {
    const n = this.frame.order,
      V = work.cross(this.V, this.frame.T, this.frame.T, n, n, true);
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) V[i * n + j] = V[j * n + i];
    let done: f64 = 0;
    for (let k = 0; k < this.count; k++) {
      const depth = this.multiplyRows(k, work.a),
        later = <f64>(this.start[this.count] - this.start[k]),
        area = (<f64>n * n) / 2;
      if ((depth / DENSE_GAIN + 1) * area < later * (depth - 1)) this.traceWithWhole(k, depth, work);
      else this.traceByEntries(k, depth, work);
      this.clique.add(lower, k, this.column);
      done += later + depth * min(later, area);
      if (done < WORK_PER_POLL) continue;
      if (shouldStop()) return false;
      done = 0;
    }
    return true;
  }

  /** Writes the rows of Fₖ·V that are not zero, lists them in `used`, and returns their number. */
  private multiplyRows(k: i32, result: Reals): i32 {
    const n = this.frame.order,
      placeOf = this.placeOf;
    let depth = 0;
    for (let entry = this.start[k]; entry < this.start[k + 1]; entry++) {
      const i = this.i[entry],
        j = this.j[entry],
        sides = i === j ? 1 : 2;
      for (let side = 0; side < sides; side++) {
        const row = side === 0 ? i : j;
        if (placeOf[row] === NONE) {
          result.from(depth * n).clear(n);
          placeOf[row] = depth;
          this.used[depth++] = row;
        }
        addScaled(result.from(placeOf[row] * n), this.V.from((i + j - row) * n), n, this.weights[entry] / sides);
      }
    }
    for (let place = 0; place < depth; place++) placeOf[this.used[place]] = NONE;
    return depth;
  }

  private traceWithWhole(k: i32, depth: i32, work: Workspace): void {
    const n = this.frame.order,
      start = this.start,
      i = this.i,
      j = this.j,
      weights = this.weights;
    for (let place = 0; place < depth; place++) work.b.from(place * n).assign(this.V.from(this.used[place] * n), n);
    const whole = work.cross(work.c, work.b, work.a, depth, n, true);
    for (let l = k, entry = start[k]; l < this.count; l++) {
      let total: f64 = 0;
      for (const end = start[l + 1]; entry < end; entry++) total += weights[entry] * whole[i[entry] * n + j[entry]];
      this.column[l] = total;
    }
  }

  /** Both factors are transposed and padded to an even width, so that an entry is a short dot product of pairs. */
  private traceByEntries(k: i32, depth: i32, work: Workspace): void {
    const n = this.frame.order,
      width = (depth + 1) & ~1,
      left = work.b,
      right = work.c;
    for (let place = 0; place < width; place++) {
      for (let c = 0; c < n; c++) {
        left[c * width + place] = place < depth ? this.V[this.used[place] * n + c] : 0;
        right[c * width + place] = place < depth ? work.a[place * n + c] : 0;
      }
    }
    const start = this.start,
      i = this.i,
      j = this.j,
      weights = this.weights,
      column = this.column;
    for (let l = k, entry = start[k], count = this.count; l < count; l++) {
      let total = f64x2.splat(0);
      for (const end = start[l + 1]; entry < end; entry++) {
        const a = left.from(i[entry] * width),
          b = right.from(j[entry] * width);
        let product = f64x2.mul(a.pair(0), b.pair(0));
        for (let c = 2; c < width; c += 2) product = f64x2.add(product, f64x2.mul(a.pair(c), b.pair(c)));
        total = f64x2.add(total, f64x2.mul(product, v128.load64_splat(weights.address(entry))));
      }
      column[l] = sumLanes(total);
    }
  }
}

/** The Schur complement Ã'Ã of the semidefinite rows, which is written straight into L. */
export class Schur {
  private readonly terms: List<Term>;

  constructor(
    private readonly pattern: KktPattern,
    plan: Plan,
  ) {
    this.terms = new List<Term>(pattern.frames.all.count);
    if (pattern.frames.all.count > 0) this.layOut(plan);
  }

  /** False if the host stopped it. */
  addTo(lower: Reals): bool {
    for (let k = 0; k < this.terms.count; k++)
      if (!this.terms.at(k).addTo(lower, this.pattern.frames.work)) return false;
    return true;
  }

  private layOut(plan: Plan): void {
    const pattern = this.pattern,
      upper = pattern.upper,
      rows = pattern.rows,
      n = pattern.problem.n;
    const pivotOf = invert(plan.order, plan.size),
      tableOf = ints(plan.supernodeCount).reset(plan.supernodeCount, NONE);
    const sizes = ints(n),
      keys = ints(n),
      sorted = ints(n);
    for (let hub = pattern.firstHub; hub < upper.cols; hub++) {
      const frame = pattern.frames.all.at(hub - pattern.firstHub),
        count = upper.count(hub) - 1,
        variables = ints(count).assign(upper.index.from(upper.start[hub]), count);
      for (let k = 0; k < count; k++) sizes[variables[k]] = 0;
      for (let p = rows.start[frame.first]; p < rows.start[frame.first + frame.size]; p++) sizes.advance(rows.index[p]);
      for (let k = 0; k < count; k++) keys[variables[k]] = frame.size - sizes[variables[k]];
      // Equally full matrices follow the columns of a large L, which are then written from end to end.
      if (<f64>count * count > plan.size) sortByKey(variables, count, pivotOf, plan.size, sorted);
      else sorted.assign(variables, count);
      sortByKey(sorted, count, keys, frame.size, variables);
      const clique = new Clique(variables, count, plan, pivotOf, tableOf);
      this.terms.push(new Term(frame, pattern, variables, count, sizes, clique));
    }
  }
}

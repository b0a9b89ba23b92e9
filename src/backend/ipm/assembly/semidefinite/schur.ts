import { ints, List, NONE, Reals } from "../../../../linalg/assembly/memory";
import { Plan } from "../../../../linalg/assembly/plan";
import { sortByKey } from "../../../../linalg/assembly/supernodes";
import { invert } from "../../../../linalg/assembly/tree";
import { largest, scale } from "../../../../linalg/assembly/vector";
import { KktPattern } from "../kkt-pattern";
import { Clique } from "./clique";
import { Frame } from "./frame";
import { Frames } from "./frames";
import { ConstraintMatrices } from "./matrices";
import { DenseTerm, SparseTerm, Term } from "./terms";

/** Matrices that fill this share of their triangles are faster as dense ones. */
const DENSE: f64 = 0.2;

function termOf(frame: Frame, F: ConstraintMatrices, clique: Clique, frames: Frames, spareWork: f64): Term {
  const entries = <f64>F.start[F.count],
    room = <f64>F.count * frame.size;
  const mayCancel = entries > 2 * F.count;
  if (entries > DENSE * room || (mayCancel && room * (F.count + frame.order) < spareWork / frames.all.count)) {
    return new DenseTerm(frame, F, clique);
  }
  return new SparseTerm(frame, F, clique, frames);
}

/** The Schur complement Ã'Ã of the semidefinite rows, which is written straight into L. */
export class Schur {
  private readonly terms: List<Term>;

  /** `spareWork` is how many multiplications of an iteration may be spent on the accuracy of dense terms. */
  constructor(
    private readonly pattern: KktPattern,
    plan: Plan,
    private readonly spareWork: f64,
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

  /** Moves the right-hand sides r of the rows onto those of the variables, as Ã'r. */
  eliminate(vector: Reals): void {
    for (let k = 0; k < this.terms.count; k++) {
      const frame = this.pattern.frames.all.at(k),
        r = vector.from(this.pattern.problem.n + frame.first);
      if (largest(r, frame.size) > 0) this.terms.at(k).addForces(r, vector);
    }
  }

  /** Given x, turns the right-hand sides of the rows into z = Ãx − r. */
  recover(vector: Reals): void {
    for (let k = 0; k < this.terms.count; k++) {
      const frame = this.pattern.frames.all.at(k),
        r = vector.from(this.pattern.problem.n + frame.first);
      scale(r, frame.size, -1);
      this.terms.at(k).addImage(vector, r);
    }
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
      const matrices = new ConstraintMatrices(frame, rows, variables, count, sizes);
      this.terms.push(termOf(frame, matrices, clique, pattern.frames, this.spareWork));
    }
  }
}

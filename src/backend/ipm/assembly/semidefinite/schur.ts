import { ints, List, NONE, Reals } from "../../../../linalg/assembly/memory";
import { Plan } from "../../../../linalg/assembly/plan";
import { sortByKey } from "../../../../linalg/assembly/supernodes";
import { invert } from "../../../../linalg/assembly/tree";
import { KktPattern } from "../kkt-pattern";
import { Clique } from "./clique";
import { Frame } from "./frame";
import { ConstraintMatrices } from "./matrices";
import { DenseTerm, SparseTerm, Term } from "./terms";

/** Matrices that fill this share of their triangles are faster as dense ones. */
const DENSE: f64 = 0.2;
/** The multiplications of an iteration, over all cones, that may be spent on the accuracy of dense terms. */
const SPARE_WORK: f64 = 1e7;

function termOf(frame: Frame, F: ConstraintMatrices, clique: Clique, cones: i32): Term {
  const entries = <f64>F.start[F.count],
    room = <f64>F.count * frame.size;
  const mayCancel = entries > 2 * F.count;
  if (entries > DENSE * room || (mayCancel && room * (F.count + frame.order) < SPARE_WORK / cones)) {
    return new DenseTerm(frame, F, clique);
  }
  return new SparseTerm(frame, F, clique);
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
      const matrices = new ConstraintMatrices(frame, rows, variables, count, sizes);
      this.terms.push(termOf(frame, matrices, clique, pattern.frames.all.count));
    }
  }
}

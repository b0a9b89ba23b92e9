import { List, Reals, reals, zeros } from "../../../../linalg/assembly/memory";
import { Sparse } from "../../../../linalg/assembly/sparse";
import { addScaled, combine } from "../../../../linalg/assembly/vector";
import { Residuals, Variables } from "../embedding";
import { Problem } from "../problem";
import { Frame } from "./frame";
import { triangle, Workspace } from "./workspace";

/**
 * The semidefinite rows of the Newton equations. Their H has a condition number near 1/μ², so it is never applied:
 * from `enter` to `leave` these rows of every vector are in the frames of their cones, where A has become the operator
 * Ã = T·A(·)·T' and H the identity. The row Ãx − z = r is then eliminated, which adds Ã'Ã to the block of x.
 */
export class Frames {
  readonly all: List<Frame>;
  readonly first: i32;
  readonly end: i32;
  readonly work: Workspace;
  /** Indexed by row, like the three vectors that are kept while their places hold scaled ones. */
  private readonly scratch: Reals;
  private readonly keptS: Reals;
  private readonly keptZ: Reals;
  private readonly keptPrimal: Reals;

  /** `rows` is A'. */
  constructor(
    private readonly problem: Problem,
    private readonly rows: Sparse,
  ) {
    const cones = problem.cones,
      first = cones.semidefiniteStart,
      end = cones.semidefiniteEnd;
    let order = 0;
    for (let k = 0; k < cones.semidefinite; k++) order = max(order, cones.orders[k]);
    const work = new Workspace(order);
    this.first = first;
    this.end = end;
    this.work = work;
    this.scratch = zeros(end > first ? problem.m : 0);
    this.keptS = reals(end - first);
    this.keptZ = reals(end - first);
    this.keptPrimal = reals(end - first).from(-first);
    this.all = new List<Frame>(cones.semidefinite);
    for (let k = 0, row = first; k < cones.semidefinite; row += triangle(cones.orders[k++])) {
      this.all.push(new Frame(row, cones.orders[k], rows, problem.b, work));
    }
  }

  enter(point: Variables, residuals: Residuals): void {
    const first = this.first,
      count = this.end - first;
    this.keptS.assign(point.s.from(first), count);
    this.keptZ.assign(point.z.from(first), count);
    this.keptPrimal.from(first).assign(residuals.primal.from(first), count);
    this.scaleSlacks(residuals.primal);
    for (let cone = 0; cone < this.all.count; cone++) {
      const frame = this.all.at(cone);
      frame.writeLambda(point.s.from(frame.first));
      frame.writeLambda(point.z.from(frame.first));
    }
  }

  /** Restores the point, and unscales a step. Its Δs comes from A·Δx + Δs − b·Δτ = −reduction·residual, exactly. */
  leave(point: Variables, step: Variables, reduction: f64): void {
    const first = this.first,
      count = this.end - first,
      ds = step.s.from(first);
    point.s.from(first).assign(this.keptS, count);
    point.z.from(first).assign(this.keptZ, count);
    combine(ds, count, -reduction, this.keptPrimal.from(first), step.tau, this.problem.b.from(first));
    for (let cone = 0; cone < this.all.count; cone++) {
      const frame = this.all.at(cone);
      frame.unscaleDual(step.z.from(frame.first), step.z.from(frame.first));
      this.addImage(frame, step.x, -1, step.s);
    }
  }

  scaleSlacks(slacks: Reals): void {
    for (let k = 0; k < this.all.count; k++) this.all.at(k).scaleSlack(slacks.from(this.all.at(k).first));
  }

  /** The z that A' is to multiply: the given one, or a copy that is unscaled where these rows of A have entries. */
  unscaled(z: Reals): Reals {
    if (this.end === this.first) return z;
    const copy = this.scratch.assign(z, this.problem.m);
    for (let cone = 0; cone < this.all.count; cone++) {
      const frame = this.all.at(cone);
      frame.unscaleOnSupport(z.from(frame.first), copy.from(frame.first));
    }
    return copy;
  }

  /** x += Ã'r, for the rows of one cone. */
  addForces(frame: Frame, r: Reals, x: Reals): void {
    const start = this.rows.start,
      index = this.rows.index,
      values = this.rows.values,
      scratch = this.scratch;
    frame.unscaleOnSupport(r, scratch);
    for (let k = 0; k < frame.supportCount; k++) {
      const row = frame.first + frame.support[k],
        force = scratch[frame.support[k]];
      for (let p = start[row], end = start[row + 1]; p < end; p++) x[index[p]] += values[p] * force;
    }
  }

  /** z += Ãx, for the rows of one cone. */
  addScaledImage(frame: Frame, x: Reals, z: Reals): void {
    const image = this.scratch.from(frame.first);
    image.clear(frame.size);
    this.addImage(frame, x, 1, this.scratch);
    frame.scaleSlack(image);
    addScaled(z, image, frame.size, 1);
  }

  /** result += factor · Ax, on the rows of one cone. */
  private addImage(frame: Frame, x: Reals, factor: f64, result: Reals): void {
    const start = this.rows.start,
      index = this.rows.index,
      values = this.rows.values;
    for (let k = 0; k < frame.supportCount; k++) {
      const row = frame.first + frame.support[k];
      let total: f64 = 0;
      for (let p = start[row], end = start[row + 1]; p < end; p++) total += values[p] * x[index[p]];
      result[row] += factor * total;
    }
  }
}

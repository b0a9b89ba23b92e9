import { Ints, ints, NONE, Reals, reals } from "../../../../linalg/assembly/memory";
import { Sparse } from "../../../../linalg/assembly/sparse";
import { addScaled } from "../../../../linalg/assembly/vector";
import { Frame } from "./frame";
import { Workspace } from "./workspace";

/** The columns of A on the rows of one cone, as a sparse symmetric matrix Fₖ for each variable that it has. */
export class ConstraintMatrices {
  readonly order: i32;
  /** Fₖ has the entries (i, j) of its upper triangle from `start[k]` on. A weight counts both triangles. */
  readonly start: Ints;
  readonly i: Ints;
  readonly j: Ints;
  readonly weights: Reals;
  /** The rows of the matrix last multiplied, and the place of each row among them. */
  readonly used: Ints;
  private readonly placeOf: Ints;

  /** `rows` is A'. `sizes` has the number of entries of each variable, and is overwritten. */
  constructor(
    frame: Frame,
    rows: Sparse,
    readonly variables: Ints,
    readonly count: i32,
    sizes: Ints,
  ) {
    const start = ints(count + 1).reset(1, 0);
    for (let k = 0; k < count; k++) {
      start[k + 1] = start[k] + sizes[variables[k]];
      sizes[variables[k]] = start[k];
    }
    this.order = frame.order;
    this.start = start;
    this.i = ints(start[count]);
    this.j = ints(start[count]);
    this.weights = reals(start[count]);
    this.used = ints(frame.order);
    this.placeOf = ints(frame.order).reset(frame.order, NONE);
    for (let k = 0; k < frame.supportCount; k++) {
      for (let row = frame.first + frame.support[k], p = rows.start[row]; p < rows.start[row + 1]; p++) {
        const entry = sizes.advance(rows.index[p]);
        this.i[entry] = frame.i[k];
        this.j[entry] = frame.j[k];
        this.weights[entry] = rows.values[p] * (frame.i[k] === frame.j[k] ? 1 : Math.SQRT2);
      }
    }
  }

  /** Writes the rows of Fₖ·B that are not zero to `work.a`, lists them in `used`, and returns their number. */
  multiply(k: i32, B: Reals, work: Workspace): i32 {
    const n = this.order,
      placeOf = this.placeOf,
      result = work.a;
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
        addScaled(result.from(placeOf[row] * n), B.from((i + j - row) * n), n, this.weights[entry] / sides);
      }
    }
    for (let place = 0; place < depth; place++) placeOf[this.used[place]] = NONE;
    return depth;
  }

  /** After `multiply`, the upper triangle of B'·Fₖ·B. */
  complete(depth: i32, B: Reals, work: Workspace): Reals {
    const n = this.order;
    for (let place = 0; place < depth; place++) work.b.from(place * n).assign(B.from(this.used[place] * n), n);
    return work.cross(work.c, work.b, work.a, depth, n, true);
  }
}

import { giveBack, Ints, ints, mark, NONE, Reals } from "../../../linalg/assembly/memory";
import { Sparse, symmetricProduct } from "../../../linalg/assembly/sparse";
import { addScaled } from "../../../linalg/assembly/vector";

/**
 * Minimize ½x'Px + c'x with s = Gx + h in the cones. Cone k has the rows from `coneStart[k]` on, and the first
 * `secondOrder` are second-order cones.
 *
 * Each unknown that a Newton step may have is given a *slot*: first the variables, then a glide for each cone, then a
 * multiplier for each row, and last two for each cone, whose equations combine its rows.
 */
export class ScaledProgram {
  readonly n: i32;
  readonly m: i32;
  readonly firstRowSlot: i32;
  readonly firstConeSlot: i32;
  readonly slots: i32;
  /** The variables of each cone, in rising order. */
  readonly memberStart: Ints;
  readonly members: Ints;

  constructor(
    readonly P: Sparse,
    readonly c: Reals,
    readonly rows: Sparse,
    readonly h: Reals,
    readonly zero: i32,
    readonly secondOrder: i32,
    readonly cones: i32,
    readonly coneStart: Ints,
  ) {
    this.n = P.cols;
    this.m = rows.cols;
    this.firstRowSlot = P.cols + cones;
    this.firstConeSlot = P.cols + cones + rows.cols;
    this.slots = P.cols + 3 * cones + rows.cols;
    this.memberStart = ints(cones + 1).reset(cones + 1, 0);
    this.members = ints(rows.start[rows.cols] - rows.start[coneStart[0]]);
    const scratch = mark();
    this.listMembers();
    giveBack(scratch, mark());
  }

  /** result = Px + c − G'y */
  stationarity(x: Reals, y: Reals, result: Reals): void {
    const start = this.rows.start,
      index = this.rows.index,
      values = this.rows.values;
    symmetricProduct(this.P, x, result);
    addScaled(result, this.c, this.n, 1);
    for (let i = 0, m = this.m; i < m; i++) {
      const force = y[i];
      if (force !== 0) for (let p = start[i], end = start[i + 1]; p < end; p++) result[index[p]] -= values[p] * force;
    }
  }

  /** result = Gx + h */
  slack(x: Reals, result: Reals): void {
    const start = this.rows.start,
      index = this.rows.index,
      values = this.rows.values;
    for (let i = 0, p = 0, m = this.m; i < m; i++) {
      let total = this.h[i];
      for (const end = start[i + 1]; p < end; p++) total += values[p] * x[index[p]];
      result[i] = total;
    }
  }

  /** Links the cones of each variable, and then deals the variables out in order, which sorts them. */
  private listMembers(): void {
    const start = this.rows.start,
      index = this.rows.index,
      cones = this.cones,
      capacity = start[this.m] - start[this.coneStart[0]];
    const last = ints(this.n).reset(this.n, NONE),
      earlier = ints(capacity),
      coneOf = ints(capacity);
    for (let k = 0, count = 0; k < cones; k++) {
      for (let p = start[this.coneStart[k]], end = start[this.coneStart[k + 1]]; p < end; p++) {
        const link = last[index[p]];
        if (link !== NONE && coneOf[link] === k) continue;
        earlier[count] = link;
        coneOf[count] = k;
        last[index[p]] = count++;
      }
      this.memberStart[k + 1] = count;
    }
    const next = ints(cones).assign(this.memberStart, cones);
    for (let j = 0; j < this.n; j++)
      for (let link = last[j]; link !== NONE; link = earlier[link]) this.members[next.advance(coneOf[link])] = j;
  }
}

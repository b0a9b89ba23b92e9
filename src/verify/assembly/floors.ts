import { giveBack, mark, NONE, Reals, reals } from "../../linalg/assembly/memory";
import { largest } from "../../linalg/assembly/vector";
import { Program } from "../../presolve/assembly/program";
import { isRealDual } from "./rules";
import { columnSums, flooredSizes, Sums, weighed } from "./sums";

const MOST_PASSES: i32 = 8;

/** A constant is zero but for rounding only if it looks so both in the user's units and in those of the scaling. */
function isNoise(constant: f64, flooredSize: f64, largestOfItsKind: f64): bool {
  return abs(constant) <= min(1e-14 * largestOfItsKind, 1e-7 * flooredSize);
}

/** The size of the forces on each variable, and the same with Infinity where they all vanish. */
class Forces {
  readonly all: Reals;
  readonly real: Reals;
  /** Whether a sum has become real since this was cleared. */
  hasSpread: bool = true;

  constructor(
    private readonly program: Program,
    x: Reals,
    y: Reals,
    xFloors: Reals,
    yFloors: Reals,
  ) {
    const n = program.n,
      c = program.c,
      largestCost = largest(c, n);
    const all = columnSums(program, x, y, 1).sizes,
      floored = columnSums(program, xFloors, yFloors, 0).sizes,
      real = floored;
    for (let j = 0; j < n; j++)
      real[j] = isNoise(c[j], floored[j], largestCost) && all[j] < floored[j] ? Infinity : all[j];
    this.all = all;
    this.real = real;
  }

  /** Makes each sum real in which the dual of row i stands. */
  spread(i: i32): void {
    const rows = this.program.rows;
    for (let p = rows.start[i]; p < rows.start[i + 1]; p++) {
      const j = rows.index[p];
      if (this.real[j] === Infinity) this.hasSpread = true;
      this.real[j] = this.all[j];
    }
  }
}

/** The dual of a leg is real if its cone needs it to bear a real force: were the slope 1/x of log(x) taken for noise, x could seem to be at rest. */
function spreadFromLegs(program: Program, y: Reals, floors: Reals, forces: Forces): void {
  for (let k = 0; k < program.cones; k++) {
    const one = program.legs[2 * k],
      other = program.legs[2 * k + 1],
      end = program.coneStart[k + 1];
    if (one === NONE || (abs(y[one]) >= floors[one] && abs(y[other]) >= floors[other])) continue;
    let i = program.coneStart[k];
    while (i < end && (i === one || i === other || !isRealDual(y[i], floors[i]))) i++;
    if (i === end) continue;
    floors[one] = 0;
    floors[other] = 0;
    forces.spread(one);
    forces.spread(other);
  }
}

/** A force that is real makes every sum in which it stands real, however small it is. */
function lowerDualFloors(program: Program, y: Reals, floors: Reals, forces: Forces): void {
  const start = program.rows.start,
    index = program.rows.index,
    values = program.rows.values,
    m = program.m;
  const proposed = reals(m).assign(floors, m),
    real = forces.real;
  for (let pass = 0; forces.hasSpread && pass < MOST_PASSES; pass++) {
    forces.hasSpread = false;
    for (let i = 0, p = 0; i < m; i++) {
      let floor = floors[i];
      for (const end = start[i + 1]; p < end; p++)
        if (abs(values[p]) * floor > real[index[p]]) floor = real[index[p]] / abs(values[p]);
      floors[i] = floor;
      if (floor < proposed[i] && isRealDual(y[i], floor)) forces.spread(i);
    }
    spreadFromLegs(program, y, floors, forces);
  }
}

function lowerPrimalFloors(program: Program, x: Reals, floors: Reals, forces: Reals): void {
  const start = program.rows.start,
    index = program.rows.index,
    values = program.rows.values,
    P = program.P,
    h = program.h;
  const proposed = reals(program.n).assign(floors, program.n),
    largestConstant = largest(h, program.m);
  for (let i = 0; i < program.m; i++) {
    const first = start[i],
      end = start[i + 1];
    let rowSize = abs(h[i]),
      flooredSize: f64 = 0;
    for (let p = first; p < end; p++) {
      rowSize += abs(values[p] * x[index[p]]);
      flooredSize += abs(values[p]) * proposed[index[p]];
    }
    if (rowSize < flooredSize && isNoise(h[i], flooredSize, largestConstant)) continue;
    for (let p = first; p < end; p++)
      if (abs(values[p]) * floors[index[p]] > rowSize) floors[index[p]] = rowSize / abs(values[p]);
  }
  for (let j = 0, p = 0; j < program.n; j++) {
    for (const end = P.start[j + 1]; p < end; p++) {
      const i = P.index[p],
        weight = abs(P.values[p]);
      if (weight * floors[j] > forces[i]) floors[j] = forces[i] / weight;
      if (weight * floors[i] > forces[j]) floors[i] = forces[j] / weight;
    }
  }
}

/**
 * A sum whose parts all vanish at the solution has no size to measure its residual against, so small entries are given
 * a floor. The scaling proposes floors, but it may be wrong, and so the solution has a veto, which lowers them in place:
 * no entry's floor may make it outweigh a sum that has a real size, which is one with a constant or with parts above
 * their floors. A residual that a floor excuses could therefore be moved into those sums without breaking any of them.
 */
export function trustFloors(program: Program, x: Reals, y: Reals, s: Reals, xFloors: Reals, yFloors: Reals): void {
  const scratch = mark();
  // Giving a dual to a row that has slack opens the gap by their product, so that counts as one of the sums.
  const n = program.n,
    reach = flooredSizes(x, xFloors, n),
    objectiveSize = weighed(new Sums(program.c, n, 1).addCurvature(program.P, x, reach).sizes, reach, n);
  for (let i = program.zero; i < program.linear; i++)
    if (yFloors[i] * s[i] > objectiveSize) yFloors[i] = objectiveSize / s[i];
  const forces = new Forces(program, x, y, xFloors, yFloors);
  lowerDualFloors(program, y, yFloors, forces);
  lowerPrimalFloors(program, x, xFloors, forces.real);
  giveBack(scratch, mark());
}

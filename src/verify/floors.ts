import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import { addCurvature, sizesOf, sumsFrom, weighed } from "./residuals.js";

/** A dual within this factor of its floor is a main force in the sum that set the floor, and so is no noise. */
const NEAR_FLOOR = 4;
const MOST_PASSES = 8;

/** A constant is zero but for rounding only if it looks so both in the user's units and in those of the scaling. */
function isNoise(constant: number, flooredSize: number, largestOfItsKind: number): boolean {
  return Math.abs(constant) <= Math.min(1e-14 * largestOfItsKind, 1e-7 * flooredSize);
}

export function isRealDual(dual: number, floor: number): boolean {
  return NEAR_FLOOR * Math.abs(dual) > floor;
}

/** The size of the forces on each variable, and the same with Infinity where they all vanish. */
interface Forces {
  readonly all: Float64Array;
  readonly real: Float64Array;
}

function forcesOn({ rows, P, c }: ConeProgram, { x, y }: Point, proposed: Sizes): Forces {
  const { start, index, values } = rows;
  const all = addCurvature(sumsFrom(c, 1), P, x, sizesOf(x)).sizes;
  const floored = addCurvature(sumsFrom(c, 0), P, x, proposed.x).sizes;
  for (let i = 0; i < y.length; i++) {
    for (let p = start[i], end = start[i + 1], own = Math.abs(y[i]), floor = proposed.y[i]; p < end; p++) {
      all[index[p]] += Math.abs(values[p]) * own;
      floored[index[p]] += Math.abs(values[p]) * floor;
    }
  }
  const [real, largestCost] = [all.slice(), largestSize(c)];
  for (let j = 0; j < c.length; j++)
    if (isNoise(c[j], floored[j], largestCost) && all[j] < floored[j]) real[j] = Infinity;
  return { all, real };
}

/**
 * A force that is real makes every sum in which it stands real, however small it is. So does the dual of a leg, if its
 * cone needs it to bear a real force: were the slope 1/x of log(x) taken for noise, x could seem to be at rest.
 */
function dualFloors(
  program: ConeProgram,
  y: Float64Array,
  proposed: Float64Array,
  { all, real }: Forces,
): Float64Array {
  const { start, index, values } = program.rows;
  const floors = proposed.slice();
  let hasSpread = true;
  const spread = (i: number): void => {
    for (let p = start[i]; p < start[i + 1]; p++) {
      hasSpread ||= real[index[p]] === Infinity;
      real[index[p]] = all[index[p]];
    }
  };
  for (let pass = 0; hasSpread && pass < MOST_PASSES; pass++) {
    hasSpread = false;
    for (let i = 0; i < y.length; i++) {
      let floor = floors[i];
      for (let p = start[i], end = start[i + 1]; p < end; p++)
        if (Math.abs(values[p]) * floor > real[index[p]]) floor = real[index[p]] / Math.abs(values[p]);
      floors[i] = floor;
      if (floor < proposed[i] && isRealDual(y[i], floor)) spread(i);
    }
    forEachCone(program.cones, ({ legs }, first, end) => {
      if (legs.length !== 2 || legs.every((leg) => Math.abs(y[first + leg]) >= floors[first + leg])) return;
      let i = first;
      while (i < end && (legs.includes(i - first) || !isRealDual(y[i], floors[i]))) i += 1;
      for (const leg of i < end ? legs : []) {
        floors[first + leg] = 0;
        spread(first + leg);
      }
    });
  }
  return floors;
}

function primalFloors(
  { rows, P, h }: ConeProgram,
  x: Float64Array,
  proposed: Float64Array,
  forces: Float64Array,
): Float64Array {
  const { start, index, values } = rows;
  const [floors, largestConstant] = [proposed.slice(), largestSize(h)];
  for (let i = 0; i < h.length; i++) {
    let rowSize = Math.abs(h[i]);
    let flooredSize = 0;
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      rowSize += Math.abs(values[p] * x[index[p]]);
      flooredSize += Math.abs(values[p]) * proposed[index[p]];
    }
    if (isNoise(h[i], flooredSize, largestConstant) && rowSize < flooredSize) continue;
    for (let p = start[i], end = start[i + 1]; p < end; p++)
      if (Math.abs(values[p]) * floors[index[p]] > rowSize) floors[index[p]] = rowSize / Math.abs(values[p]);
  }
  for (let j = 0; j < x.length; j++) {
    for (let p = P.start[j]; p < P.start[j + 1]; p++) {
      const i = P.index[p];
      const weight = Math.abs(P.values[p]);
      if (weight * floors[j] > forces[i]) floors[j] = forces[i] / weight;
      if (weight * floors[i] > forces[j]) floors[i] = forces[j] / weight;
    }
  }
  return floors;
}

/**
 * A sum whose parts all vanish at the solution has no size to measure its residual against, so small entries are given
 * a floor. The scaling proposes floors, but it may be wrong, and so the solution has a veto: no entry's floor may make it
 * outweigh a sum that has a real size, which is one with a constant or with parts above their floors. A residual that a
 * floor excuses could therefore be moved into those sums without breaking any of them.
 */
export function trustedFloors(program: ConeProgram, point: Point, proposed: Sizes): Sizes {
  const { P, c, cones } = program;
  // Giving a dual to a row that has slack opens the gap by their product, so that counts as one of the sums.
  const reach = sizesOf(point.x, proposed.x);
  const objectiveSize = weighed(addCurvature(sumsFrom(c, 1), P, point.x, reach).sizes, reach);
  const y = proposed.y.slice();
  for (let i = cones.zero; i < cones.zero + cones.nonnegative; i++)
    if (y[i] * point.s[i] > objectiveSize) y[i] = objectiveSize / point.s[i];
  const forces = forcesOn(program, point, { x: proposed.x, y });
  return { y: dualFloors(program, point.y, y, forces), x: primalFloors(program, point.x, proposed.x, forces.real) };
}

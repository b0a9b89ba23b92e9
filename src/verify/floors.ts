import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import { addCurvature, sizesOf, sumsFrom } from "./residuals.js";

/** A constant is zero but for rounding only if it looks so both in the user's units and in those of the scaling. */
function isNoise(constant: number, flooredSize: number, largestOfItsKind: number): boolean {
  return Math.abs(constant) <= Math.min(1e-14 * largestOfItsKind, 1e-7 * flooredSize);
}

/** A dual that is this share of the forces on some variable is no noise. */
const REAL_FORCE = 1e-2;

/**
 * The legs whose duals cannot be taken for noise, however small, because the cone needs them to bear a real force. The
 * slope 1/x of log(x) is one: a floor would let it vanish, and with it the fact that x can rise for ever.
 */
function bearingLegs(
  { rows, cones }: ConeProgram,
  ofY: Float64Array,
  floors: Float64Array,
  forces: Float64Array,
): number[] {
  const isReal = (i: number): boolean => {
    for (let p = rows.start[i]; p < rows.start[i + 1]; p++)
      if (Math.abs(rows.values[p]) * ofY[i] >= REAL_FORCE * forces[rows.index[p]]) return true;
    return ofY[i] > floors[i];
  };
  const bearing: number[] = [];
  forEachCone(cones, ({ legs }, start, end) => {
    if (legs.length !== 2 || legs.every((leg) => ofY[start + leg] >= floors[start + leg])) return;
    let i = start;
    while (i < end && (legs.includes(i - start) || !isReal(i))) i += 1;
    if (i < end) bearing.push(start + legs[0], start + legs[1]);
  });
  return bearing;
}

/**
 * A sum whose parts all vanish at the solution has no size to measure its residual against, so small entries are given
 * a floor. The scaling proposes floors, but it may be wrong, and so the solution has a veto: no entry's floor may make it
 * outweigh a sum that has a real size, which is one with a constant or with parts above their floors. A residual that a
 * floor excuses could therefore be moved into those sums without breaking any of them.
 */
export function trustedFloors(program: ConeProgram, { x, y }: Point, proposed: Sizes): Sizes {
  const { rows, P, c, h } = program;
  const { start, index, values } = rows;
  const [largestCost, largestConstant] = [largestSize(c), largestSize(h)];
  const [ofX, ofY] = [sizesOf(x), sizesOf(y)];
  const floors = { x: proposed.x.slice(), y: proposed.y.slice() };
  const ofColumns = addCurvature(sumsFrom(c, 1), P, x, ofX).sizes;
  const floored = addCurvature(sumsFrom(c, 0), P, x, proposed.x).sizes;
  for (let i = 0; i < h.length; i++) {
    for (let p = start[i], end = start[i + 1], own = ofY[i], floor = proposed.y[i]; p < end; p++) {
      ofColumns[index[p]] += Math.abs(values[p]) * own;
      floored[index[p]] += Math.abs(values[p]) * floor;
    }
  }
  const forces = ofColumns.slice();
  for (let j = 0; j < c.length; j++)
    if (isNoise(c[j], floored[j], largestCost) && ofColumns[j] < floored[j]) ofColumns[j] = Infinity;
  for (const i of bearingLegs(program, ofY, proposed.y, ofColumns)) {
    floors.y[i] = 0;
    for (let p = start[i]; p < start[i + 1]; p++) ofColumns[index[p]] = forces[index[p]];
  }

  for (let i = 0; i < h.length; i++) {
    let rowSize = Math.abs(h[i]);
    let flooredSize = 0;
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      rowSize += Math.abs(values[p]) * ofX[index[p]];
      flooredSize += Math.abs(values[p]) * proposed.x[index[p]];
    }
    if (isNoise(h[i], flooredSize, largestConstant) && rowSize < flooredSize) rowSize = Infinity;
    let floor = floors.y[i];
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      const j = index[p];
      const weight = Math.abs(values[p]);
      if (weight * floors.x[j] > rowSize) floors.x[j] = rowSize / weight;
      if (weight * floor > ofColumns[j]) floor = ofColumns[j] / weight;
    }
    floors.y[i] = floor;
  }
  for (let j = 0; j < c.length; j++) {
    for (let p = P.start[j]; p < P.start[j + 1]; p++) {
      const i = P.index[p];
      const weight = Math.abs(P.values[p]);
      if (weight * floors.x[j] > ofColumns[i]) floors.x[j] = ofColumns[i] / weight;
      if (weight * floors.x[i] > ofColumns[j]) floors.x[i] = ofColumns[j] / weight;
    }
  }
  return floors;
}

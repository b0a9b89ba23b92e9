import type { ConeProgram } from "../../canon/program.js";
import { mirrored } from "../../linalg/algebra.js";
import { CompensatedSums } from "../../linalg/compensated.js";
import { fromSeparated, type Separation } from "./separation.js";

/**
 * Coordinates in which a small residual means a small error: nearly dependent columns are separated, and the origin
 * lies near the solution. The rows and their duals are those of the user's program.
 */
export interface Frame {
  readonly program: ConeProgram;
  /** In the order in which they were made. */
  readonly separations: readonly Separation[];
  /** The program after the separations, and the point in it that is now the origin. */
  readonly uncentred: ConeProgram;
  readonly origin?: Float64Array;
  /** For each row, the size of the terms that moving the origin took out of it. */
  readonly cancelled?: Float64Array;
  /** What the program's offset leaves out of the objective at the origin. */
  readonly remainder?: number;
}

export function plainFrame(program: ConeProgram): Frame {
  return { program, separations: [], uncentred: program };
}

/** `separation` starts from the frame's uncentred program. */
export function separatedFrame({ separations }: Frame, separation: Separation): Frame {
  return { ...plainFrame(separation.program), separations: [...separations, separation] };
}

/** A point of the frame, in its uncentred program. */
export function uncentre({ origin }: Frame, xi: Float64Array): Float64Array {
  return origin ? xi.map((entry, j) => entry + origin[j]) : xi;
}

/** The frame whose origin is a point of this one. Its constants keep their digits however much cancels. */
export function centredFrame(frame: Frame, xi: Float64Array): Frame {
  const origin = uncentre(frame, xi);
  const { P, c, offset, rows, h } = frame.uncentred;
  const [constants, cancelled] = [new CompensatedSums(h), new Float64Array(h.length)];
  for (let i = 0; i < h.length; i++) {
    for (let p = rows.start[i]; p < rows.start[i + 1]; p++) {
      constants.add(i, rows.values[p], origin[rows.index[p]]);
      cancelled[i] += Math.abs(rows.values[p] * origin[rows.index[p]]);
    }
  }
  const [curvature, gradient] = [mirrored(P), new CompensatedSums(c)];
  origin.forEach((entry, j) => gradient.addColumn(curvature, j, entry));
  const value = new CompensatedSums(Float64Array.of(offset));
  origin.forEach((entry, j) => {
    for (const slope of [c[j], gradient.value(j), gradient.remainder(j)]) value.add(0, slope, entry / 2);
  });
  const program = { ...frame.uncentred, c: gradient.values(), offset: value.value(0), h: constants.values() };
  return { ...frame, program, origin, cancelled, remainder: value.remainder(0) };
}

/** A point of the frame in the user's variables, or with `weight` 0 a direction. */
export function leaveFrame(frame: Frame, xi: Float64Array, weight: 0 | 1): Float64Array {
  const start = weight === 1 ? uncentre(frame, xi) : xi;
  return frame.separations.reduceRight((x, separation) => fromSeparated(separation, x), start);
}

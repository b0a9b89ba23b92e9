import type { Point, Sizes } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { errorOfSum } from "../linalg/assembly/rounding.js";
import { intsAt, realsAt, withScratch } from "../linalg/heap.js";
import { realsFrom } from "../linalg/transfer.js";
import type { Frame } from "../presolve/frame/frame.js";
import { withProgram } from "../presolve/kernels.js";
import { checks } from "./kernels.js";

/** How well a point meets the optimality conditions of a program. */
export interface Optimality {
  /** The point, with s and y in their cones. */
  readonly point: Point;
  /** The size of each variable, never below its floor. */
  readonly sizes: Float64Array;
  /** Below these, a dual is noise. Without them, every dual that is not 0 is real. */
  readonly dualFloors?: Float64Array;
  /** What the violation of each row is measured against. */
  readonly rowScales: Float64Array;
  /** The worst residual of a row and of a column, each relative to its own scale. */
  readonly primal: number;
  readonly dual: number;
  readonly worstRow: number;
  readonly worstColumn: number;
  readonly objective: number;
  /** The digits that a centred frame knows beyond `objective`. They count where the model's constant cancels the rest. */
  readonly remainder: number;
  /** The size of the objective's terms, and what it would be with each variable at its floor. */
  readonly objectiveSize: number;
  readonly objectiveFloor: number;
  /** To first order, the objective is within `error` of the optimum, give or take the `rounding` of these very sums. */
  readonly error: number;
  readonly rounding: number;
}

/**
 * With residuals r = Gx + h − s and d = Px + c − G'y, the objective is within y's + |y|'|r| + |d|'|x − x*| of the
 * optimum x*. The size of x stands for its distance from x*, which is fair unless nearly dependent columns hide a
 * direction or the point runs away. Both are looked for before a claim is made.
 *
 * The sums are made in assembly/. The steps between them are those that ask the cones.
 */
export function assessOptimality(
  { program, origin, cancelled, remainder = 0 }: Frame,
  given: Point,
  floors?: Sizes,
): Optimality {
  const { cones, offset } = program;
  const [n, m] = [program.c.length, program.h.length];
  return withProgram(program, (copy, region) => {
    const [x, y, s] = [region.copyReals(given.x), region.copyReals(given.y), region.copyReals(given.s)];
    const xFloors = floors ? region.copyReals(floors.x) : region.zeros(n);
    const yFloors = floors ? region.copyReals(floors.y) : region.zeros(m);
    if (floors) withScratch(() => checks().trustFloors(copy, x, y, s, xFloors, yFloors));

    // The check rests on nothing that an engine says: whatever has to be moved shows up in a residual.
    const [slacks, duals] = [realsAt(s, m), realsAt(y, m)];
    forEachCone(cones, (cone, at) => {
      cone.moveInside(slacks, at);
      cone.moveIntoDual(duals, at);
    });
    const [originAt, cancelledAt] =
      origin && cancelled ? [region.copyReals(origin), region.copyReals(cancelled)] : [0, 0];
    const conditions = checks().sumConditions(copy, x, y, s, xFloors, yFloors, originAt, cancelledAt);

    const [sizesAt, scalesAt, ownAt, forcesAt] = intsAt(conditions + 64, 4);
    const [scales, own, forces] = [realsAt(scalesAt, m), realsAt(ownAt, m), realsAt(forcesAt, m)];
    forEachCone(cones, (cone, at) => {
      cone.widen(scales, at);
      cone.widen(own, at);
      // An entry of a dual matrix may change by a share of its two diagonal entries.
      if (cone.order !== undefined) cone.widen(forces, at);
    });
    checks().concludeConditions(copy, conditions);

    const [figures, places] = [realsAt(conditions, 7), intsAt(conditions + 56, 2)];
    return {
      point: { x: given.x, y: realsFrom(y, m), s: realsFrom(s, m) },
      sizes: realsFrom(sizesAt, n),
      dualFloors: floors && realsFrom(yFloors, m),
      rowScales: realsFrom(scalesAt, m),
      primal: figures[0],
      dual: figures[1],
      worstRow: places[0],
      worstColumn: places[1],
      objective: offset + figures[2],
      remainder: origin ? remainder + errorOfSum(offset, figures[2], offset + figures[2]) : 0,
      objectiveSize: Math.abs(offset) + figures[3],
      objectiveFloor: figures[4],
      error: figures[5],
      rounding: figures[6],
    };
  });
}

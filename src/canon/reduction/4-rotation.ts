import type { Cone } from "../../cones/cone.js";
import { forEachCone } from "../../cones/product.js";
import { ROTATED } from "../../cones/rotated.js";
import { secondOrderCone } from "../../cones/second-order.js";
import type { ConeProgram } from "../program.js";
import { mixRowPairs, type InvertibleStep } from "../row-pairs.js";

/** The block T₁ = [1 1; 1 −1]/√2 of T. It is symmetric and its own inverse, so the same map carries the dual back. */
export const ROTATION: readonly number[] = [Math.SQRT1_2, Math.SQRT1_2, Math.SQRT1_2, -Math.SQRT1_2];

export function unrotated(cone: Cone): Cone {
  return cone.family === ROTATED ? secondOrderCone(cone.size) : cone;
}

/**
 * Step 4. The engines have no rotated cone. With (s₃, s₄) = T₁(z₁, z₂), s₃² − s₄² is 2·z₁·z₂, so ‖u‖² ≤ 2·z₁·z₂ is the
 * plain cone ‖(s₄, u)‖ ≤ s₃. This comes after scaling, which needs the legs as rows of their own to balance them.
 */
export function undoRotation(program: ConeProgram): InvertibleStep {
  const { cones } = program;
  const firsts: number[] = [];
  forEachCone(cones, (cone, start) => cone.family === ROTATED && firsts.push(start));
  const T = Float64Array.from(ROTATION);
  const step = mixRowPairs(program, { firsts, mixes: T, inverses: T });
  const curved = firsts.length > 0 ? cones.curved.map(unrotated) : cones.curved;
  return { ...step, program: { ...step.program, cones: { ...cones, curved } } };
}

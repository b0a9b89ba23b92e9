import { constant, isConstant, scale } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import type { ProgramBuilder, RowHandle } from "../builder.js";
import type { Squares } from "../quadratic/completion.js";

/**
 * What an inequality g(x) ≤ 0 became, and so how its multiplier λ follows from the dual y of the cone.
 * - `linear`, `norm`, `paraboloid`: g is the first row, up to `weight`, so λ = y₁/weight.
 * - `ball`, `cone`: g = ‖u‖² − t², or ‖u‖² − 2·z₁·z₂, whose gradient in the legs gives λ = Σy / (2·Σs) over the legs.
 */
export interface Reduction {
  readonly kind: "linear" | "norm" | "paraboloid" | "ball" | "cone";
  readonly handle: RowHandle;
  readonly weight: number;
  /** One axis t, or the two legs z₁ and z₂ of a rotated cone. */
  readonly legs: readonly Affine[];
  readonly body: readonly Affine[];
}

const NONE: readonly Affine[] = [];

export function linearReduction(handle: RowHandle): Reduction {
  return { kind: "linear", handle, weight: 1, legs: NONE, body: NONE };
}

export function coneReduction(
  kind: Reduction["kind"],
  legs: readonly Affine[],
  body: readonly Affine[],
  builder: ProgramBuilder,
  weight: number = 1,
): Reduction {
  const handle = legs.length === 1 ? builder.secondOrder(legs[0], body) : builder.rotated(legs[0], legs[1], body);
  return { kind, handle, weight, legs, body };
}

/**
 * Step 2. ‖Ωx‖² + q'x − b₃ ≤ 0, given as `rows` and `rest`, is the rotated cone ‖Ωx‖² ≤ 2·z₁·z₂ with z₁ = b₃ − q'x and
 * z₂ = ½: the note's (4) and (5).
 */
export function paraboloid(rows: readonly Affine[], rest: Affine, builder: ProgramBuilder): Reduction {
  return coneReduction("paraboloid", [scale(rest, -1), constant(0.5)], rows, builder);
}

/**
 * The same, with the legs chosen for what they hold. If z₁ is a constant r², then z₁ = z₂ = r/√2 has the same product,
 * and T turns those into the axis r and a zero, which is left out. `constantSize` is the size of what cancelled in `rest`.
 */
export function boundOnSquares(
  { rows, rest, constantSize }: Squares & { readonly constantSize: number },
  builder: ProgramBuilder,
): Reduction {
  if (rows.length === 0) return linearReduction(builder.nonnegative(scale(rest, -1)));
  if (!isConstant(rest) || rest.constant > 1e-14 * constantSize) return paraboloid(rows, rest, builder);
  return coneReduction("ball", [constant(Math.sqrt(Math.max(0, -rest.constant)))], rows, builder);
}

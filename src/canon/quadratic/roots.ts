import { combine, constant, isConstant, scale, valueAt, ZERO } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { dot, lengthOf } from "../../linalg/vector.js";
import type { Completion, Eliminator } from "./completion.js";
import { expand, hasLinearArguments, isCheapToExpand, type Weighted } from "./expand.js";
import type { Factorizer } from "../reduction/1-factor.js";
import { formPart, vectorOf } from "./parts.js";

/** ‖body‖ + tangent */
export interface Norm {
  readonly body: readonly Affine[];
  readonly tangent: Affine;
}

/** f = √(‖u‖² − ‖n‖²) with n tiny. At an anchor, (‖u₀‖·‖u‖ − n₀'n)/f₀ has the same value and slope. */
export function anchoredNorm(
  body: readonly Affine[],
  excess: readonly Affine[],
  anchor: Float64Array | undefined,
): Norm {
  if (!anchor || excess.length === 0) return { body, tangent: ZERO };
  const [u, n] = [body, excess].map((rows) => rows.map((row) => valueAt(row, anchor)));
  const root = Math.sqrt(dot(u, u) - dot(n, n));
  if (!(root > 0)) return { body, tangent: ZERO };
  return { body: body.map((row) => scale(row, lengthOf(u) / root)), tangent: scale(combine(excess, n), -1 / root) };
}

/** u with ‖u‖² equal to a completed square, if all that is left beside its rows is a constant that is not negative. */
export function rootOf({ rows, rest, constantSize }: Completion): readonly Affine[] | undefined {
  if (!isConstant(rest) || rest.constant < -1e-12 * constantSize) return undefined;
  return rest.constant > 1e-14 * constantSize ? [...rows, constant(Math.sqrt(rest.constant))] : rows;
}

/** The same for Σ terms + linear, multiplied out. It is found exactly when the quadratic is never negative. */
export function expandedRoot(
  terms: readonly Weighted[],
  linear: Affine,
  factorizer: Factorizer,
  eliminator: Eliminator,
): readonly Affine[] | undefined {
  if (!terms.every(({ term }) => hasLinearArguments(term)) || !isCheapToExpand(terms)) return undefined;
  const expansion = expand(terms, terms[0].term.span);
  const factor = factorizer.factor(expansion.matrix, 1);
  if (factor.indefinite.length > 0) return undefined;
  return rootOf(eliminator.complete(formPart(vectorOf(expansion), factor, 1).triangle(), [expansion.linear, linear]));
}

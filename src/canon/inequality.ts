import { add, constant, isConstant, ONE, scale } from "../ir/affine.js";
import type { Affine, Model } from "../ir/model.js";
import type { ProgramBuilder } from "./builder.js";
import type { Convexity } from "./convexity.js";
import { failIndefinite, failTwoSheets, type Reason } from "./messages.js";
import type { Decomposition } from "./decomposition.js";
import { detectExpanded, isConvex, type Detection, type SortedTerms } from "./quadratic/detect.js";
import { isCheapToExpand, type Weighted } from "./quadratic/expand.js";
import { factorStrictly } from "./reduction/1-factor.js";
import { expandedSheet, writtenSheet, type Sheet } from "./quadratic/hyperboloid.js";
import { boundOnSquares, coneReduction, linearReduction, type Reduction } from "./reduction/2-rotated-cone.js";

/** Lowers `form ≤ 0`. */
export class InequalityReducer {
  constructor(
    private readonly model: Model,
    private readonly builder: ProgramBuilder,
    private readonly convexity: Convexity,
  ) {}

  reduce(form: Affine, reason: Reason): Reduction {
    const pieces = this.convexity.part(form);
    if (pieces.quadratics.length > 0) return this.quadratic(form, pieces, reason);
    const [{ weight, term }, ...atoms] = pieces.atoms;
    const norm = weight > 0 ? this.convexity.asNorm(term) : undefined;
    const rest = this.convexity.withoutAtoms(
      norm ? { atoms, linear: add(pieces.linear, norm.tangent, weight) } : pieces,
      reason,
    );
    if (norm) return coneReduction("norm", [scale(rest, -1 / weight)], norm.body, this.builder, weight);
    return linearReduction(this.builder.nonnegative(scale(rest, -1)));
  }

  private quadratic(form: Affine, pieces: Decomposition, reason: Reason): Reduction {
    const { builder, convexity, model } = this;
    const { bounds, quadratics } = convexity;
    const linear = convexity.withoutAtoms(pieces, reason);
    const sorted = convexity.sort(pieces.quadratics);
    const written =
      sorted.mixed.length === 1 && pieces.atoms.length === 0
        ? writtenSheet(sorted, linear, bounds, quadratics.eliminator)
        : undefined;
    if (written) return this.sheet(written);
    const detection = quadratics.detect(sorted);
    if (!isConvex(detection)) {
      // `x^2 - 2x + 1 >= 0` curves the wrong way, but asks for nothing.
      const isConcave = pieces.atoms.length === 0 && detection.parts.every((part) => part.triangle().rows.length === 0);
      if (isConcave && quadratics.isNeverNegative(scale(form, -1))) return linearReduction(builder.nonnegative(ONE));
      const sheet = pieces.atoms.length === 0 ? this.findSheet(sorted, detection, linear) : undefined;
      if (!sheet) return failIndefinite(model, detection, reason, builder.owner.span);
      return sheet.proof ? this.sheet(sheet) : failTwoSheets(model, sheet, builder.owner.span);
    }
    const narrow = pieces.atoms.length === 0 ? this.findNarrowSheet(sorted, detection, linear) : undefined;
    if (narrow?.proof) return this.sheet(narrow);
    return boundOnSquares(quadratics.squares(detection, linear), builder);
  }

  /** Squares that overlap, as in ‖Ax‖² − 2b'Ax + b'b, show their least value only once they are multiplied out too. */
  private findSheet(sorted: SortedTerms, detection: Detection, linear: Affine): Sheet | undefined {
    const {
      bounds,
      quadratics: { eliminator, factorizer },
    } = this.convexity;
    const sheet = expandedSheet(detection, linear, bounds, eliminator);
    const plain = new Set(sorted.convex.filter(({ source }) => source));
    if (
      sheet?.proof ||
      !detection.parts.some((part) => plain.has(part)) ||
      detection.expanded?.factor.indefinite.length !== 1
    )
      return sheet;
    if (!isCheapToExpand([...plain].map(({ source }) => source as Weighted))) return sheet;
    return expandedSheet(
      detectExpanded(sorted, plain, factorizer, this.builder.owner.span),
      linear,
      bounds,
      eliminator,
    );
  }

  /** A very narrow cone looks like a convex quadratic with rounding, but its set is quite another. A plain cap is no cone. */
  private findNarrowSheet(sorted: SortedTerms, { parts }: Detection, linear: Affine): Sheet | undefined {
    const isCap = isConstant(linear) && linear.constant < 0 && sorted.mixed.length === 0;
    if (isCap || parts.every(({ excess }) => excess.length === 0)) return undefined;
    const plain = new Set(sorted.convex.filter(({ source }) => source));
    if (!isCheapToExpand([...plain].map(({ source }) => source as Weighted))) return undefined;
    const strict = detectExpanded(
      sorted,
      plain,
      { factor: (matrix) => factorStrictly(matrix) },
      this.builder.owner.span,
    );
    return isConvex(strict)
      ? undefined
      : expandedSheet(strict, linear, this.convexity.bounds, this.convexity.quadratics.eliminator);
  }

  private sheet({ legs, body, k, proof }: Sheet): Reduction {
    for (const row of proof ?? []) this.convexity.reliedOn.push(row);
    return coneReduction("cone", legs, k > 0 ? [...body, constant(Math.sqrt(k))] : body, this.builder);
  }
}

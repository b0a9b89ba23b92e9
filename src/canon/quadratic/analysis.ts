import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { combine, isConstant, shift, valueAt } from "../../ir/affine.js";
import type { Affine, Model } from "../../ir/model.js";
import type { QuadraticSigns } from "../bounds.js";
import type { ProgramBuilder } from "../builder.js";
import { failIndefinite, warnNearlyConvex, type Reason } from "../messages.js";
import { decompose, type Decomposition } from "../decomposition.js";
import { Eliminator, type Squares } from "./completion.js";
import { detect, isConvex, type Detection, type SortedTerms, type SourcedPart } from "./detect.js";
import type { QuadraticTerm, Weighted } from "./expand.js";
import { joinTriangles, type Factorizer } from "../reduction/1-factor.js";
import { leastSquaresPart } from "./least-squares.js";
import { formPart, squaresPart } from "./parts.js";
import { anchoredNorm, expandedRoot, rootOf, type Norm } from "./roots.js";
import { REPORTED_SHARE } from "./spectrum.js";

export interface QuadraticOptions {
  readonly factorizer: Factorizer;
  /** Whether to complete squares where the rule of thumb would not, and not where it would. */
  readonly completesOtherwise?: boolean;
  /** A point at which the negative curvature that factors leave out is put back, as its tangent. */
  readonly anchor?: Float64Array;
}

/** Completing a square whose centre is this much further out than the constant suggests would cancel badly. */
const FAR_CENTRE = 1e4;
const NONE: readonly Affine[] = [];

/** Judges the quadratics of one model by their numbers, and writes the convex ones as sums of squares. */
export class QuadraticAnalysis implements QuadraticSigns {
  readonly factorizer: Factorizer;
  readonly eliminator: Eliminator = new Eliminator();
  readonly warnings: Diagnostic[] = [];
  /** Whether some quadratic was convex only up to rounding, and whether some square could have been completed otherwise. */
  isRepaired: boolean = false;
  hasChoice: boolean = false;

  constructor(
    private readonly model: Model,
    private readonly builder: ProgramBuilder,
    private readonly options: QuadraticOptions,
  ) {
    this.factorizer = options.factorizer;
  }

  isSemidefinite(term: QuadraticTerm): boolean {
    return term.kind === "form"
      ? this.factorizer.factor(term.matrix, 1).indefinite.length === 0
      : term.left === term.right;
  }

  /** Whether it is a quadratic that is never negative. */
  isNeverNegative(form: Affine): boolean {
    return this.plainRoot(form) !== undefined;
  }

  /** u with ‖u‖² equal to the form, if it is such a quadratic in the variables alone. */
  plainRoot(form: Affine): readonly Affine[] | undefined {
    const { quadratics, atoms, linear } = decompose(form, this.model.terms);
    return quadratics.length > 0 && atoms.length === 0
      ? expandedRoot(quadratics, linear, this.factorizer, this.eliminator)
      : undefined;
  }

  /** The root of a convex quadratic as a norm, if the quadratic is never negative. Its own factors are tried first. */
  norm(detection: Detection, { quadratics, linear }: Decomposition): Norm | undefined {
    const completion = this.eliminator.complete(this.triangle(detection), [detection.linear, linear]);
    const body = rootOf(completion) ?? expandedRoot(quadratics, linear, this.factorizer, this.eliminator);
    return body && anchoredNorm(body, this.excessOf(detection), this.options.anchor);
  }

  detect(sorted: SortedTerms): Detection {
    const detection = detect(sorted, this.factorizer, this.builder, this.builder.owner.span);
    if (detection.expanded && isConvex(detection))
      this.noteRounding(detection.expanded.terms, detection.expanded.factor.negativeShare);
    return detection;
  }

  convex(sorted: SortedTerms, reason: Reason): Detection {
    const detection = this.detect(sorted);
    return isConvex(detection) ? detection : failIndefinite(this.model, detection, reason, this.builder.owner.span);
  }

  /** The linear part of a detected quadratic. At an anchor x₀, −n(x)² comes back as n(x₀)² − 2·n(x₀)·n(x). */
  linearOf(detection: Detection): Affine {
    const { linear } = detection;
    const excess = this.excessOf(detection);
    const { anchor } = this.options;
    if (!anchor || excess.length === 0) return linear;
    const values = excess.map((row) => valueAt(row, anchor));
    return combine(
      [linear, ...excess.map((row, k) => shift(row, -values[k] / 2))],
      [1, ...values.map((value) => -2 * value)],
    );
  }

  /** A convex quadratic plus a linear form as Σ rows² + rest, with the square completed unless that cancels badly. */
  squares(detection: Detection, linear: Affine): Squares & { readonly constantSize: number } {
    const triangle = this.triangle(detection);
    const parts = [this.linearOf(detection), linear];
    const completion = this.eliminator.complete(triangle, parts);
    if (completion.shiftSquared === 0) return completion;
    const rest = combine(parts);
    const isGood =
      completion.shiftSquared <= FAR_CENTRE * Math.abs(rest.constant) ||
      (rest.constant === 0 && isConstant(completion.rest));
    this.hasChoice = true;
    return isGood === !this.options.completesOtherwise ? completion : { ...triangle, rest, constantSize: 0 };
  }

  private excessOf({ parts }: Detection): readonly Affine[] {
    if (parts.every(({ excess }) => excess.length === 0)) return NONE;
    this.isRepaired = true;
    return parts
      .flatMap((part) => part.excess)
      .filter(({ columns }) => columns.every((column) => column < this.model.size));
  }

  private triangle({ parts }: Detection): ReturnType<typeof joinTriangles> {
    return joinTriangles(parts.map((part) => part.triangle()));
  }

  /** The term as a convex part, if it is convex by itself. */
  convexPart(weight: number, term: QuadraticTerm): SourcedPart | undefined {
    if (term.kind === "product")
      return term.left === term.right && weight > 0
        ? (leastSquaresPart(term.left, weight) ?? squaresPart(term.left, weight))
        : undefined;
    const factor = this.factorizer.factor(term.matrix, weight > 0 ? 1 : -1);
    if (factor.indefinite.length > 0) return undefined;
    this.noteRounding([{ weight, term }], factor.negativeShare);
    return formPart(term.vector, factor, Math.abs(weight));
  }

  private noteRounding(terms: readonly Weighted[], share: number): void {
    if (share <= REPORTED_SHARE || this.warnings.length >= 10) return;
    const warning = warnNearlyConvex(terms, share, this.builder.owner.span);
    if (!this.warnings.some(({ line, column }) => line === warning.line && column === warning.column))
      this.warnings.push(warning);
  }
}

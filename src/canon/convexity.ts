import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/span.js";
import { add, combine, constant, isConstant, isLinear, scale, shift, valueAt, ZERO } from "../ir/affine.js";
import { ANY_SIGN, awayFromZero, type Monotonicity } from "../ir/atom.js";
import type { Affine, AtomTerm, Model, Row, Term } from "../ir/model.js";
import { QUOTIENT, RATIO } from "../ir/values/division.js";
import { forEachEntry } from "../linalg/algebra.js";
import { Bounds } from "./bounds.js";
import type { ProgramBuilder } from "./builder.js";
import {
  failCurvature, failIndefinite, failNeedsSign, failNonlinearProduct, failNotMonotone, failRefused, warnNearlyConvex, type Reason,
} from "./messages.js";
import { takeApart, type Parted } from "./parted.js";
import { Eliminator, type Squares } from "./quadratic/completion.js";
import { detect, isConvex, type Detection, type SortedTerms, type SourcedPart } from "./quadratic/detect.js";
import { argumentsOf, hasLinearArguments, type QuadraticTerm, type Weighted } from "./quadratic/expand.js";
import { joinTriangles, REPORTED_SHARE, type Factorizer } from "./quadratic/factor.js";
import { formPart, squaresPart } from "./quadratic/parts.js";
import { anchoredNorm, expandedRoot, rootOf, type Norm } from "./quadratic/roots.js";

export interface LoweringOptions {
  readonly factorizer: Factorizer;
  /** Whether to complete squares where the rule of thumb would not, and not where it would. */
  readonly completesOtherwise?: boolean;
  /** A point at which the negative curvature that factors leave out is put back, as its tangent. */
  readonly anchor?: Float64Array;
  /** Whether a quadratic objective becomes a cone too, for a format that has no P. */
  readonly hasLinearObjective?: boolean;
  /** The model whose bounds give signs, if this one is a part of it. */
  readonly whole?: Model;
}

/** Completing a square whose centre is this much further out than the constant suggests would cancel badly. */
const FAR_CENTRE = 1e4;
const HALF = constant(0.5);
const NONE: readonly Affine[] = [];

/**
 * Replaces nonlinear terms by stand-ins that cones tie to them, under the rules of disciplined convex programming.
 * The quadratic terms of one sum are judged together, by their numbers.
 */
export class Convexity {
  readonly bounds: Bounds;
  readonly factorizer: Factorizer;
  readonly eliminator: Eliminator = new Eliminator();
  readonly warnings: Diagnostic[] = [];
  /** The bounds that have been needed to show convexity since this was last emptied. */
  reliedOn: Row[] = [];
  /** Whether some quadratic was convex only up to rounding, and whether some square could have been completed otherwise. */
  isRepaired: boolean = false;
  hasChoice: boolean = false;
  /** What each term was lowered to, so that a `let` is lowered once however often it is used. */
  private readonly lowered: Map<Term, { readonly value: unknown; readonly reliedOn: readonly Row[] }> = new Map();
  private readonly roots: Convexity["lowered"] = new Map();

  constructor(private readonly model: Model, private readonly builder: ProgramBuilder, private readonly options: LoweringOptions) {
    const factorizer = (this.factorizer = options.factorizer);
    this.bounds = new Bounds(options.whole ?? model, {
      isSemidefinite: (term) => (term.kind === "form" ? factorizer.factor(term.matrix, 1).indefinite.length === 0 : term.left === term.right),
      isNeverNegative: (form) => this.isNeverNegative(form),
    });
  }

  /** Whether it is a quadratic that is never negative. */
  isNeverNegative(form: Affine): boolean {
    return this.plainRoot(form) !== undefined;
  }

  private plainRoot(form: Affine): readonly Affine[] | undefined {
    const { quadratics, atoms, linear } = this.part(form);
    return quadratics.length > 0 && atoms.length === 0 ? expandedRoot(quadratics, linear, this.factorizer, this.eliminator) : undefined;
  }

  part(form: Affine): Parted {
    return takeApart(form, this.model.terms);
  }

  /** A linear form that can take any value at or above a convex one. */
  above(form: Affine, reason: Reason): Affine {
    if (isLinear(form)) return form;
    const parted = this.part(form);
    const linear = this.withoutAtoms(parted, reason);
    if (parted.quadratics.length === 0) return linear;
    const { rows, rest } = this.squares(this.convex(this.sort(parted.quadratics), reason), linear);
    if (rows.length === 0) return rest;
    const bound = this.builder.variable();
    this.builder.rotated(bound, HALF, rows);
    return combine([rest, bound]);
  }

  /** The linear part, with a stand-in for each atom. */
  withoutAtoms({ atoms, linear }: Omit<Parted, "quadratics">, reason: Reason): Affine {
    if (atoms.length === 0) return linear;
    const standIns = atoms.map(({ weight, term }) => {
      if (weight > 0 && term.atom.isSquareRoot) {
        return this.once(this.roots, term, () => this.rootStandIn(term)) ?? failCurvature(term, reason);
      }
      // Lowering it first lets a fault further inside be the one that is reported.
      const standIn = this.standIn(term);
      return weight > 0 === (term.atom.curvature === "convex") ? standIn : failCurvature(term, reason);
    });
    return combine([linear, ...standIns], [1, ...atoms.map(({ weight }) => weight)]);
  }

  /** The term as a norm, if it is a Euclidean one, or the root of a convex quadratic that is never negative. */
  asNorm(term: AtomTerm): Norm | undefined {
    if (term.atom.isEuclideanNorm) return { body: this.lowerArguments(term), tangent: ZERO };
    if (!term.atom.isSquareRoot) return undefined;
    const { quadratics, atoms, linear } = this.part(term.args[0]);
    if (quadratics.length === 0 || atoms.length > 0) return undefined;
    const detection = this.convex(this.sort(quadratics), { kind: "argument", of: "sqrt", span: term.span });
    const completion = this.eliminator.complete(this.triangle(detection), [detection.linear, linear]);
    const body = rootOf(completion) ?? expandedRoot(quadratics, linear, this.factorizer, this.eliminator);
    return body && anchoredNorm(body, this.excessOf(detection), this.options.anchor);
  }

  private rootStandIn(term: AtomTerm): Affine | undefined {
    const norm = this.asNorm(term);
    if (!norm) return undefined;
    const bound = this.builder.variable();
    this.builder.secondOrder(bound, norm.body);
    return add(bound, norm.tangent);
  }

  sort(quadratics: readonly Weighted[]): SortedTerms {
    const convex: SourcedPart[] = [];
    const mixed: Weighted[] = [];
    for (const source of quadratics) {
      const isPlain = hasLinearArguments(source.term);
      const term = isPlain ? source.term : this.once(this.lowered, source.term, () => this.onStandIns(source.term));
      const part = this.convexPart(source.weight, term);
      if (part) convex.push({ triangle: part.triangle, form: part.form, excess: part.excess, source: isPlain ? source : undefined });
      else if (isPlain) mixed.push(source);
      else failNonlinearProduct(source.term.span, true);
    }
    return { convex, mixed };
  }

  detect(sorted: SortedTerms): Detection {
    const detection = detect(sorted, this.options.factorizer, this.builder, this.builder.owner.span);
    if (detection.expanded && isConvex(detection)) this.noteRounding(detection.expanded.terms, detection.expanded.factor.negativeShare);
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
    return combine([linear, ...excess.map((row, k) => shift(row, -values[k] / 2))], [1, ...values.map((value) => -2 * value)]);
  }

  /** A convex quadratic plus a linear form as Σ rows² + rest, with the square completed unless that cancels badly. */
  squares(detection: Detection, linear: Affine): Squares & { readonly constantSize: number } {
    const triangle = this.triangle(detection);
    const parts = [this.linearOf(detection), linear];
    const completion = this.eliminator.complete(triangle, parts);
    if (completion.shiftSquared === 0) return completion;
    const rest = combine(parts);
    const isGood = completion.shiftSquared <= FAR_CENTRE * Math.abs(rest.constant) || (rest.constant === 0 && isConstant(completion.rest));
    this.hasChoice = true;
    return isGood === !this.options.completesOtherwise ? completion : { ...triangle, rest, constantSize: 0 };
  }

  private excessOf({ parts }: Detection): readonly Affine[] {
    if (parts.every(({ excess }) => excess.length === 0)) return NONE;
    this.isRepaired = true;
    return parts.flatMap((part) => part.excess).filter(({ columns }) => columns.every((column) => column < this.model.size));
  }

  private triangle({ parts }: Detection): ReturnType<typeof joinTriangles> {
    return joinTriangles(parts.map((part) => part.triangle()));
  }

  private convexPart(weight: number, term: QuadraticTerm): SourcedPart | undefined {
    if (term.kind === "product") return term.left === term.right && weight > 0 ? squaresPart(term.left, weight) : undefined;
    const factor = this.options.factorizer.factor(term.matrix, weight > 0 ? 1 : -1);
    if (factor.indefinite.length > 0) return undefined;
    this.noteRounding([{ weight, term }], factor.negativeShare);
    return formPart(term.vector, factor, Math.abs(weight));
  }

  private noteRounding(terms: readonly Weighted[], share: number): void {
    if (share <= REPORTED_SHARE || this.warnings.length >= 10) return;
    const warning = warnNearlyConvex(terms, share, this.builder.owner.span);
    if (!this.warnings.some(({ line, column }) => line === warning.line && column === warning.column)) this.warnings.push(warning);
  }

  /** A square rises with the size of its argument, and a form with no negative entry does so where its arguments share a sign. */
  private onStandIns(term: QuadraticTerm): QuadraticTerm {
    if (term.kind === "product" && term.left !== term.right) failNonlinearProduct(term.span, false);
    const args = argumentsOf(term);
    const signs = args.map((arg) => (term.kind === "product" && isLinear(arg) ? { ...ANY_SIGN, proof: [] } : this.bounds.signOf(arg)));
    if (term.kind === "form") {
      forEachEntry(term.matrix, (i, j, value) => {
        if (i !== j && !(value > 0 && signs[i].nonnegative && signs[j].nonnegative)) failNotMonotone("a quadratic form", term.span);
      });
    }
    for (const { proof } of signs) for (const row of proof) this.reliedOn.push(row);
    const lowered = args.map((arg, k) => (isLinear(arg) ? arg : this.lowerArgument(arg, awayFromZero(k, signs), 1, "a square", term.span)));
    return term.kind === "form" ? { ...term, vector: lowered } : { ...term, left: lowered, right: lowered };
  }

  private standIn(term: AtomTerm): Affine {
    if (term.atom.refusal) return this.once(this.lowered, term, () => this.standIn(this.asQuotient(term) ?? failRefused(term)));
    return this.once(this.lowered, term, () => term.atom.lower(this.lowerArguments(term), this.builder));
  }

  /** A ratio whose dividend is a quadratic that is never negative, as in x'Qx/t. */
  private asQuotient(term: AtomTerm): AtomTerm | undefined {
    const root = term.atom === RATIO ? this.plainRoot(term.args[1]) : undefined;
    return root && { ...term, atom: QUOTIENT, args: [term.args[0], ...root] };
  }

  private once<Value>(cache: Convexity["lowered"], term: Term, lower: () => Value): Value {
    const known = cache.get(term);
    if (known) {
      for (const row of known.reliedOn) this.reliedOn.push(row);
      return known.value as Value;
    }
    const before = this.reliedOn.length;
    const value = lower();
    const reliedOn = this.reliedOn.slice(before);
    cache.set(term, { value, reliedOn: reliedOn.length > 1 ? [...new Set(reliedOn)] : reliedOn });
    return value;
  }

  private lowerArguments(term: AtomTerm): readonly Affine[] {
    const { atom, args, span } = term;
    args.forEach((arg, k) => atom.assumesNonnegative?.(k) && this.requireNonnegative(term, arg));
    if (args.every(isLinear)) return args;
    const unsigned = args.map(() => ANY_SIGN);
    let signs: ReturnType<Bounds["signOf"]>[] | undefined;
    return args.map((arg, k) => {
      if (isLinear(arg)) return arg;
      let monotonicity = atom.monotonicity(k, unsigned);
      if (monotonicity === "neither") {
        signs ??= args.map((each) => this.bounds.signOf(each));
        monotonicity = atom.monotonicity(k, signs);
        for (const row of signs[k].proof) this.reliedOn.push(row);
      }
      const direction = atom.curvature === "convex" ? 1 : -1;
      // A stand-in above the argument would satisfy the domain even where the argument itself is negative.
      if (atom.needsNonnegative?.(k) && monotonicity === (direction === 1 ? "increasing" : "decreasing")) this.requireNonnegative(term, arg);
      return this.lowerArgument(arg, monotonicity, direction, atom.name, span);
    });
  }

  private requireNonnegative(term: AtomTerm, arg: Affine): void {
    const proof = this.bounds.proveNonnegative(arg) ?? failNeedsSign(this.model, term, arg, this.bounds.signOf(arg).nonpositive);
    for (const row of proof) this.reliedOn.push(row);
  }

  private lowerArgument(arg: Affine, monotonicity: Monotonicity, curvature: 1 | -1, name: string, span: Span): Affine {
    const reason: Reason = { kind: "argument", of: name, span };
    if (monotonicity === "neither") {
      for (const { term } of this.part(arg).atoms) if (!term.atom.isSquareRoot) this.standIn(term);
      failNotMonotone(name, span);
    }
    const direction = monotonicity === "increasing" ? curvature : -curvature;
    return scale(this.above(scale(arg, direction), reason), direction);
  }
}

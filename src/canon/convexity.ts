import type { Span } from "../diagnostics/span.js";
import { add, combine, constant, isLinear, scale, ZERO } from "../ir/affine.js";
import { ANY_SIGN, awayFromZero, type Monotonicity } from "../ir/atom.js";
import { formsOfTerm } from "../ir/forms.js";
import type { Affine, AtomTerm, Model, Row, Term } from "../ir/model.js";
import { QUOTIENT, RATIO } from "../ir/values/division.js";
import { forEachEntry } from "../linalg/algebra.js";
import { Bounds } from "./bounds.js";
import type { ProgramBuilder } from "./builder.js";
import {
  failCurvature,
  failNeedsSign,
  failNonlinearProduct,
  failNotMonotone,
  failRefused,
  type Reason,
} from "./messages.js";
import { decompose, type Decomposition } from "./decomposition.js";
import type { SortedTerms, SourcedPart } from "./quadratic/detect.js";
import { hasLinearArguments, type QuadraticTerm, type Weighted } from "./quadratic/expand.js";
import { fewestRows } from "./quadratic/least-squares.js";
import type { Norm } from "./quadratic/roots.js";
import { QuadraticAnalysis, type QuadraticOptions } from "./quadratic/analysis.js";

export interface LoweringOptions extends QuadraticOptions {
  /** Whether a quadratic objective becomes a cone too, for a format that has no P. */
  readonly hasLinearObjective?: boolean;
  /** The model whose bounds give signs, if this one is a part of it. */
  readonly whole?: Model;
}

const HALF = constant(0.5);

/**
 * Replaces nonlinear terms by stand-ins that cones tie to them, under the rules of disciplined convex programming.
 * The quadratic terms of one sum are judged together, by their numbers.
 */
export class Convexity {
  readonly bounds: Bounds;
  readonly quadratics: QuadraticAnalysis;
  /** The bounds that have been needed to show convexity since this was last emptied. */
  reliedOn: Row[] = [];
  /** What each term was lowered to, so that a `let` is lowered once however often it is used. */
  private readonly lowered: Map<Term, { readonly value: unknown; readonly reliedOn: readonly Row[] }> = new Map();
  private readonly roots: Convexity["lowered"] = new Map();

  constructor(
    private readonly model: Model,
    private readonly builder: ProgramBuilder,
    options: LoweringOptions,
  ) {
    this.quadratics = new QuadraticAnalysis(model, builder, options);
    this.bounds = new Bounds(options.whole ?? model, this.quadratics);
  }

  part(form: Affine): Decomposition {
    return decompose(form, this.model.terms);
  }

  /** A linear form that can take any value at or above a convex one. */
  above(form: Affine, reason: Reason): Affine {
    if (isLinear(form)) return form;
    const pieces = this.part(form);
    const linear = this.withoutAtoms(pieces, reason);
    if (pieces.quadratics.length === 0) return linear;
    const { rows, rest } = this.quadratics.squares(
      this.quadratics.convex(this.sort(pieces.quadratics), reason),
      linear,
    );
    if (rows.length === 0) return rest;
    const bound = this.builder.variable();
    this.builder.rotated(bound, HALF, rows);
    return combine([rest, bound]);
  }

  /** The linear part, with a stand-in for each atom. */
  withoutAtoms({ atoms, linear }: Omit<Decomposition, "quadratics">, reason: Reason): Affine {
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
    const pieces = this.part(term.args[0]);
    if (pieces.quadratics.length === 0 || pieces.atoms.length > 0) return undefined;
    const detection = this.quadratics.convex(this.sort(pieces.quadratics), {
      kind: "argument",
      of: "sqrt",
      span: term.span,
    });
    return this.quadratics.norm(detection, pieces);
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
      const term = isPlain ? source.term : this.once(this.lowered, source.term, () => this.onStandIns(source));
      const part = this.quadratics.convexPart(source.weight, term);
      if (part)
        convex.push({
          triangle: part.triangle,
          form: part.form,
          excess: part.excess,
          source: isPlain ? source : undefined,
        });
      else if (isPlain) mixed.push(source);
      else failNonlinearProduct(source.term.span, true);
    }
    return { convex, mixed };
  }

  /** A square rises with the size of its argument, and a form with no negative entry does so where its arguments share a sign. */
  private onStandIns({ weight, term }: Weighted): QuadraticTerm {
    if (term.kind === "product" && term.left !== term.right) failNonlinearProduct(term.span, false);
    const args = formsOfTerm(term);
    const signs = args.map((arg) =>
      term.kind === "product" && isLinear(arg) ? { ...ANY_SIGN, proof: [] } : this.bounds.signOf(arg),
    );
    if (term.kind === "form") {
      forEachEntry(term.matrix, (i, j, value) => {
        if (i !== j && !(weight * value > 0 && signs[i].nonnegative && signs[j].nonnegative))
          failNotMonotone("a quadratic form", term.span);
      });
    }
    for (const { proof } of signs) for (const row of proof) this.reliedOn.push(row);
    const lowered = args.map((arg, k) =>
      isLinear(arg) ? arg : this.lowerArgument(arg, awayFromZero(k, signs), 1, "a square", term.span),
    );
    return term.kind === "form" ? { ...term, vector: lowered } : { ...term, left: lowered, right: lowered };
  }

  private standIn(term: AtomTerm): Affine {
    if (term.atom.refusal)
      return this.once(this.lowered, term, () => this.standIn(this.asQuotient(term) ?? failRefused(term)));
    return this.once(this.lowered, term, () => term.atom.lower(this.lowerArguments(term), this.builder));
  }

  /** A ratio whose dividend is a quadratic that is never negative, as in x'Qx/t. */
  private asQuotient(term: AtomTerm): AtomTerm | undefined {
    const root = term.atom === RATIO ? this.quadratics.plainRoot(term.args[1]) : undefined;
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
    if (args.every(isLinear)) return atom.isEuclideanNorm ? fewestRows(args) : args;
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
      if (atom.needsNonnegative?.(k) && monotonicity === (direction === 1 ? "increasing" : "decreasing"))
        this.requireNonnegative(term, arg);
      return this.lowerArgument(arg, monotonicity, direction, atom.name, span);
    });
  }

  private requireNonnegative(term: AtomTerm, arg: Affine): void {
    const proof =
      this.bounds.proveNonnegative(arg) ?? failNeedsSign(this.model, term, arg, this.bounds.signOf(arg).nonpositive);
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

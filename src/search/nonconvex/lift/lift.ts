import { decompose } from "../../../canon/decomposition.js";
import { hasLinearArguments, type QuadraticTerm, type Weighted } from "../../../canon/quadratic/expand.js";
import { fail } from "../../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../../diagnostics/span.js";
import { add, column, combine, isLinear, scale, subtract, ZERO } from "../../../ir/affine.js";
import type { Affine, AtomTerm, Membership, Model, Row, Term } from "../../../ir/model.js";
import type { Box } from "../../box.js";
import { QuadraticBuilder, type Factored, type Side } from "./builder.js";
import { liftFunction, type Lifter } from "./functions.js";
import { Ranges, signOf } from "./ranges.js";
import { repeatedTerms } from "./repeats.js";
import { asSumOfSquares } from "./squares.js";
import { tieOf } from "./two-values.js";

/** A model as quadratic rows and convex cones. Its own variables come first, and the objective is minimized. */
export interface Lifted extends Pick<QuadraticBuilder, "variables" | "rows" | "cones"> {
  readonly size: number;
  readonly isInteger: Uint8Array;
  readonly objective: Factored;
  readonly objectiveSpan: Span;
  /** The place among the cones of each cone constraint of the model. */
  readonly memberships: ReadonlyMap<Membership, number>;
  /** Rows that the exact values of the stand-ins keep. They help to bound them, and are not part of the model. */
  readonly ranges: readonly { readonly form: Affine; readonly lower: number; readonly upper: number }[];
  /** Forms that are 0: each ties a variable that a quadratic equality leaves two values to a binary one. */
  readonly ties: readonly Affine[];
  /** The functions that were on their wrong side, and what became of them. */
  readonly notes: readonly { readonly span: Span; readonly how: string }[];
}

const HIGHEST_SHARED_POWER = 16;

function declaredBox({ size, constraints }: Model): Box {
  const box = { lower: new Float64Array(size).fill(-Infinity), upper: new Float64Array(size).fill(Infinity) };
  for (const constraint of constraints) {
    for (const { body, lower, upper } of constraint.kind === "comparison" ? constraint.rows : []) {
      if (body.columns.length !== 1 || !isLinear(body)) continue;
      const [j, ends] = [body.columns[0], [lower, upper].map((end) => (end - body.constant) / body.weights[0])];
      box.lower[j] = Math.max(box.lower[j], Math.min(...ends));
      box.upper[j] = Math.min(box.upper[j], Math.max(...ends));
    }
  }
  return box;
}

/** Each function that stands on its convex side keeps its cones. Everything else is tied to new variables by quadratics. */
class Lifting implements Lifter {
  readonly builder: QuadraticBuilder;
  readonly ranges: Lifted["ranges"][number][] = [];
  readonly notes: Lifted["notes"][number][] = [];
  private readonly known: Ranges;
  private readonly repeated: ReadonlyMap<Term, QuadraticTerm>;
  private readonly standIns: Map<Term | Affine, Map<Side, Affine>> = new Map();

  constructor(private readonly model: Model) {
    this.builder = new QuadraticBuilder(model.size);
    this.known = new Ranges(model, declaredBox(model));
    this.repeated = repeatedTerms(model);
  }

  addRow(row: Row, span: Span): void {
    const { body, lower, upper } = row;
    if (lower === -Infinity && upper === Infinity) return;
    this.builder.span = span;
    const squares =
      body.columns.length === 1 && !isLinear(body) && this.squaresUnder(this.model.terms[~body.columns[0]]);
    if (!squares) {
      const side = lower === -Infinity ? 1 : upper === Infinity ? -1 : 0;
      this.builder.rows.push({ body: this.quadratic(body, side), lower, upper, span, source: { row } });
      return;
    }
    // A norm against numbers is a quadratic against their squares.
    const ends = [lower, upper].map((end) => (end - body.constant) / body.weights[0]);
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    this.builder.rows.push({
      body: squares,
      lower: low > 0 || low === high ? low * Math.abs(low) : -Infinity,
      upper: high * Math.abs(high),
      span,
      source: { row, rootWeight: body.weights[0] },
    });
  }

  quadratic(form: Affine, side: Side): Factored {
    if (isLinear(form)) return { terms: [], linear: form };
    const { quadratics, atoms, linear } = decompose(form, this.model.terms);
    const sideOf = (weight: number): Side => (side * Math.sign(weight) + 0) as Side;
    const [parts, weights, terms] = [[linear], [1], [] as Weighted[]];
    for (const { weight, term } of atoms) {
      parts.push(this.standIn(term, sideOf(weight)));
      weights.push(weight);
    }
    for (const { weight, term } of quadratics) {
      const first = this.repeated.get(term);
      if (!first) terms.push({ weight, term: this.onStandIns(term, sideOf(weight)) });
      else void (parts.push(this.named(first)), weights.push(weight));
    }
    return { terms, linear: combine(parts, weights) };
  }

  private named(term: QuadraticTerm): Affine {
    return this.once(term, 0, () =>
      this.within(term.span, () => {
        const own = column(~this.model.terms.indexOf(term));
        const t = this.builder.variable({ value: (at) => at.value(own) });
        this.builder.require(0, scale(t, -1), { weight: 1, term });
        return t;
      }),
    );
  }

  exactly(form: Affine): Affine {
    return this.linear(form, 0);
  }

  private linear(form: Affine, side: Side): Affine {
    if (isLinear(form)) return form;
    return this.once(form, side, () => {
      const { terms, linear } = this.quadratic(form, side);
      if (terms.length === 0) return linear;
      const [{ weight, term }] = terms;
      if (terms.length === 1 && term.kind === "product" && term.left.length === 1)
        return add(
          linear,
          this.within(term.span, () => this.builder.product(term.left[0], term.right[0])),
          weight,
        );
      const t = this.builder.variable({ value: (at) => at.value(form) });
      this.builder.require(-side as Side, subtract(linear, t), ...terms);
      return t;
    });
  }

  /** An exact stand-in serves for either side. */
  private once(key: Term | Affine, side: Side, make: () => Affine): Affine {
    const made = this.standIns.get(key) ?? new Map<Side, Affine>();
    this.standIns.set(key, made);
    if (!made.has(0) && !made.has(side)) made.set(side, make());
    return made.get(0) ?? (made.get(side) as Affine);
  }

  private within<Value>(span: Span, make: () => Value): Value {
    const outer = this.builder.span;
    this.builder.span = span;
    const value = make();
    this.builder.span = outer;
    return value;
  }

  /** A product rises with one factor where the other is positive, so the factor needs a stand-in on one side only. */
  private onStandIns(term: QuadraticTerm, side: Side): QuadraticTerm {
    if (hasLinearArguments(term)) return term;
    if (term.kind === "form") return { ...term, vector: term.vector.map((entry) => this.exactly(entry)) };
    const direction = (form: Affine): number => {
      const { nonnegative, nonpositive } = signOf(this.known.of(form));
      return nonnegative ? 1 : nonpositive ? -1 : 0;
    };
    const factor = (own: Affine, other: Affine): Affine => {
      if (isLinear(own)) return own;
      const ownSide = (isLinear(other) || direction(own) !== 0 ? side * direction(other) + 0 : 0) as Side;
      const standIn = this.linear(own, ownSide);
      if (ownSide * direction(own) < 0) this.builder.nonnegative(scale(standIn, direction(own)));
      return standIn;
    };
    const left = term.left.map((entry, k) => factor(entry, term.right[k]));
    return {
      ...term,
      left,
      right: term.left === term.right ? left : term.right.map((entry, k) => factor(entry, term.left[k])),
    };
  }

  /** The quadratic under a Euclidean norm of linear forms, or under a root that is never negative. */
  private squaresUnder(term: Term): Factored | undefined {
    if (term.kind !== "atom") return undefined;
    if (term.atom.isEuclideanNorm && term.args.every(isLinear))
      return { terms: [this.within(term.span, () => this.builder.term(term.args))], linear: ZERO };
    return this.normBody(term) && this.quadratic(term.args[0], 0);
  }

  private normBody({ atom, args, span }: AtomTerm): Affine[] | undefined {
    if (!atom.isSquareRoot) return undefined;
    const { quadratics, atoms, linear } = decompose(args[0], this.model.terms);
    const isQuadratic = atoms.length === 0 && quadratics.every(({ term }) => hasLinearArguments(term));
    return isQuadratic ? asSumOfSquares({ terms: quadratics, linear }, span) : undefined;
  }

  private standIn(term: AtomTerm, side: Side): Affine {
    return this.once(term, side, () =>
      this.within(term.span, () => {
        const form = this.byCones(term, side) ?? this.byQuadratics(term, side);
        const [lower, upper] = this.known.ofTerm(term);
        if (lower > -Infinity || upper < Infinity) this.ranges.push({ form, lower, upper });
        return form;
      }),
    );
  }

  private byCones(term: AtomTerm, side: Side): Affine | undefined {
    const { atom, args } = term;
    const body = side > 0 && this.normBody(term);
    if (body) {
      const t = this.builder.variable({ value: (at) => Math.sqrt(Math.max(0, at.value(args[0]))) });
      this.builder.secondOrder(t, body);
      return t;
    }
    if (atom.refusal || side !== (atom.curvature === "convex" ? 1 : -1)) return undefined;
    // The powers of one variable bound each other only if they share their products.
    if (
      Number.isInteger(atom.exponent) &&
      (atom.exponent as number) > 0 &&
      (atom.exponent as number) <= HIGHEST_SHARED_POWER &&
      isLinear(args[0])
    )
      return undefined;
    const signs = args.map((arg) => signOf(this.known.of(arg)));
    if (signs.some((sign, k) => atom.assumesNonnegative?.(k) && !sign.nonnegative)) return undefined;
    const lifted = args.map((arg, k) => {
      const own = (side * { increasing: 1, decreasing: -1, neither: 0 }[atom.monotonicity(k, signs)] + 0) as Side;
      // A stand-in above an argument would be in the domain even where the argument is not.
      return this.linear(arg, own > 0 && atom.needsNonnegative?.(k) && !signs[k].nonnegative ? 0 : own);
    });
    return atom.lower(lifted, this.builder);
  }

  private byQuadratics(term: AtomTerm, side: Side): Affine {
    const { atom, span } = term;
    const lifting = liftFunction(term, side, this);
    if (lifting) {
      this.notes.push({ span, how: lifting.how });
      return lifting.standIn;
    }
    const fault =
      atom.refusal?.cause ??
      `is ${atom.curvature}, but ${side === 0 ? "must be matched exactly" : "stands on its wrong side"}, and no quadratic describes ${atom.name}`;
    const hint =
      "a nonconvex model may have products, ratios, powers in tenths or coarser, abs, max, min, pos and norms anywhere; other functions only where they are convex";
    return fail("not-quadratic", span, `${excerpt(span)} ${fault}`, hint);
  }
}

/** Throws a `ModelError` if a function is neither convex where it stands nor described by quadratics. */
export function lift(model: Model, integers: readonly number[] = [], findsTies: boolean = true): Lifted {
  const lifting = new Lifting(model);
  const { builder, ranges, notes } = lifting;
  const { sense, value = ZERO, span = builder.span } = model.objective ?? {};
  builder.span = span;
  const objective = lifting.quadratic(scale(value, sense === "maximize" ? -1 : 1), 1);
  const memberships = new Map<Membership, number>();
  for (const constraint of model.constraints) {
    if (constraint.kind === "comparison") {
      for (const row of constraint.rows) lifting.addRow(row, constraint.span);
      continue;
    }
    builder.span = constraint.span;
    const members = constraint.members.map((member) => lifting.exactly(member));
    memberships.set(constraint, builder.cones.push({ cone: constraint.cone, members }) - 1);
  }
  const { variables, rows, cones } = builder;
  const whole = new Set(integers);
  const ties = findsTies ? rows.flatMap((row) => tieOf(row, builder, whole) ?? []) : [];
  const size = model.size + variables.length;
  const isInteger = new Uint8Array(size).map((_, j) => +(variables[j - model.size]?.isBinary ?? false));
  for (const j of integers) isInteger[j] = 1;
  return { size, isInteger, variables, objective, objectiveSpan: span, rows, cones, memberships, ranges, ties, notes };
}

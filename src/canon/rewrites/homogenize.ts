import { excerpt, type Span } from "../../diagnostics/span.js";
import { column, combine, isLinear, linearPart, scale, shift } from "../../ir/affine.js";
import { QUAD_OVER_LIN } from "../../ir/functions/quad_over_lin.js";
import { SQRT } from "../../ir/functions/sqrt.js";
import type { Affine, Model, Term } from "../../ir/model.js";
import { diagonalOf } from "../../linalg/algebra.js";
import { expand, hasLinearArguments, type Weighted } from "../quadratic/expand.js";
import { homogeneous, perspectiveOf } from "./perspective.js";
import type { RatioProblem } from "./ratio.js";
import { evaluateAt, objectiveRows, replaceRows, sidesOf, withExtraVariable, type Rewrite } from "./rewrite.js";
import { Terms } from "./terms.js";

/** 1 if the term is convex, −1 if it is concave, and 0 if it is no square and no form. The lowering tests it. */
function bendOf({ term, weight }: Weighted): number {
  if (term.kind === "product") return term.left === term.right ? Math.sign(weight) : 0;
  return Math.sign(weight * diagonalOf(term.matrix).reduce((sum, entry) => sum + entry, 0));
}

/** Takes each form f(x) to its perspective t·f(y/t), with y in the columns of x. */
class Perspectives {
  readonly terms: Terms;
  private readonly done: Map<Term, Affine> = new Map();

  constructor(
    written: readonly Term[],
    private readonly t: Affine,
  ) {
    this.terms = new Terms(written);
  }

  readonly form = (form: Affine): Affine => {
    if (isLinear(form)) return homogeneous(form, this.t);
    const { quadratics, linear, atoms } = this.split(form);
    const parts = [homogeneous(linear, this.t), ...atoms.map(({ term, weight }) => scale(this.atom(term), weight))];
    if (quadratics.length === 0) return combine(parts);
    // A convex quadratic is ‖u‖², whose perspective is ‖u‖²/t.
    const [bend, { span }] = [bendOf(quadratics[0]), quadratics[0].term];
    const norm = this.terms.atom(SQRT, [scale(this.quadratic(quadratics), bend)], span);
    return combine([...parts, scale(this.terms.atom(QUAD_OVER_LIN, [this.t, norm], span), bend)]);
  };

  /** Quadratic terms that do not all bend one way are multiplied out into one that does. */
  private split(form: Affine): { quadratics: Weighted[]; linear: Affine; atoms: { term: Term; weight: number }[] } {
    const summands = this.terms.summands(form);
    const atoms = summands.filter(({ term }) => term.kind === "atom");
    const quadratics = summands.flatMap(({ term, weight }) => (term.kind === "atom" ? [] : [{ term, weight }]));
    const bend = quadratics.length > 0 ? bendOf(quadratics[0]) : 1;
    const isUniform = bend !== 0 && quadratics.every((each) => bendOf(each) === bend);
    if (isUniform || !quadratics.every(({ term }) => hasLinearArguments(term)))
      return { quadratics, linear: linearPart(form), atoms };
    const { span } = quadratics[0].term;
    const { columns, matrix, linear } = expand(quadratics, span);
    const whole: Weighted = { weight: 1, term: { kind: "form", vector: columns.map(column), matrix, span } };
    return { quadratics: [whole], linear: combine([linear, linearPart(form)]), atoms };
  }

  /** t²·q(y/t) */
  private quadratic(quadratics: readonly Weighted[]): Affine {
    return combine(
      quadratics.map(({ term }) => this.terms.withArguments(term, this.form)),
      quadratics.map(({ weight }) => weight),
    );
  }

  private atom(term: Term): Affine {
    const known = this.done.get(term) ?? (term.kind === "atom" ? this.perspective(term) : this.t);
    this.done.set(term, known);
    return known;
  }

  private perspective({ atom, args, span }: Extract<Term, { kind: "atom" }>): Affine {
    const root = atom.isSquareRoot ? this.norm(args[0], span) : undefined;
    if (root) return root;
    const scaled = args.map(this.form);
    return atom.isEuclideanNorm
      ? this.terms.atom(atom, scaled, span)
      : this.terms.atom(perspectiveOf(atom), [this.t, ...scaled], span);
  }

  /** The root of a convex quadratic is a norm, and t·√q(y/t) is the root of t²·q(y/t). */
  private norm(form: Affine, span: Span): Affine | undefined {
    const { quadratics, linear, atoms } = this.split(form);
    if (atoms.length > 0 || quadratics.length === 0 || bendOf(quadratics[0]) < 0) return undefined;
    const rest =
      linear.columns.length === 0
        ? scale(this.terms.product(this.t, this.t, span), linear.constant)
        : this.terms.product(this.t, homogeneous(linear, this.t), span);
    return this.terms.atom(SQRT, [combine([this.quadratic(quadratics), rest])], span);
  }
}

export interface Homogenized extends Rewrite {
  /** The perspectives of the dividend and the divisor. */
  readonly dividend: Affine;
  readonly divisor: Affine;
}

/**
 * The change of Charnes and Cooper, as Schaible extended it: t = 1/D(x) and y = t·x. The ratio is then t·N(y/t), and
 * g(x) ≤ 0 is t·g(y/t) ≤ 0; perspectives curve as their functions do. The tie t·D(y/t) = 1 is loosened to the side on
 * which it is convex, and the objective pushes against it, given the sign that `Ratio` asks of the optimum. It is exact
 * where the solution has t > 0. A bound that rises by δ loosens its row by t·δ. `least` is a floor under t.
 */
export function homogenize({ model, ratios: [ratio] }: RatioProblem, least: number = 0): Homogenized {
  const { span } = model.objective as NonNullable<Model["objective"]>;
  const t = column(model.size);
  const perspectives = new Perspectives(model.terms, t);
  const rows = replaceRows(model, (row) =>
    sidesOf(row).map((side) => ({ ...side, form: perspectives.form(side.form) })),
  );
  const [dividend, divisor] = [ratio.dividend, ratio.divisor].map(perspectives.form);
  const tie = {
    form: scale(shift(divisor, -1), ratio.curvature === "concave" ? -1 : 1),
    isEquality: ratio.curvature === "affine",
  };
  const homogenized: Model = {
    ...withExtraVariable(model, "(t)", span),
    terms: perspectives.terms.list,
    objective: { sense: "maximize", value: dividend, span },
    constraints: [
      ...rows.constraints,
      objectiveRows([tie, { form: shift(scale(t, -1), least), isEquality: false }], span),
    ],
  };
  const says = `${excerpt(ratio.span)} is a ratio. All variables are multiplied by (t), which is 1 over its divisor, so that one convex solve gives its best value. Below, their names stand for these multiples.`;
  return {
    model: homogenized,
    dividend,
    divisor,
    notes: [{ span, says }],
    changes: "a homogenized ratio",
    back({ x: y, duals }) {
      const factor = y[model.size];
      const x = y.slice(0, model.size).map((entry) => entry / factor);
      return { x, duals: rows.dualsBack(duals, evaluateAt(model, x), factor) };
    },
  };
}

import type { Span } from "../../diagnostics/span.js";
import { add, column, combine, isLinear, ONE, scale, subtract, withConstant } from "../../ir/affine.js";
import { ANY_SIGN, type Atom, type ConeBuilder } from "../../ir/atom.js";
import { EXP } from "../../ir/functions/exp.js";
import { LOG } from "../../ir/functions/log.js";
import { REL_ENTROPY } from "../../ir/functions/rel_entropy.js";
import type { Affine, AtomTerm } from "../../ir/model.js";
import { largestSize } from "../../linalg/vector.js";
import { fractionOf } from "./fraction.js";
import { proportion } from "./terms.js";
import type { Workspace } from "./workspace.js";

/** A column past all others, which holds the constants of arguments while a cone form's own constants are scaled. */
const UNIT = 2 ** 30 - 1;
/** The limit at t = 0 is taken at this share of the largest argument. */
const VANISHING = 1e-100;

/** form(y/t)·t: the constant becomes a multiple of t. */
export function homogeneous(form: Affine, t: Affine): Affine {
  return form.constant === 0 ? form : add(withConstant(form, 0), t, form.constant);
}

function scalingBuilder(builder: ConeBuilder, t: Affine): [ConeBuilder, (form: Affine) => Affine] {
  const out = (form: Affine): Affine => {
    const { columns, weights, constant } = form;
    if (columns.at(-1) !== UNIT) return homogeneous(form, t);
    const rest = {
      columns: columns.slice(0, -1),
      weights: weights.slice(0, -1),
      constant: weights[weights.length - 1],
    };
    return constant === 0 ? rest : add(rest, t, constant);
  };
  const scaling: ConeBuilder = {
    variable: () => builder.variable(),
    zero: (value) => builder.zero(out(value)),
    nonnegative: (value) => builder.nonnegative(out(value)),
    cone: (cone, members) => builder.cone(cone, members.map(out)),
    secondOrder: (axis, body) => builder.secondOrder(out(axis), body.map(out)),
    rotated: (first, second, body) => builder.rotated(out(first), out(second), body.map(out)),
    exponential: (x, y, z) => builder.exponential(out(x), out(y), out(z)),
    power: (x, y, z, alpha) => builder.power(out(x), out(y), out(z), alpha),
  };
  return [scaling, out];
}

const perspectives: WeakMap<Atom, Atom> = new WeakMap();

/**
 * t·f(u/t) for t ≥ 0, with t as the first argument. It curves as f does, and its cone form is that of f with each
 * constant multiplied by t, since a cone is its own multiple. The caller shows t ≥ 0, and what f assumes.
 */
export function perspectiveOf(atom: Atom): Atom {
  const perspective: Atom = perspectives.get(atom) ?? {
    name: `the perspective of ${atom.name}`,
    curvature: atom.curvature,
    takesMatrix: atom.takesMatrix,
    sign: (args) => (atom.assumesNonnegative ? ANY_SIGN : atom.sign(args.slice(1))),
    monotonicity: (index, args) => (index === 0 ? "neither" : atom.monotonicity(index - 1, args.slice(1))),
    needsNonnegative: (index) => index === 0 || (atom.needsNonnegative?.(index - 1) ?? false),
    assumesNonnegative: (index) => index > 0 && (atom.assumesNonnegative?.(index - 1) ?? false),
    value([given, ...args]) {
      const t = given || VANISHING * largestSize(args);
      return t === 0 ? 0 : t * atom.value(args.map((arg) => arg / t));
    },
    lower([t, ...args], builder) {
      const [scaling, out] = scalingBuilder(builder, t);
      return out(
        atom.lower(
          args.map((arg) => homogeneous(arg, column(UNIT))),
          scaling,
        ),
      );
    },
  };
  perspectives.set(atom, perspective);
  return perspective;
}

/**
 * a·log b is a log a − a log(a/b). Alone, that curves both ways and is refused. It passes only where the a log a
 * cancels or is outweighed, as in x log x − x log y, and then the text has a log a too, and so implies a ≥ 0.
 */
function timesLogarithm(a: Affine, b: Affine, span: Span, { terms }: Workspace): Affine {
  const own = terms.atom(REL_ENTROPY, [a, ONE], span);
  const k = proportion(b, a) ?? 0;
  return k > 0 ? add(own, a, Math.log(k)) : subtract(own, terms.atom(REL_ENTROPY, [a, b], span));
}

/** a·f(u₁/a + c₁, …) as the perspective of f, where a ≥ 0. */
function timesFunction(a: Affine, { atom, args }: AtomTerm, span: Span, work: Workspace): Affine | undefined {
  if (atom.refusal) return undefined;
  if (args.every(isLinear)) {
    // x·exp(x) is x·exp(x²/x).
    const isOwn = atom === EXP && work.signOf(a) === 1;
    return isOwn ? work.terms.atom(perspectiveOf(EXP), [a, work.terms.product(a, args[0], span)], span) : undefined;
  }
  const scaled: Affine[] = [];
  for (const arg of args) {
    const fraction =
      arg.columns.length === 0 ? { dividend: scale(a, arg.constant), divisor: a } : fractionOf(arg, work);
    const k = fraction && proportion(a, fraction.divisor);
    if (!fraction || k === undefined) return undefined;
    scaled.push(scale(fraction.dividend, k));
  }
  return work.signOf(a) === 1 ? work.terms.atom(perspectiveOf(atom), [a, ...scaled], span) : undefined;
}

/**
 * factor·term, for a linear factor, as a perspective: x log x, x log(x/y), y exp(x/y). `sum` is the sum that the term
 * stands in, whose logarithms tell which way up the factor is.
 */
export function asPerspective(
  factor: Affine,
  term: AtomTerm,
  sum: Affine,
  span: Span,
  work: Workspace,
): Affine | undefined {
  const logs = work.terms
    .summands(sum)
    .flatMap(({ term: other }) => (other.kind === "atom" && other.atom === LOG ? other.args : []));
  const multiple = logs
    .slice(0, 16)
    .map((arg) => proportion(factor, arg))
    .find((k) => k !== undefined);
  const size = Math.abs(factor.weights[0]) * (multiple === undefined ? work.signOf(factor) || 1 : Math.sign(multiple));
  const a = combine([factor], [1 / size]);
  const product = term.atom === LOG ? timesLogarithm(a, term.args[0], span, work) : timesFunction(a, term, span, work);
  if (product)
    work.remark(span, term.atom === LOG ? "is a relative entropy" : `is the perspective of ${term.atom.name}`);
  return product && scale(product, size);
}

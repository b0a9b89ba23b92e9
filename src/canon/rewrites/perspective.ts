import type { Span } from "../../diagnostics/span.js";
import { add, column, isConstant, isLinear, scale, withConstant } from "../../ir/affine.js";
import { ANY_SIGN, type Atom, type ConeBuilder } from "../../ir/atom.js";
import { EXP } from "../../ir/functions/exp.js";
import { LOG } from "../../ir/functions/log.js";
import type { Affine, AtomTerm } from "../../ir/model.js";
import { QUOTIENT } from "../../ir/values/division.js";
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

/** factor·f(u₁/factor + c₁, …) as the perspective of f, for a linear factor of known sign. Logarithms and powers have forms of their own. */
export function timesFunction(
  factor: Affine,
  { atom, args }: AtomTerm,
  span: Span,
  work: Workspace,
): Affine | undefined {
  const sign =
    atom.refusal || atom === LOG || atom === QUOTIENT || atom.exponent !== undefined ? 0 : work.signOf(factor);
  if (sign === 0) return undefined;
  const t = scale(factor, sign);
  const scaled: Affine[] = [];
  for (const arg of args) {
    const fraction = fractionOf(arg, work);
    const k = fraction && proportion(t, fraction.divisor);
    // x·exp(x) is x·exp(x²/x).
    const isMultiplied = isConstant(arg) || (atom === EXP && isLinear(arg));
    if (isMultiplied) scaled.push(work.terms.product(t, arg, span));
    else if (fraction && k !== undefined) scaled.push(scale(fraction.dividend, k));
    else return undefined;
  }
  work.remark(span, `is the perspective of ${atom.name}`);
  return scale(work.terms.atom(perspectiveOf(atom), [t, ...scaled], span), sign);
}

import { combine, ONE, scale, subtract, valueAt, ZERO } from "../../../ir/affine.js";
import type { Evaluation } from "../../../ir/evaluate.js";
import type { Affine, AtomTerm } from "../../../ir/model.js";
import { QUOTIENT, RATIO } from "../../../ir/values/division.js";
import type { Factored, QuadraticBuilder, Side } from "./builder.js";

/** What the rules for functions need of the lifting around them. */
export interface Lifter {
  readonly builder: QuadraticBuilder;
  /** A linear form that equals an expression of the model. */
  exactly(form: Affine): Affine;
  quadratic(form: Affine, side: Side): Factored;
}

/** A stand-in, and how it is tied to the function, in words. */
export interface Lifting {
  readonly standIn: Affine;
  readonly how: string;
}

/** A power p/q becomes about log₂ p + log₂ q products, whose bounds grow too weak beyond these. */
const LARGEST_DENOMINATOR = 10;
const LARGEST_NUMERATOR = 64;

/** t ≥ each, and t is the one that a binary variable picks. */
function largest(forms: readonly Affine[], lifter: Lifter): Affine {
  const { builder } = lifter;
  const entries = forms.map((form) => lifter.exactly(form));
  const values = (at: Evaluation): number[] => forms.map((form) => at.value(form));
  const top = (at: Evaluation): number => values(at).reduce((a, b) => Math.max(a, b));
  const t = builder.variable({ value: top });
  const picks = entries
    .slice(1)
    .map((_, k) =>
      builder.variable({ lower: 0, isBinary: true, value: (at) => +(values(at).indexOf(top(at)) === k + 1) }),
    );
  for (const entry of entries) builder.nonnegative(subtract(t, entry));
  if (picks.length > 1) builder.nonnegative(subtract(ONE, combine(picks)));
  const leads = entries.slice(1).map((entry) => subtract(entry, entries[0]));
  builder.require(-1, subtract(t, entries[0]), builder.term(picks, leads, -1));
  return t;
}

function magnitude(form: Affine, lifter: Lifter): Affine {
  return largest([form, scale(form, -1)], lifter);
}

/** By repeated squaring. */
function wholePower(x: Affine, exponent: number, builder: QuadraticBuilder): Affine {
  if (exponent <= 1) return exponent === 0 ? ONE : x;
  if (exponent % 2 === 1) return builder.product(x, wholePower(x, exponent - 1, builder));
  return wholePower(builder.product(x, x), exponent / 2, builder);
}

/** t·divisor = dividend. The check of the model as written turns away a divisor of 0. */
function quotient({ terms, linear }: Factored, divisor: Affine, t: Affine, builder: QuadraticBuilder): Affine {
  // A sum gets a variable, so that there is one product, and its range gives t a bound.
  const whole = divisor.columns.length > 1 ? builder.variable({ value: (_, at) => valueAt(divisor, at) }) : divisor;
  if (whole !== divisor) builder.zero(subtract(whole, divisor));
  builder.require(0, linear, ...terms, builder.term([t], [whole], -1));
  return t;
}

/** r ≥ 0 with r^order = x. */
function root(x: Affine, order: number, builder: QuadraticBuilder): Affine {
  const r = builder.variable({ lower: 0, value: (_, at) => Math.max(0, valueAt(x, at)) ** (1 / order) });
  builder.zero(subtract(wholePower(r, order, builder), x));
  return r;
}

function power({ atom, args: [base] }: AtomTerm, exponent: number, lifter: Lifter): Affine | undefined {
  const { builder } = lifter;
  const orders = Array.from({ length: LARGEST_DENOMINATOR }, (_, k) => k + 1);
  const order = orders.find((q) => Math.round(exponent * q) / q === exponent);
  if (!order || Math.abs(exponent * order) > LARGEST_NUMERATOR) return undefined;
  const x = lifter.exactly(base);
  if (atom.needsNonnegative?.(0)) builder.nonnegative(x);
  const r = order === 1 ? x : root(x, order, builder);
  const whole = wholePower(r, Math.round(Math.abs(exponent * order)), builder);
  return exponent > 0
    ? whole
    : quotient(
        { terms: [], linear: ONE },
        whole,
        builder.variable({ value: (_, at) => 1 / valueAt(whole, at) }),
        builder,
      );
}

function norm({ args }: AtomTerm, order: number, lifter: Lifter): Affine | undefined {
  const { builder } = lifter;
  if (order === 1) return combine(args.map((arg) => magnitude(arg, lifter)));
  if (order === Infinity) return largest([...args, ...args.map((arg) => scale(arg, -1))], lifter);
  if (!Number.isInteger(order) || order > LARGEST_NUMERATOR) return undefined;
  const sizes = args.map((arg) => (order % 2 === 0 ? lifter.exactly(arg) : magnitude(arg, lifter)));
  return root(combine(sizes.map((size) => wholePower(size, order, builder))), order, builder);
}

const BY_CHOICE = "a binary variable picks the piece that is largest";

/** Ties a function that stands on its wrong side, or in an equality, to its arguments by quadratic rows, if any can. */
export function liftFunction(term: AtomTerm, side: Side, lifter: Lifter): Lifting | undefined {
  const { atom, args } = term;
  const { builder } = lifter;
  const [x, ...rest] = args;
  const by = (how: string, standIn: Affine | undefined): Lifting | undefined => standIn && { standIn, how };
  const own = (lower: number = -Infinity): Affine =>
    builder.variable({ lower, value: (at) => atom.value(args.map((arg) => at.value(arg))) });
  const exactly = (forms: readonly Affine[]): Affine[] => forms.map((form) => lifter.exactly(form));

  if (atom.isEuclideanNorm || atom.isSquareRoot) {
    const square = atom.isSquareRoot ? lifter.quadratic(x, 0) : { terms: [builder.term(exactly(args))], linear: ZERO };
    const t = own(0);
    if (atom.isSquareRoot && side > 0) builder.require(1, square.linear, ...square.terms);
    builder.require(-side as Side, square.linear, ...square.terms, builder.term([t], undefined, -1));
    return by("a new variable t ≥ 0, whose square is tied to what is under the root", t);
  }
  if (atom === RATIO || atom === QUOTIENT || atom.name === "quad_over_lin") {
    const dividend =
      atom === RATIO ? lifter.quadratic(rest[0], 0) : { terms: [builder.term(exactly(rest))], linear: ZERO };
    const divisor = lifter.exactly(x);
    if (atom.needsNonnegative?.(0)) builder.nonnegative(divisor);
    return by("a new variable t, with t·divisor = dividend", quotient(dividend, divisor, own(), builder));
  }
  if (atom.exponent !== undefined) return by("a new variable for each product", power(term, atom.exponent, lifter));
  if (atom.normOrder !== undefined) {
    const isPiecewise = atom.normOrder === 1 || atom.normOrder === Infinity;
    return by(isPiecewise ? BY_CHOICE : "a new variable for each product", norm(term, atom.normOrder, lifter));
  }
  const negated = args.map((arg) => scale(arg, -1));
  const pieces = new Map([
    ["abs", [x, negated[0]]],
    ["pos", [ZERO, x]],
    ["neg", [ZERO, negated[0]]],
    ["max", args],
    ["min", negated],
  ]).get(atom.name);
  return by(BY_CHOICE, pieces && scale(largest(pieces, lifter), atom.name === "min" ? -1 : 1));
}

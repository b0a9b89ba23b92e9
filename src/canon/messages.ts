import { match } from "ts-pattern";
import { fail, warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { excerpt, joinSpans, type Span } from "../diagnostics/span.js";
import { isLinear, scale, shift } from "../ir/affine.js";
import { nameOfColumn } from "../ir/layout.js";
import type { Affine, AtomTerm, Model } from "../ir/model.js";
import { QUOTIENT } from "../ir/values/division.js";
import { diagonalMatrix, multiply } from "../linalg/algebra.js";
import type { Block } from "./quadratic/blocks.js";
import type { Detection } from "./quadratic/detect.js";
import type { Weighted } from "./quadratic/expand.js";
import { extremesOf } from "./quadratic/spectrum.js";
import type { Sheet } from "./quadratic/hyperboloid.js";

/** Why an expression must be convex or concave. */
export type Reason =
  | { readonly kind: "objective"; readonly sense: "minimize" | "maximize" }
  | { readonly kind: "constraint"; readonly name: string; readonly span: Span }
  | { readonly kind: "argument"; readonly of: string; readonly span: Span };

function short(value: number, digits: number = 3): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6)
    ? value.toExponential(digits - 2)
    : `${Number(value.toPrecision(digits))}`;
}

function subject(reason: Reason): string {
  return match(reason)
    .with({ kind: "objective" }, ({ sense }) => `the objective is not ${sense === "minimize" ? "convex" : "concave"}`)
    .with(
      { kind: "constraint" },
      ({ name }) => `${name.startsWith("#") ? "this constraint" : `the constraint ${name}`} is not convex`,
    )
    .with({ kind: "argument" }, ({ span }) => `${excerpt(span)} cannot be shown to be convex or concave`)
    .exhaustive();
}

function rule(reason: Reason): string {
  return match(reason)
    .with({ kind: "objective" }, () => "only a convex objective can be minimized, and only a concave one maximized")
    .with({ kind: "constraint" }, () => "the smaller side of an inequality must be convex, and the larger side concave")
    .with(
      { kind: "argument" },
      ({ of }) =>
        `inside ${of}, an argument must curve the same way where the function rises, and the other way where it falls`,
    )
    .exhaustive();
}

/** An argument's fault lies with the function around it. */
function placeOf(reason: Reason, own: Span): Span {
  return reason.kind === "argument" ? reason.span : own;
}

/** The root of what is not affine may well be convex, as that of 1 + exp(u) is. */
function failRoot(span: Span): never {
  const message = `${excerpt(span)} cannot be shown to be convex: sqrt is concave, and this is no norm`;
  const hint = "the root of a convex quadratic that is never negative is a norm";
  return fail("not-convex", span, message, hint);
}

export function failCurvature({ atom, args, span }: AtomTerm, reason: Reason): never {
  if (atom.isSquareRoot && !isLinear(args[0])) failRoot(span);
  const needed = atom.curvature === "convex" ? "concave" : "convex";
  const message = `${subject(reason)}: ${excerpt(span)} is ${atom.curvature}, but stands where it must be ${needed}`;
  const isLogOfExp = atom.name === "exp" && reason.kind === "argument" && reason.of === "log";
  const hint = atom.isSquareRoot
    ? "a square root is convex only of a convex quadratic that is never negative"
    : isLogOfExp
      ? "the logarithm of a sum of exponentials is convex if no weight is negative, and can then be minimized or bounded from above"
      : rule(reason);
  return fail("not-convex", placeOf(reason, span), message, hint);
}

export function failNotMonotone(name: string, span: Span): never {
  const message = `${excerpt(span)} cannot be shown to be convex or concave: ${name} neither rises nor falls with its argument, which is not affine`;
  return fail(
    "not-convex",
    span,
    message,
    "the argument must be affine, or have a sign that its functions or the bounds fix, as pos(…) has",
  );
}

export function failNonlinearProduct(span: Span, isSquare: boolean): never {
  if (isSquare)
    fail(
      "not-convex",
      span,
      `${excerpt(span)} is convex, but stands where it must be concave`,
      "a square can be minimized or bounded from above, not the reverse",
    );
  const message = `${excerpt(span)} multiplies expressions that depend on variables, and one of them is not affine`;
  return fail(
    "not-convex",
    span,
    message,
    "x log(x), x log(x/y) and y exp(x/y) are convex, and x^a y^b is concave if a + b <= 1; all but the first need bounds that fix the signs, as x >= 0 does",
  );
}

export function failNonlinearEquality(span: Span, isQuadratic: boolean): never {
  const message = `${isQuadratic ? "a quadratic equality" : "an equality whose sides are not affine"} is not convex`;
  return fail(
    "nonlinear-equality",
    span,
    message,
    "write <= with the convex side on the left; if the objective pushes against it, it holds with equality",
  );
}

/** `form >= 0` as the user would write it. */
function describeBound(model: Model, { columns, weights, constant }: Affine): string | undefined {
  if (columns.length === 0 || columns.length > 6 || columns.some((column) => column < 0 || column >= model.size))
    return undefined;
  const terms = columns.map((column, k) => {
    const weight = Number((weights[k] / weights[0]).toPrecision(12));
    return `${k === 0 ? "" : weight < 0 ? " - " : " + "}${Math.abs(weight) === 1 ? "" : `${Math.abs(weight)} `}${nameOfColumn(model, column)}`;
  });
  return `${terms.join("")} ${weights[0] > 0 ? ">=" : "<="} ${Number((-constant / weights[0]).toPrecision(12)) + 0}`;
}

export function failRefused({ atom: { refusal }, span }: AtomTerm): never {
  return fail("not-convex", span, `${excerpt(span)} ${refusal?.cause}`, refusal?.hint);
}

export function failNeedsSign(model: Model, { atom, span }: AtomTerm, arg: Affine, isNonpositive: boolean): never {
  const [part, others] = atom === QUOTIENT ? ["divisor", "inv_pos or quad_over_lin"] : ["base", "abs, pos or inv_pos"];
  const message = `${excerpt(span)} is convex only where the ${part} is not negative, and the bounds do not show that`;
  const hint = isNonpositive
    ? `the ${part} is at most 0 here, where it is concave, and so can be maximized or bounded from below`
    : `add the bound ${describeBound(model, arg) ?? "that keeps it at or above 0"}, or use ${others}`;
  return fail("needs-sign", span, message, hint);
}

/** Only the writer knows which sheet is meant, so both are offered. */
function sheetHint(model: Model, { legs, body, k }: Sheet): string {
  const sides = (margin: number): (string | undefined)[][] =>
    [1, -1].map((sign) => legs.map((leg) => describeBound(model, shift(scale(leg, sign), -margin))).sort());
  if (sides(0).flat().includes(undefined)) return "write it as a norm: ||…|| <= …";
  // With one leg and no body, k ≤ t² is two half-spaces.
  const isGap = legs.length === 1 && body.length === 0;
  const [one, other] = sides(isGap ? Math.sqrt(k) : 0)
    .map((bounds) => bounds.join(", "))
    .sort()
    .reverse();
  return isGap
    ? `to allow both, write ${other} or ${one} in its place${one.includes("[") ? ", and so for each such entry" : ""}; to keep one, write that one alone`
    : `add ${one} to keep one of them, or ${other} for the other`;
}

export function failTwoSheets(model: Model, sheet: Sheet, span: Span): never {
  const { k } = sheet;
  const hint = sheetHint(model, sheet);
  return fail(
    "needs-sign",
    span,
    `this set is two separate ${k > 0 ? "sheets of a hyperboloid" : "cones"}, and no bound rules out either`,
    hint,
  );
}

function spanOfTerms(terms: readonly Weighted[], fallback: Span): Span {
  const first = terms.reduce((a, b) => (b.term.span.start < a.term.span.start ? b : a)).term.span;
  const last = terms.reduce((a, b) => (b.term.span.end > a.term.span.end ? b : a)).term.span;
  const isOneStatement = first === last || (first.start >= fallback.start && last.end <= fallback.end);
  return isOneStatement ? joinSpans(first, last) : fallback;
}

function matrixTextOf(terms: readonly Weighted[]): string | undefined {
  return terms.length === 1 && terms[0].term.kind === "form" ? terms[0].term.matrixText : undefined;
}

function isOneProduct(terms: readonly Weighted[]): boolean {
  const [{ term, weight }] = terms;
  return (
    terms.length === 1 && weight < 0 && term.kind === "product" && term.left !== term.right && term.left.length === 1
  );
}

/**
 * Whether rounding could explain a negative eigenvalue. On a unit diagonal, entries that were rounded to two digits are
 * off by about 0.015, and such errors move an eigenvalue by about twice that times the root of the order.
 */
function isRounding({ matrix }: Block): boolean {
  return -extremesOf(matrix).smallest <= Math.min(0.03 * Math.sqrt(matrix.rows), 0.5);
}

/** The nearest matrix that curves the right way, for a form with this weight. */
function repaired(text: string, weight: number): string {
  return weight > 0 ? `psd(${text})` : `(-psd(-(${text})))`;
}

/** Gives the offending eigenvalue in the user's units, and the variables along which the quadratic curves the wrong way. */
export function failIndefinite(model: Model, { expanded }: Detection, reason: Reason, statement: Span): never {
  const { terms, expansion, factor } = expanded as NonNullable<Detection["expanded"]>;
  const [block] = factor.indefinite;
  const units = diagonalMatrix(block.units);
  const { smallest, largest, vector } = extremesOf(multiply(multiply(units, block.matrix), units));
  const ranked = block.columns.map((place, p) => ({ place, share: vector[p] ** 2 })).sort((a, b) => b.share - a.share);
  const along = ranked
    .filter(({ share }) => share >= ranked[0].share / 3)
    .slice(0, 4)
    .sort((a, b) => a.place - b.place)
    .map(({ place }) => nameOfColumn(model, expansion.columns[place]))
    .join(", ");
  const text = matrixTextOf(terms);
  const span = spanOfTerms(terms, statement);
  const isConcave = ({ matrix, isPlausible }: Block): boolean => !isPlausible && extremesOf(matrix).largest <= 1e-9;
  const isFlipped = factor.triangle().rows.length === 0 && factor.indefinite.every(isConcave);
  const isOwn = terms.length === 1 && terms[0].term.kind === "form";
  const weight = isOwn ? terms[0].weight : 1;
  const context = largest > 0 ? ` (its ${weight > 0 ? "largest" : "smallest"} is ${short(largest / weight)})` : "";
  const evidence = isFlipped
    ? `${excerpt(span)} curves the wrong way, with the eigenvalue ${short(smallest / weight)} along ${along}`
    : `${text ?? "the quadratic"} has the eigenvalue ${short(smallest / weight)}${context}, mostly along ${along}`;
  const hint = isFlipped
    ? rule(reason)
    : text && factor.indefinite.every(isRounding)
      ? `if ${text} is a rounded covariance matrix, write ${repaired(text, weight)} in its place`
      : isOneProduct(terms) && reason.kind !== "constraint"
        ? "a product can be the whole objective if bounds keep both factors at or above 0; in a sum, only its root is concave, as geo_mean([x, y])"
        : "a quadratic must be convex as a whole, or be one sheet of a cone such as x'x <= t^2 or xy >= z^2" +
          (!text && factor.indefinite.every(isRounding) ? "; psd(Q) mends a rounded matrix Q" : "");
  return fail("not-convex", placeOf(reason, span), `${subject(reason)}: ${evidence}`, hint);
}

export function warnNearlyConvex(terms: readonly Weighted[], share: number, statement: Span): Diagnostic {
  const text = matrixTextOf(terms);
  const message = `${text ?? "this quadratic"} has a negative eigenvalue of ${short(share)} times its largest, on a unit diagonal, which is taken as rounding`;
  return warning(
    "nearly-convex",
    spanOfTerms(terms, statement),
    message,
    text && `write ${repaired(text, terms[0].weight)} to remove it`,
  );
}

import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { isLinear } from "../../ir/affine.js";
import { Evaluation } from "../../ir/evaluate.js";
import { formsOf, formsOfTerm } from "../../ir/forms.js";
import { LOG } from "../../ir/functions/log.js";
import { nameOfEntry } from "../../ir/layout.js";
import type { Affine, AtomTerm, Model } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { largestSize } from "../../linalg/vector.js";
import { beyondRounding, scaleOfViolation } from "../../verify/residuals.js";

/** A variable is measured against itself, but never against less than this share of the largest. */
const FLOOR = 1e-4;
/** A point that has come back through a quotient or an exponential carries up to this many more roundings. */
const WAY_BACK = 32;

export function evaluationAt(model: Model, x: Float64Array): Evaluation {
  const floor = FLOOR * largestSize(x);
  return new Evaluation(
    model,
    x,
    x.map((entry) => Math.max(Math.abs(entry), floor)),
  );
}

/** The functions within some forms, outer ones first. */
function atomsIn({ terms }: Model, forms: Iterable<Affine>): AtomTerm[] {
  const seen = new Set<number>();
  const pending = [...forms];
  for (const { columns } of pending) {
    for (let k = 0; k < columns.length && columns[k] < 0; k++) {
      if (!seen.has(~columns[k])) for (const form of formsOfTerm(terms[~columns[k]])) pending.push(form);
      seen.add(~columns[k]);
    }
  }
  return [...seen].map((place) => terms[place]).filter((term) => term.kind === "atom");
}

export function isDefined(model: Model, at: Evaluation): boolean {
  const forms = [...formsOf(model), ...model.expressions.flatMap(({ entries }) => entries)];
  return forms.every((form) => Number.isFinite(at.value(form)));
}

function divides({ atom }: AtomTerm): boolean {
  return atom === RATIO || atom === QUOTIENT || (atom.exponent ?? 1) < 0;
}

/** The quotients by 0 and the logarithms of 0 within some forms, inner ones first. */
function singularities(text: Model, forms: Iterable<Affine>, at: Evaluation): AtomTerm[] {
  const isSingular = (term: AtomTerm): boolean =>
    divides(term) ? at.value(term.args[0]) === 0 : term.atom === LOG && at.value(term.args[0]) <= 0;
  return atomsIn(text, forms).filter(isSingular).reverse();
}

/** The linear divisors and arguments that are 0 at the point, and must be positive for the text to have a value. */
export function edgesOf(text: Model, x: Float64Array): Affine[] {
  const at = evaluationAt(text, x);
  const undefinedForms = [...formsOf(text)].filter((form) => !Number.isFinite(at.value(form)));
  return singularities(text, undefinedForms, at)
    .map(({ args }) => args[0])
    .filter(isLinear);
}

/** Why a form has no value at the point. */
function undefinedAt(text: Model, form: Affine, at: Evaluation): Diagnostic | undefined {
  const [culprit] = singularities(text, [form], at);
  if (!culprit) return undefined;
  const message = `the best value is only approached, as the ${divides(culprit) ? "divisor" : "argument"} of ${excerpt(culprit.span)} tends to 0, where it is undefined`;
  const hint = divides(culprit)
    ? "to allow a divisor of 0, multiply both sides by it; to rule it out, give it a positive lower bound"
    : "give the argument a positive lower bound";
  return warning("not-attained", culprit.span, message, hint);
}

export interface Assessment {
  /** The worst violation, as a share of the size of its row. */
  readonly primal: number;
  /** Present if the point fails. */
  readonly fault?: Diagnostic;
}

/**
 * The check of a point on the model as written: each row holds within `allowed` of its size, and each function is inside
 * its domain. `limits` is the same model, continued to the edges of those domains where the text has no value.
 */
export function assess(text: Model, limits: Model, x: Float64Array, allowed: number): Assessment {
  const written = evaluationAt(text, x);
  const at = limits === text ? written : evaluationAt(limits, x);
  let [primal, fault]: [number, Diagnostic | undefined] = [0, undefined];
  for (const { atom, args, span } of atomsIn(text, formsOf(text))) {
    const isOutside = args.some(
      (arg, k) => atom.needsNonnegative?.(k) && written.value(arg) < -allowed * written.size(arg),
    );
    if (isOutside)
      fault ??= warning("inaccurate", span, `at the best point found, ${excerpt(span)} is outside its domain`);
  }
  if (text.objective && limits.objective && !Number.isFinite(at.value(limits.objective.value)))
    fault ??=
      undefinedAt(text, text.objective.value, written) ??
      warning("inaccurate", text.objective.span, "at the best point found, the objective has no value");
  limits.constraints.forEach((constraint, id) => {
    const own = text.constraints[id];
    if (constraint.kind !== "comparison" || own.kind !== "comparison") return;
    constraint.rows.forEach(({ body, lower, upper, entry }, k) => {
      const value = at.value(body);
      const size = at.size(body) + Math.abs(value > upper ? upper : lower);
      const violation = Math.max(lower - value, value - upper, 0);
      const excess = violation && beyondRounding(violation, WAY_BACK * size);
      const share = !Number.isFinite(value)
        ? Infinity
        : excess && excess / scaleOfViolation(size, Math.max(at.sizeOfTerms(body), Math.abs(value)));
      primal = Math.max(primal, share);
      if (share <= allowed || fault) return;
      const message = `at the best point found, the constraint ${nameOfEntry(own, entry)} is off by ${share.toExponential(1)} of its size as it is written, where ${allowed.toExponential(0)} is allowed`;
      fault =
        (share === Infinity ? undefinedAt(text, own.rows[k].body, written) : undefined) ??
        warning("inaccurate", own.span, message);
    });
  });
  return { primal: Math.min(primal, Number.MAX_VALUE), fault };
}

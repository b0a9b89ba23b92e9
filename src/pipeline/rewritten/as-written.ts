import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { Evaluation } from "../../ir/evaluate.js";
import { formsOf, formsOfTerm } from "../../ir/forms.js";
import { nameOfEntry } from "../../ir/layout.js";
import type { Affine, AtomTerm, Model } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { largestSize } from "../../linalg/vector.js";

/** A variable is measured against itself, but never against less than this share of the largest. */
const FLOOR = 1e-4;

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

/** Why a form has no value at the point. */
function undefinedAt(text: Model, form: Affine, at: Evaluation): Diagnostic | undefined {
  const isZero = (arg: Affine): boolean => at.value(arg) <= 0;
  const culprit = atomsIn(text, [form]).findLast(({ atom, args }) =>
    atom === RATIO || atom === QUOTIENT ? at.value(args[0]) === 0 : atom.needsNonnegative?.(0) && isZero(args[0]),
  );
  if (!culprit) return undefined;
  const divides = culprit.atom === RATIO || culprit.atom === QUOTIENT;
  const message = `the best value is approached as the ${divides ? "divisor" : "argument"} of ${excerpt(culprit.span)} tends to 0, where it is undefined; the point given is that limit`;
  const hint = divides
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
      const excess = Math.max(lower - value, value - upper, 0);
      const share = !Number.isFinite(value)
        ? Infinity
        : excess && excess / (at.size(body) + Math.abs(value > upper ? upper : lower));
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

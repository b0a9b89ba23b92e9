import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { isConstant, isLinear, ONE, scale, shift, withConstant } from "../../ir/affine.js";
import type { Affine, Model } from "../../ir/model.js";
import { fractionOf } from "./fraction.js";
import { entriesOfLargest } from "./level-set.js";
import { respell } from "./respell.js";
import type { Workspace } from "./workspace.js";

/**
 * A concave dividend over a divisor that is never negative, to be maximized. N − λD is then concave, and so the set
 * N/D ≥ λ convex: for any λ if D is affine, for λ ≥ 0 if it is convex, and for λ ≤ 0 if it is concave.
 */
export interface Ratio {
  readonly dividend: Affine;
  readonly divisor: Affine;
  readonly curvature: "affine" | "convex" | "concave";
  readonly span: Span;
  /** What the bounds do not show, so that a solve must: that D ≥ 0, and over a concave D that N ≤ 0. */
  readonly doubts: readonly ("divisor" | "dividend")[];
}

/** Maximize the least of some ratios, under convex constraints. The model's own objective only lends its place. */
export interface RatioProblem {
  readonly model: Model;
  readonly ratios: readonly Ratio[];
}

/** Over a convex divisor, the points at which a ratio is on the wrong side of 0 do not make convex level sets. */
export function failWithoutGain({ objective }: Model, span: Span): never {
  const [side, best] = objective?.sense === "minimize" ? ["below", "minimized"] : ["above", "maximized"];
  const message = `no feasible point brings the ratio in the objective ${side} 0, and only then can ${excerpt(span)} be ${best} as a convex problem`;
  return fail("not-convex", span, message, "of a Sharpe ratio, this says that no portfolio beats the risk-free rate");
}

/** Whether anything beyond the bounds of single variables, which have been tried, could fix the form's sign. */
function mayHaveSign(form: Affine, { constraints, discrete }: Model): boolean {
  const columns = new Set(form.columns);
  const touches = ({ columns: own }: Affine): boolean =>
    !isLinear(form) || (own.length > 0 && own[0] < 0) || (own.length > 1 && own.some((column) => columns.has(column)));
  return (
    discrete !== undefined ||
    constraints.some((item) => item.kind !== "comparison" || item.rows.some(({ body }) => touches(body)))
  );
}

function curved(form: Affine, sign: 1 | -1, work: Workspace): Affine | undefined {
  if (work.isConvex(scale(form, sign))) return form;
  const other = respell(form, work);
  return work.isConvex(scale(other, sign)) ? other : undefined;
}

/** N/D as a `Ratio`, if its parts curve as they must. */
export function asRatio(top: Affine, bottom: Affine, span: Span, work: Workspace): Ratio | undefined {
  const sign = work.signOf(bottom);
  const [above, below] = [top, bottom].map((form) => scale(form, sign || 1));
  const dividend = curved(above, -1, work);
  const convex = dividend && curved(below, 1, work);
  const divisor = convex ?? (dividend && sign !== 0 ? curved(below, -1, work) : undefined);
  if (!dividend || !divisor) return undefined;
  const curvature = isLinear(divisor) ? "affine" : convex ? "convex" : "concave";
  const dividendSign = curvature === "affine" ? 0 : work.signOf(above);
  if (dividendSign === (curvature === "convex" ? -1 : 1)) {
    if (curvature === "convex" && isLinear(dividend) && !isConstant(dividend)) work.withoutGain = span;
    return undefined;
  }
  const doubts = [
    ...(sign === 0 ? (["divisor"] as const) : []),
    ...(curvature === "concave" && dividendSign === 0 ? (["dividend"] as const) : []),
  ];
  const isHopeless = doubts.some((doubt) => !mayHaveSign(doubt === "divisor" ? divisor : dividend, work.model));
  return isHopeless ? undefined : { dividend, divisor, curvature, span, doubts };
}

/** The values of which the form is the least. */
function leastOf(form: Affine, work: Workspace): Affine[] {
  const lone = work.terms.lone(form);
  const entries = lone && entriesOfLargest(lone.term, -lone.weight);
  return entries ? entries.flatMap((entry) => leastOf(shift(scale(entry, -1), form.constant), work)) : [form];
}

/** A form to be maximized, less its constant, as one ratio or the least of several. */
export function ratiosOf(form: Affine, span: Span, work: Workspace): Ratio[] | undefined {
  const ratios: Ratio[] = [];
  for (const entry of leastOf(withConstant(form, 0), work)) {
    const fraction = fractionOf(entry, work) ?? { dividend: entry, divisor: ONE, span };
    const ratio = asRatio(fraction.dividend, fraction.divisor, fraction.span, work);
    if (!ratio) return undefined;
    ratios.push(ratio);
  }
  const has = (curvature: Ratio["curvature"]): boolean => ratios.some((ratio) => ratio.curvature === curvature);
  return ratios.every(({ divisor }) => isConstant(divisor)) || (has("convex") && has("concave")) ? undefined : ratios;
}

import { add, combine, isConstant, scale, shift, withoutRounding } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { denseMatrix } from "../../linalg/matrix.js";
import { dot, total } from "../../linalg/vector.js";
import type { Bounds, Proof } from "../bounds.js";
import type { KnownInequality } from "../known-inequalities.js";
import type { Completion, Eliminator } from "./completion.js";
import type { Detection, SortedTerms } from "./detect.js";
import { columnsOf } from "./expand.js";
import { factorScaled, joinTriangles, triangleOf, unscaledRows, type Triangle } from "../reduction/1-factor.js";
import { extremesOf, lifted } from "./spectrum.js";
import { substitute, substituteRows, vectorOf } from "./parts.js";

/** One sheet of a cone (k = 0) or a hyperboloid: ‖body‖² + k ≤ t² with one leg t ≥ 0, or ≤ 2·z₁·z₂ with two legs. */
export interface Sheet {
  readonly legs: readonly Affine[];
  readonly body: readonly Affine[];
  readonly k: number;
  /** The rows that rule out the other sheet; undefined if none do. */
  readonly proof?: Proof;
}

/** A negative k below this share of the numbers that make it up comes from constants that were rounded in a file. */
const ROUNDED_CONSTANT = 1e-8;
const CLOSE = 1e-9;
const MOST_FACTS = 200;

/** k, if nothing linear is left and k is not truly negative. */
function constantOf({ rest, constantSize }: Completion): number | undefined {
  if (!isConstant(rest) || rest.constant < -ROUNDED_CONSTANT * constantSize) return undefined;
  return rest.constant <= 1e-14 * constantSize ? 0 : rest.constant;
}

/** The sign that the bounds give to all the legs. Off the apex the legs share their sign, so with k > 0 one is enough. */
function signOfLegs(legs: readonly Affine[], k: number, bounds: Bounds): [sign: number, Proof] | undefined {
  for (const sign of [1, -1]) {
    const proofs = legs.map((leg) => bounds.proveNonnegative(scale(leg, sign))).filter((proof) => proof !== undefined);
    if (proofs.length === legs.length || (k > 0 && proofs.length > 0)) return [sign, k > 0 ? proofs[0] : proofs.flat()];
  }
  return undefined;
}

/** The sheet as the user wrote it, with one negative square or one product, if bounds give its legs their signs. */
export function writtenSheet(
  { convex, mixed }: SortedTerms,
  linear: Affine,
  bounds: Bounds,
  eliminator: Eliminator,
): Sheet | undefined {
  const [{ term, weight }] = mixed;
  if (mixed.length > 1 || term.kind !== "product" || term.left.length > 1) return undefined;
  const [a, b] = [term.left[0], term.right[0]];
  const written = term.left === term.right ? [scale(a, Math.sqrt(-weight))] : [a, scale(b, -weight / 2)];
  const completion = eliminator.complete(joinTriangles(convex.map((part) => part.triangle())), [linear]);
  const k = constantOf(completion);
  const found = k === undefined ? undefined : signOfLegs(written, k, bounds);
  return (
    found && {
      legs: written.map((leg) => scale(leg, found[0])),
      body: completion.rows,
      k: k as number,
      proof: found[1],
    }
  );
}

/** ‖u‖² − t² + k, with a direction along which t grows by 1 and u stays. */
interface Diagonalized {
  readonly t: Affine;
  readonly u: Triangle;
  readonly k: number;
  readonly direction: ReadonlyMap<number, number>;
  /** How far rounding may have turned t and u, which is more in a narrow cone. */
  readonly blur: number;
}

function rateAlong({ columns, weights }: Affine, direction: ReadonlyMap<number, number>): number {
  return columns.reduce((rate, column, p) => rate + weights[p] * (direction.get(column) ?? 0), 0);
}

/** A fact αt + β'u + γ ≥ 0. */
interface Cut {
  readonly alpha: number;
  readonly beta: Float64Array;
  readonly gamma: number;
  readonly slack: number;
  readonly facts: readonly KnownInequality[];
}

/** On the sheet where αt < 0, the fact is at most γ − √k·√(α² − ‖β‖²). Only the apex, which both sheets share, may reach 0. */
function rulesOutSheet({ alpha, beta, gamma, slack }: Cut, k: number, blur: number): boolean {
  const steepness = alpha * alpha - dot(beta, beta);
  const isSteep = steepness > blur * alpha * alpha;
  const highest = gamma - (isSteep ? Math.sqrt(k * steepness) : 0);
  return highest < -slack || (highest <= slack && isSteep === (k === 0));
}

/** The sign of t on the sheet that the model's linear rows leave, with those rows. */
function chooseSheet(
  { t, u, k, direction, blur }: Diagonalized,
  bounds: Bounds,
  eliminator: Eliminator,
): [sign: number, Proof] | undefined {
  for (const sign of [1, -1]) {
    const proof = bounds.proveNonnegative(shift(scale(t, sign), 0.999 * Math.sqrt(k)));
    if (proof) return [sign, proof];
  }
  const columns = new Set([...t.columns, ...columnsOf(u.rows)]);
  const facts = [...new Set([...columns].flatMap((column) => bounds.facts.about(column).slice(0, MOST_FACTS)))].filter(
    ({ form }) => form.columns.every((column) => columns.has(column)) && rateAlong(form, direction) !== 0,
  );
  const cutOf = (parts: readonly KnownInequality[]): Cut | undefined => {
    const form = combine(
      parts.map((fact) => fact.form),
      parts.map((fact) => 1 / Math.abs(rateAlong(fact.form, direction))),
    );
    const alpha = rateAlong(form, direction);
    const { coordinates: beta, remainder, constantSize } = eliminator.express([form, scale(t, -alpha)], u);
    if (!isConstant(remainder) || dot(beta, beta) > (1 + blur) * alpha * alpha) return undefined;
    return { alpha, beta, gamma: remainder.constant, slack: CLOSE * constantSize, facts: parts };
  };
  const cuts = facts.slice(0, MOST_FACTS).flatMap((fact) => cutOf([fact]) ?? []);
  // Two planes that each touch the other sheet along a different line, as x ≥ 0 and y ≥ 0 do for xy ≥ z², rule it out together.
  const sums = [1, -1].flatMap((sign) => {
    const touching = cuts.filter(({ alpha, gamma, slack }) => sign * alpha > 0 && gamma <= slack);
    return touching.length > 1 ? (cutOf(touching.flatMap((cut) => cut.facts)) ?? []) : [];
  });
  const cut = [...cuts, ...sums].find((candidate) => rulesOutSheet(candidate, k, blur));
  return cut && [Math.sign(cut.alpha), cut.facts.flatMap(({ row }) => row ?? [])];
}

/** A quadratic as ‖u‖² − axis² + Σ linear, where the first row of u and the axis make up the indefinite block. */
interface Split extends Omit<Diagonalized, "t" | "k"> {
  readonly axis: Affine;
  readonly linear: readonly Affine[];
}

/** −t² + αt = −(t − α/2)² + α²/4 */
function oneLegSheet(
  { axis, u: triangle, linear, direction, blur }: Split,
  bounds: Bounds,
  eliminator: Eliminator,
): Sheet | undefined {
  const alpha = linear.reduce((rate, part) => rate + rateAlong(part, direction), 0);
  const u = eliminator.complete(triangle, [...linear, shift(scale(axis, -alpha), (alpha * alpha) / 4)]);
  const k = constantOf(u);
  if (k === undefined) return undefined;
  const t = shift(axis, -alpha / 2);
  const [side, proof] = chooseSheet({ t, u, k, direction, blur }, bounds, eliminator) ?? [1, undefined];
  return { legs: [scale(t, side)], body: u.rows, k, proof };
}

/** a and b with form = a·z₁ + b·z₂, read from the two variables that tell z₁ and z₂ apart best. */
function coordinatesIn(form: Affine, z1: Affine, z2: Affine): [number, number] {
  const [f, p, q] = [form, z1, z2].map(
    ({ columns, weights }) => new Map(columns.map((column, k) => [column, weights[k]])),
  );
  const at = (weights: ReadonlyMap<number, number>, column: number): number => weights.get(column) ?? 0;
  const lean = (column: number): number => Math.atan2(at(q, column), at(p, column));
  const [first, ...others] = columnsOf([z1, z2]);
  const apart = (column: number): number => Math.abs(Math.sin(lean(column) - lean(first)));
  const second = others.reduce((best, column) => (apart(column) > apart(best) ? column : best));
  const cross = (u: typeof f, v: typeof f): number => at(u, first) * at(v, second) - at(u, second) * at(v, first);
  return [cross(f, q) / cross(p, q), cross(p, f) / cross(p, q)];
}

/**
 * In a block of rank two, t² − u₁² = 2·z₁·z₂ gives back the factors of a product such as xy, which may have very different
 * sizes. So each is shifted by itself: −2z₁z₂ + a·z₁ + b·z₂ = −2(z₁ − b/2)(z₂ − a/2) + ab/2.
 */
function twoLegSheet(
  { axis, u: { rows, pivots }, linear, direction, blur }: Split,
  bounds: Bounds,
  eliminator: Eliminator,
): Sheet | undefined {
  const [z1, z2] = [1, -1].map((way) => scale(withoutRounding(add(axis, rows[0], way), axis, 1e-12), Math.SQRT1_2));
  const [a, b] = coordinatesIn(combine(linear), z1, z2);
  const rest = eliminator.complete({ rows: rows.slice(1), pivots: pivots.slice(1) }, [
    ...linear,
    scale(z1, -a),
    shift(scale(z2, -b), (a * b) / 2),
  ]);
  const k = constantOf(rest);
  if (k === undefined) return undefined;
  const legs = [shift(z1, -b / 2), shift(z2, -a / 2)];
  const [t, across] = [1, -1].map((way) => scale(add(legs[0], legs[1], way), Math.SQRT1_2));
  const u = { rows: [across, ...rest.rows], pivots };
  const [side, proof] = signOfLegs(legs, k, bounds) ??
    chooseSheet({ t, u, k, direction, blur }, bounds, eliminator) ?? [1, undefined];
  return { legs: legs.map((leg) => scale(leg, side)), body: rest.rows, k, proof };
}

/** The sheet of a multiplied-out quadratic with one negative eigenvalue; undefined if its set is no such sheet. */
export function expandedSheet(
  { parts, linear, expanded }: Detection,
  rest: Affine,
  bounds: Bounds,
  eliminator: Eliminator,
): Sheet | undefined {
  const [block, ...others] = expanded?.factor.indefinite ?? [];
  if (!expanded || others.length > 0 || block.columns.length > LIMITS.denseOrder) return undefined;
  const { smallest, vector } = extremesOf(block.matrix);
  const sign = total(vector) < 0 ? -1 : 1;
  const negative = denseMatrix(
    1,
    vector.length,
    vector.map((entry) => sign * entry * Math.sqrt(-smallest)),
  );
  const remaining = factorScaled(lifted(block.matrix, negative));
  if (!(smallest < 0) || remaining.residual > CLOSE) return undefined;

  const variables = vectorOf(expanded.expansion);
  const [axis] = substituteRows(unscaledRows(negative, block), variables);
  const direction = new Map(
    block.columns.map((place, p) => [
      expanded.expansion.columns[place],
      block.units[p] && negative.values[p] / (-smallest * block.units[p]),
    ]),
  );
  const u = joinTriangles([
    substitute(triangleOf(remaining, block), variables),
    ...parts.map((part) => part.triangle()),
  ]);
  const sheetOf = remaining.rank === 1 ? twoLegSheet : oneLegSheet;
  return sheetOf(
    { axis, u, linear: [linear, rest], direction, blur: Math.max(CLOSE, -1e-14 / smallest) },
    bounds,
    eliminator,
  );
}

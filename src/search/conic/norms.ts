import { add, constant, isConstant, scale, subtract } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import type { Box } from "../box.js";
import type { Rule } from "../propagation.js";
import type { ConeRow } from "./problem.js";

/** Σ body² ≤ 2·first·second, with both legs nonnegative. If one leg is constant, it is the second. */
export interface SumOfSquares {
  readonly first: Affine;
  readonly second: Affine;
  readonly body: readonly Affine[];
}

/** A second-order or rotated cone in that form. */
export function asSumOfSquares({ cone, members }: ConeRow): SumOfSquares | undefined {
  if (!cone.family.isQuadratic) return undefined;
  const ordered = (a: Affine, b: Affine, body: readonly Affine[]): SumOfSquares =>
    isConstant(a) ? { first: b, second: a, body } : { first: a, second: b, body };
  if (cone.legs.length === 2) return ordered(members[0], members[1], members.slice(2));
  // t² − u² = (t − u)(t + u). That is how a rotated cone is written as a plain one, and it makes a pair one square.
  const [axis, ...body] = members;
  const sharesAxis = ({ columns }: Affine): boolean =>
    columns.length > 0 && columns.every((j) => axis.columns.includes(j));
  const shared = body.findIndex(sharesAxis);
  const place = shared >= 0 ? shared : body.length === 2 && !isConstant(axis) ? 0 : -1;
  if (place < 0) return ordered(scale(axis, 0.5), axis, body);
  return ordered(scale(subtract(axis, body[place]), 0.5), add(axis, body[place]), body.toSpliced(place, 1));
}

export function rangeOf(
  { columns, weights, constant: offset }: Affine,
  { lower, upper }: Box,
): [least: number, most: number] {
  let [least, most] = [offset, offset];
  for (let k = 0; k < columns.length; k++) {
    const [j, weight] = [columns[k], weights[k]];
    least += weight * (weight > 0 ? lower[j] : upper[j]);
    most += weight * (weight > 0 ? upper[j] : lower[j]);
  }
  return [least, most];
}

const SAFETY = 1e-9;

/** Bounds the entries of the body that have one column by what the legs leave for them, and the legs by the body. */
export function normRule({ first, second, body }: SumOfSquares): Rule {
  const leasts = new Float64Array(body.length);
  const narrowForm = (narrow: Parameters<Rule["apply"]>[1], form: Affine, low: number, high: number): boolean => {
    if (form.columns.length !== 1) return true;
    const [weight, margin] = [form.weights[0], SAFETY * Math.abs(form.constant)];
    const [from, to] = [(low - form.constant - margin) / weight, (high - form.constant + margin) / weight];
    return weight > 0 ? narrow(form.columns[0], from, to) : narrow(form.columns[0], to, from);
  };
  const most = (leg: Affine, box: Box): number => Math.max(0, rangeOf(leg, box)[1] + SAFETY * Math.abs(leg.constant));
  return {
    columns: [...new Set([first, second, ...body].flatMap(({ columns }) => columns))],
    apply(box, narrow) {
      const [a, b] = [most(first, box), most(second, box)];
      const room = a === 0 || b === 0 ? 0 : 2 * a * b * (1 + SAFETY);
      let used = 0;
      body.forEach((entry, k) => {
        const [least, greatest] = rangeOf(entry, box);
        used += leasts[k] = Math.max(0, Math.max(least, -greatest) - SAFETY * Math.abs(entry.constant)) ** 2;
      });
      if (used > room) return false;
      for (let k = 0; k < body.length && room < Infinity; k++) {
        const reach = Math.sqrt(room - used + leasts[k]);
        if (!narrowForm(narrow, body[k], -reach, reach)) return false;
      }
      return (
        used === 0 ||
        (narrowForm(narrow, first, ((1 - SAFETY) * used) / (2 * b), Infinity) &&
          narrowForm(narrow, second, ((1 - SAFETY) * used) / (2 * a), Infinity))
      );
    },
  };
}

/** With a constant second leg: the linear form that Σ body² may not exceed. */
export function capOf({ first, second }: SumOfSquares): Affine {
  return isConstant(first) ? constant(2 * first.constant * second.constant) : scale(first, 2 * second.constant);
}

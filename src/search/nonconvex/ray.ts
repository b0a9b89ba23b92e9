import type { Affine, AtomTerm, Model, Term } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { forEachEntry } from "../../linalg/algebra.js";
import { largestSize } from "../../linalg/vector.js";

/**
 * A value along x + t·d for all large t: its coefficients by rising power of t, each with the size of what was added
 * up in it. A coefficient that is not known, as those of a root below the first are not, is NaN.
 */
type Series = readonly (readonly [value: number, size: number])[];

/** A coefficient below this share of its size is 0. A slope carries the error of the direction, and the rest only rounding. */
const [FLAT_SLOPE, FLAT_CURVE] = [1e-11, 1e-14];
const FEASIBLE = 1e-9;
const HIGHEST_POWER = 128;

const number = (value: number): Series => [[value, Math.abs(value)]];

function sum(parts: readonly Series[], weights?: readonly number[]): Series {
  const total: [number, number][] = [];
  parts.forEach((part, k) =>
    part.forEach(([value, size], power) => {
      const [before, weight] = [total[power] ?? [0, 0], weights?.[k] ?? 1];
      total[power] = [before[0] + weight * value, before[1] + Math.abs(weight) * size];
    }),
  );
  const isFlat = ([value, size]: [number, number]): boolean =>
    Math.abs(value) <= (total.length > 2 ? FLAT_CURVE : FLAT_SLOPE) * size;
  while (total.length > 1 && isFlat(total[total.length - 1])) total.pop();
  return total.length > 0 ? total : number(0);
}

function product(a: Series, b: Series): Series {
  const zeros = (count: number): Series => new Array(count).fill([0, 0]);
  return sum(
    a.map(([p, sizeP], power) => [...zeros(power), ...b.map(([q, sizeQ]) => [p * q, sizeP * sizeQ] as const)]),
  );
}

const lead = (series: Series): number => series[series.length - 1][0];

/** Of which only the leading coefficient is known. */
function growing(coefficient: number, power: number): Series | undefined {
  if (!Number.isInteger(power) || power < 1 || power > HIGHEST_POWER) return undefined;
  return [...new Array(power).fill([NaN, NaN]), ...number(coefficient)];
}

function ofAtom({ atom }: AtomTerm, args: readonly Series[]): Series | undefined {
  if (args.some((arg, k) => atom.needsNonnegative?.(k) && !(lead(arg) >= 0))) return undefined;
  if (args.every(({ length }) => length === 1))
    return Number.isFinite(atom.value(args.map(lead))) ? number(atom.value(args.map(lead))) : undefined;
  const [x, ...rest] = args;
  const degree = args.reduce((most, { length }) => Math.max(most, length - 1), 0);
  const extreme = (sign: number, pieces: readonly Series[]): Series | undefined =>
    pieces.reduce<Series | undefined>((a, b) => {
      const difference = a ? sign * lead(sum([a, b], [1, -1])) : NaN;
      return difference >= 0 ? a : difference < 0 ? b : undefined;
    }, pieces[0]);
  if (atom.name === "max" || atom.name === "min") return extreme(atom.name === "max" ? 1 : -1, args);
  if (atom.name === "abs") return extreme(1, [x, sum([x], [-1])]);
  if (atom.name === "pos" || atom.name === "neg")
    return extreme(1, [number(0), sum([x], [atom.name === "pos" ? 1 : -1])]);
  if (atom.normOrder) return growing(atom.value(args.map((arg) => arg[degree]?.[0] ?? 0)), degree);
  if (atom.exponent) return growing(lead(x) ** atom.exponent, degree * atom.exponent);
  if (atom !== RATIO && atom !== QUOTIENT) return undefined;
  const dividend = atom === RATIO ? rest[0] : sum(rest.map((entry) => product(entry, entry)));
  return growing(lead(dividend) / lead(x), dividend.length - x.length);
}

/** Whether x + t·d is feasible for all large t, with an objective that improves without end. */
export function isImprovingRay(model: Model, x: Float64Array, d: Float64Array): boolean {
  const terms = new Map<Term, Series | undefined>();
  let isKnown = true;
  const along = ({ columns, weights, constant }: Affine): Series => {
    const parts = columns.map((j): Series => (j < 0 ? ofTerm(model.terms[~j]) : [...number(x[j]), ...number(d[j])]));
    return sum([...parts, number(constant)], [...weights, 1]);
  };
  const compute = (term: Term): Series | undefined => {
    if (term.kind === "atom") return ofAtom(term, term.args.map(along));
    if (term.kind === "product") return sum(term.left.map((a, k) => product(along(a), along(term.right[k]))));
    const entries = term.vector.map(along);
    const rows = entries.map(() => ({ parts: [] as Series[], weights: [] as number[] }));
    forEachEntry(term.matrix, (i, j, value) => void (rows[i].parts.push(entries[j]), rows[i].weights.push(value)));
    return sum(rows.map(({ parts, weights }, i) => product(entries[i], sum(parts, weights))));
  };
  const ofTerm = (term: Term): Series => {
    if (!terms.has(term)) terms.set(term, compute(term));
    isKnown &&= (terms.get(term)?.length ?? Infinity) <= HIGHEST_POWER;
    return isKnown ? (terms.get(term) as Series) : number(NaN);
  };

  if (!model.objective) return false;
  const objective = along(model.objective.value);
  if (objective.length === 1 || !(lead(objective) * (model.objective.sense === "maximize" ? 1 : -1) > 0)) return false;
  const holds = model.constraints.every((constraint) => {
    if (constraint.kind === "membership") {
      const members = constraint.members.map(along);
      const isInside = (power: number): boolean => {
        const v = members.map((member) => member[power]?.[0] ?? 0);
        return constraint.cone.slack(v) >= -FLAT_SLOPE * largestSize(v);
      };
      return members.every(({ length }) => length <= 2) && isInside(0) && isInside(1);
    }
    return constraint.rows.every(({ body, lower, upper }) => {
      const series = along(body);
      const [value, size] = series[series.length - 1];
      if (series.length > 1) return value > 0 ? upper === Infinity : value < 0 && lower === -Infinity;
      return value >= lower - FEASIBLE * size && value <= upper + FEASIBLE * size;
    });
  });
  return holds && isKnown;
}

/** A direction as it is, without its small entries, and in round numbers. It is whole where the variables are. */
export function cleanedDirections(direction: Float64Array, isInteger: Uint8Array): Float64Array[] {
  const largest = largestSize(direction);
  if (!(largest > 0)) return [];
  const d = direction.map((entry) => entry / largest);
  return [
    ...[1, 60].map((steps) => d.map((entry) => Math.round(steps * entry))),
    ...[1e-3, 1e-8, 0].map((least) => d.map((entry) => (Math.abs(entry) > least ? entry : 0))),
    d.map(Math.sign),
  ].filter((each) => each.every((entry, j) => !isInteger[j] || Number.isInteger(entry)));
}

import type { QuadraticRow } from "../program.js";

/** square·d² + weight·d, where d = x[first] + ratio·x[second]. Rows in just these variables keep d from `least` to `most`. */
export interface Parabola {
  readonly isProduct: false;
  readonly first: number;
  readonly second: number;
  readonly weight: number;
  readonly square: number;
  readonly ratio: number;
  readonly least: number;
  readonly most: number;
}

/** weight·x[first]·x[second]. It has the same fields, so that loops over parts see one shape. */
export interface Bilinear extends Omit<Parabola, "isProduct"> {
  readonly isProduct: true;
}

export type Part = Parabola | Bilinear;

/** lower ≤ Σ parts ≤ upper, where the range of each part follows exactly from a box. */
export interface PartedRow {
  readonly parts: readonly Part[];
  readonly lower: number;
  upper: number;
}

const ROUNDING = 4 * Number.EPSILON;

function part(
  isProduct: boolean,
  first: number,
  second: number,
  weight: number,
  square = 0,
  ratio = 0,
  least = -Infinity,
  most = Infinity,
): Part {
  return { isProduct, first, second, weight, square, ratio, least, most };
}

/** Splits rows into parts. The square of a difference, as in a distance, stays whole, though it has been multiplied out. */
export function partRows(rows: readonly QuadraticRow[]): PartedRow[] {
  const known = new Map<string, readonly [number, number]>();
  for (const { body, lower, upper } of rows) {
    const { columns, weights, constant } = body.linear;
    if (body.weights.length > 0 || columns.length !== 2) continue;
    const ends = [lower, upper].map((end) => (end - constant) / weights[0]);
    const key = `${columns}:${weights[1] / weights[0]}`;
    const [least, most] = known.get(key) ?? [-Infinity, Infinity];
    known.set(key, [Math.max(least, Math.min(...ends)), Math.min(most, Math.max(...ends))]);
  }
  return rows.map(({ body: { first, second, weights, linear }, lower, upper }) => {
    const singles = new Map(linear.columns.map((j, k) => [j, part(false, j, j, linear.weights[k])]));
    first.forEach(
      (j, k) => j === second[k] && singles.set(j, part(false, j, j, singles.get(j)?.weight ?? 0, weights[k])),
    );
    const pairs: Part[] = [];
    first.forEach((i, k) => {
      const j = second[k];
      if (i === j) return;
      const [one, other] = [singles.get(i), singles.get(j)];
      const ratio = weights[k] / (2 * (one?.square ?? 0));
      const isSquare =
        one && other && Math.abs((ratio * weights[k]) / 2 - other.square) <= ROUNDING * Math.abs(other.square);
      if (!isSquare) return void pairs.push(part(true, i, j, weights[k]));
      pairs.push(part(false, i, j, one.weight, one.square, ratio, ...(known.get(`${i},${j}:${ratio}`) ?? [])));
      singles.delete(i);
      singles.delete(j);
      if (other.weight !== ratio * one.weight) pairs.push(part(false, j, j, other.weight - ratio * one.weight));
    });
    return { parts: [...singles.values(), ...pairs], lower: lower - linear.constant, upper: upper - linear.constant };
  });
}

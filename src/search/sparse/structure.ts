import { isConstant, sameAffine, scale, shift, ZERO } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { gram } from "../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";
import type { LinearRow } from "../box.js";
import { asSumOfSquares, capOf } from "../conic/norms.js";
import type { MixedProblem } from "../conic/problem.js";

/**
 * Minimize x'Qx + c'x + offset + Σ charge·z over a few rows in x, where each x is in its range if its switch z is on and
 * is 0 if it is off, and the number of switches that are on is in a range too: few holdings, a buy-in, a best subset.
 */
export interface SparseQp {
  readonly Q: DenseMatrix;
  readonly c: Float64Array;
  readonly offset: number;
  /** If present, the problem's cost is the square root of that objective, plus this. */
  readonly root?: { readonly plus: number };
  readonly rows: readonly LinearRow[];
  /** For each x: its column in the problem, and that of its switch or −1. */
  readonly columns: readonly number[];
  readonly switches: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly charges: Float64Array;
  readonly count: { readonly lower: number; readonly upper: number };
}

const LARGEST_ORDER = 500;
const MOST_ROWS = 40;

/** The bounds on one column at both values of a switch. */
type Sides = [lowerOff: number, upperOff: number, lowerOn: number, upperOn: number];

/** The cost as `weight` times a sum of squares, plus `rest`; or if it is a norm alone, as the root of that. */
function epigraphOf({
  cones,
  cost,
}: MixedProblem):
  { top: number; weight: number; body: readonly Affine[]; rest: Affine; root?: SparseQp["root"] } | undefined {
  const squares = cones.length === 1 ? asSumOfSquares(cones[0]) : undefined;
  if (squares?.first.columns.length !== 1) return undefined;
  const { first, second, body } = squares;
  const [top] = first.columns;
  const rate = cost.weights[cost.columns.indexOf(top)];
  if (isConstant(second)) {
    const {
      weights: [slope],
      constant: level,
    } = capOf(squares);
    return rate / slope > 0
      ? { top, weight: rate / slope, body, rest: shift(cost, (-rate * level) / slope) }
      : undefined;
  }
  const isNorm =
    cost.columns.length === 1 &&
    first.constant === 0 &&
    sameAffine(scale(first, 2), second) &&
    rate / second.weights[0] > 0;
  return isNorm
    ? { top, weight: (rate / second.weights[0]) ** 2, body, rest: ZERO, root: { plus: cost.constant } }
    : undefined;
}

/** The quadratic whose epigraph is the problem's one cone, over all continuous columns but that of the epigraph. */
function quadraticOf(problem: MixedProblem): Pick<SparseQp, "Q" | "c" | "offset" | "root" | "columns"> | undefined {
  const { box, rows, isInteger } = problem;
  const epigraph = epigraphOf(problem);
  if (!epigraph) return undefined;
  const { top, weight, body, rest, root } = epigraph;
  const columns = [...isInteger.keys()].filter((j) => !isInteger[j] && j !== top);
  const places = new Map(columns.map((j, place) => [j, place]));
  const isFree =
    !isInteger[top] &&
    box.lower[top] === -Infinity &&
    box.upper[top] === Infinity &&
    rows.every((row) => !Array.from(row.columns).includes(top));
  if (
    !isFree ||
    columns.length > Math.min(LARGEST_ORDER, body.length) ||
    !body.every((entry) => entry.columns.every((j) => places.has(j)))
  )
    return undefined;
  const [transposed, c] = [denseMatrix(columns.length, body.length), new Float64Array(columns.length)];
  let offset = rest.constant;
  body.forEach((entry, i) => {
    offset += weight * entry.constant ** 2;
    entry.columns.forEach((j, k) => {
      const place = places.get(j) as number;
      transposed.values[place * body.length + i] = Math.sqrt(weight) * entry.weights[k];
      c[place] += 2 * weight * entry.constant * entry.weights[k];
    });
  });
  rest.columns.forEach((j, k) => places.has(j) && (c[places.get(j) as number] += rest.weights[k]));
  return { Q: gram(transposed), c, offset, root, columns };
}

/** The problem in that form, if it has it. */
export function asSparseQp(problem: MixedProblem): SparseQp | undefined {
  const { box, isInteger, implications, cost } = problem;
  const integers = [...isInteger.keys()].filter((j) => isInteger[j]);
  const quadratic = integers.every((j) => box.lower[j] === 0 && box.upper[j] === 1) ? quadraticOf(problem) : undefined;
  if (!quadratic) return undefined;
  const { columns } = quadratic;
  const places = new Map(columns.map((j, place) => [j, place]));
  const switches = new Int32Array(columns.length).fill(-1);
  const sides = columns.map((j): Sides => [box.lower[j], box.upper[j], box.lower[j], box.upper[j]]);
  const tie = (j: number, z: number, when: number, lower: number, upper: number): boolean => {
    const place = places.get(j);
    if (place === undefined || (switches[place] >= 0 && switches[place] !== z)) return false;
    switches[place] = z;
    sides[place][2 * when] = Math.max(sides[place][2 * when], lower);
    sides[place][2 * when + 1] = Math.min(sides[place][2 * when + 1], upper);
    return true;
  };
  const rows: LinearRow[] = [];
  const count = { lower: -Infinity, upper: Infinity };
  const isTaken = (row: LinearRow): boolean => {
    const [own, weights] = [Array.from(row.columns), Array.from(row.weights)];
    const whole = own.filter((j) => isInteger[j]).length;
    const divided = (weight: number, rest: number): [number, number] =>
      weight > 0
        ? [(row.lower - rest) / weight, (row.upper - rest) / weight]
        : [(row.upper - rest) / weight, (row.lower - rest) / weight];
    if (whole === 0) return rows.push({ ...row, columns: own.map((j) => places.get(j) as number) }) <= MOST_ROWS;
    if (own.length === 2 && whole === 1) {
      const k = isInteger[own[0]];
      return [0, 1].every((when) => tie(own[k], own[1 - k], when, ...divided(weights[k], when * weights[1 - k])));
    }
    if (whole < own.length || whole < integers.length || weights.some((weight) => weight !== weights[0])) return false;
    const [lower, upper] = divided(weights[0], 0);
    [count.lower, count.upper] = [
      Math.max(count.lower, Math.ceil(lower - 1e-9)),
      Math.min(count.upper, Math.floor(upper + 1e-9)),
    ];
    return true;
  };
  const isPlain =
    implications.every((item) => tie(item.column, item.switch, item.when, item.lower, item.upper)) &&
    problem.rows.every(isTaken) &&
    sides.every(
      ([low, high, lower, upper], place) => lower <= upper && (switches[place] < 0 || (low === 0 && high === 0)),
    );
  const used = switches.filter((z) => z >= 0);
  if (!isPlain || used.length !== integers.length || new Set(used).size !== used.length) return undefined;
  return {
    ...quadratic,
    rows,
    switches,
    lower: Float64Array.from(sides, (side) => side[2]),
    upper: Float64Array.from(sides, (side) => side[3]),
    charges: Float64Array.from(switches, (z) => cost.weights[cost.columns.indexOf(z)] ?? 0),
    count,
  };
}

import { columnsOf, type Weighted } from "../../../canon/quadratic/expand.js";
import type { Span } from "../../../diagnostics/span.js";
import { column, subtract, valueAt, withConstant } from "../../../ir/affine.js";
import { formsOfTerm } from "../../../ir/forms.js";
import type { Affine } from "../../../ir/model.js";
import { freeBox } from "../../box.js";
import { clamp, linearBody, type Quadratic, type QuadraticProgram, type QuadraticRow } from "../program.js";
import type { Factored, FactoredRow, Source } from "./builder.js";
import type { Lifted } from "./lift.js";
import { multiplyOut } from "./multiply.js";

/** The row of the model that gives a variable its bound, as weight·variable. */
export interface BoundSource extends Source {
  readonly weight: number;
}

/** A lifted model multiplied out, in the distances of its variables from a centre. Long factors have columns of their own. */
export interface Expanded {
  readonly program: QuadraticProgram;
  readonly centre: Float64Array;
  /** What each row of the program came from; nothing, if it ties a factor to its column. */
  readonly origins: readonly (FactoredRow | undefined)[];
  readonly boundSources: Readonly<Record<"lower" | "upper", readonly (BoundSource | undefined)[]>>;
  /** The form that each column past those of the lifted model stands for. */
  readonly factors: readonly Affine[];
  /** As in the lifted model. */
  readonly ranges: readonly QuadraticRow[];
  readonly ties: readonly QuadraticRow[];
}

/** A term keeps its factors if it has more than this many variables for each product, and more than twice that in all. */
const LONG_FACTOR = 3;

/** A far centre is where the factors of a variable vanish, as 1e6 is for (x − 1e6)². Multiplying out about 0 would lose it. */
export function centreOfFactors({ size, objective, rows }: Lifted): Float64Array {
  const [least, most] = [new Float64Array(size).fill(Infinity), new Float64Array(size).fill(-Infinity)];
  for (const { terms } of [objective, ...rows.map(({ body }) => body)]) {
    for (const { columns, weights, constant } of terms.flatMap(({ term }) => formsOfTerm(term))) {
      if (columns.length !== 1) continue;
      least[columns[0]] = Math.min(least[columns[0]], -constant / weights[0]);
      most[columns[0]] = Math.max(most[columns[0]], -constant / weights[0]);
    }
  }
  return least.map((low, j) => (low <= most[j] ? Math.trunc(clamp(0, low, most[j]) / 64) * 64 : 0));
}

/** `centre` is whole where a variable is. A product of long sums is one product of two new columns. */
export function expandLifted(lifted: Lifted, centre: Float64Array): Expanded {
  const factors: Affine[] = [];
  const named = new Map<string, number>();
  const centred = (form: Affine): Affine => withConstant(form, valueAt(form, centre));
  const asColumn = (form: Affine): Affine => {
    if (form.columns.length < 2) return form;
    const key = `${form.columns}:${form.weights}:${form.constant}`;
    if (!named.has(key)) named.set(key, lifted.size + factors.push(form) - 1);
    return column(named.get(key) as number);
  };
  const prepare = ({ weight, term }: Weighted): Weighted => {
    if (term.kind === "form") return { weight, term: { ...term, vector: term.vector.map(centred) } };
    const support = columnsOf(formsOfTerm(term));
    const isLong =
      support.length > LONG_FACTOR * Math.max(2, term.left.length) && support.some((j) => !lifted.isInteger[j]);
    const side = (forms: readonly Affine[]): Affine[] =>
      forms.map((form) => (isLong ? asColumn(centred(form)) : centred(form)));
    const left = side(term.left);
    return { weight, term: { ...term, left, right: term.left === term.right ? left : side(term.right) } };
  };
  const bodyOf = ({ terms, linear }: Factored, span: Span): Quadratic =>
    multiplyOut(terms.map(prepare), centred(linear), span);
  const rowOf = (body: Quadratic, lower: number, upper: number): QuadraticRow => {
    const { constant } = body.linear;
    return {
      body: { ...body, linear: withConstant(body.linear, 0) },
      lower: lower - constant,
      upper: upper - constant,
    };
  };

  const objective = bodyOf(lifted.objective, lifted.objectiveSpan);
  const all = lifted.rows.map(({ body, lower, upper, span }) => rowOf(bodyOf(body, span), lower, upper));
  const size = lifted.size + factors.length;
  const box = freeBox(size);
  lifted.variables.forEach(({ lower, isBinary }, k) => {
    const j = lifted.size - lifted.variables.length + k;
    [box.lower[j], box.upper[j]] = [lower - centre[j], isBinary ? 1 - centre[j] : Infinity];
  });
  const boundSources = {
    lower: new Array<BoundSource | undefined>(size),
    upper: new Array<BoundSource | undefined>(size),
  };
  const rows: QuadraticRow[] = [];
  const origins: (FactoredRow | undefined)[] = [];
  all.forEach((row, r) => {
    const { weights, linear } = row.body;
    if (weights.length > 0 || linear.columns.length !== 1) return void (rows.push(row), origins.push(lifted.rows[r]));
    const [j, weight, { source }] = [linear.columns[0], linear.weights[0], lifted.rows[r]];
    const [lower, upper] =
      weight > 0 ? [row.lower / weight, row.upper / weight] : [row.upper / weight, row.lower / weight];
    if (lower > -Infinity && lower >= box.lower[j])
      [box.lower[j], boundSources.lower[j]] = [lower + 0, source && { ...source, weight }];
    if (upper < Infinity && upper <= box.upper[j])
      [box.upper[j], boundSources.upper[j]] = [upper + 0, source && { ...source, weight }];
  });
  factors.forEach((form, k) => rows.push(rowOf(linearBody(subtract(form, column(lifted.size + k))), 0, 0)));
  const padded = { centre: new Float64Array(size), isInteger: new Uint8Array(size) };
  padded.centre.set(centre.subarray(0, lifted.size));
  padded.isInteger.set(lifted.isInteger);
  const cones = lifted.cones.map(({ cone, members }) => ({ cone, members: members.map(centred) }));
  const ranges = lifted.ranges.map(({ form, lower, upper }) => rowOf(linearBody(centred(form)), lower, upper));
  const resolution = padded.centre.map((entry) => 16 * Number.EPSILON * Math.abs(entry));
  const program = { objective, rows, cones, box, isInteger: padded.isInteger, resolution };
  return {
    program,
    centre: padded.centre,
    origins,
    boundSources,
    factors,
    ranges,
    ties: lifted.ties.map((form) => rowOf(linearBody(centred(form)), 0, 0)),
  };
}

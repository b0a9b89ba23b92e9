import type { Span } from "../../diagnostics/span.js";
import { scale, shift } from "../../ir/affine.js";
import { Evaluation } from "../../ir/evaluate.js";
import type { Affine, Constraint, Model, Row } from "../../ir/model.js";

/** A point of a model, with the rate at which the optimum changes as the bounds of each row rise. */
export interface Answer {
  readonly x: Float64Array;
  /** By constraint, and then by row. A cone has one entry: the factor on the dual that was found for it. */
  readonly duals: readonly Float64Array[];
}

/** What was done to the objective or a constraint, for `explain`. */
export interface Note {
  readonly span: Span;
  readonly says: string;
}

/** A strictly monotone map from the objective that is solved to the one before it. */
export interface Outer {
  value(inner: number): number;
  slope(inner: number): number;
}

/** A model with the same optimal points as another, and the way back. Constraints keep their places, and rows their entries. */
export interface Rewrite {
  readonly model: Model;
  readonly notes: readonly Note[];
  back(answer: Answer): Answer;
  /** Absent if the optimal value is the same. */
  readonly outer?: Outer;
  /** Present if the variables or the optimal value are not the user's: the rewrite's name, for a refusal to export it. */
  readonly changes?: string;
  /** The bounds without which a new row would not stand for its old one. */
  reliesOn?(row: Row): readonly Row[] | undefined;
}

/** form ≤ 0, or form = 0. */
export interface Claim {
  readonly form: Affine;
  readonly isEquality: boolean;
}

/** A claim that stands for another. Loosening that one by δ loosens this one by rate·δ, at a point where it binds. */
export interface Piece extends Claim {
  readonly rate: (at: Evaluation) => number;
}

export const SAME = (): number => 1;

/** The sides of a row. Their rates are those for a rise of its bounds. */
export function sidesOf({ body, lower, upper }: Row): Piece[] {
  const below = (): Piece => ({ form: shift(body, -upper), isEquality: lower === upper, rate: SAME });
  if (lower === upper) return [below()];
  return [
    ...(lower > -Infinity ? [{ form: shift(scale(body, -1), lower), isEquality: false, rate: () => -1 }] : []),
    ...(upper < Infinity ? [below()] : []),
  ];
}

/** Pieces that stand for `side`, with their rates carried on to what `side` stands for. */
export function through(side: Piece, pieces: readonly Piece[]): Piece[] {
  return pieces.map((piece) => ({ ...piece, rate: (at) => side.rate(at) * piece.rate(at) }));
}

export function rowOf({ form, isEquality }: Claim, entry: number = 0): Row {
  return { body: form, lower: isEquality ? 0 : -Infinity, upper: 0, entry };
}

/** Rows that serve the objective. They follow the user's constraints, and a conflict calls them `objective`. */
export function objectiveRows(claims: readonly Claim[], span: Span): Constraint {
  const rows = claims.map((claim, entry) => rowOf(claim, entry));
  return { kind: "comparison", name: "(objective)", span, layout: { lengths: [rows.length] }, rows };
}

export interface ReplacedRows {
  readonly constraints: readonly Constraint[];
  /** The duals of the old rows, from those of the new ones. Rates are taken `at` a point, and all is multiplied by `factor`. */
  dualsBack(duals: Answer["duals"], at: Evaluation, factor: number): Float64Array[];
}

/** Puts pieces in the place of each row for which `replace` gives any. `onRow` hears of each new row. */
export function replaceRows(
  { constraints }: Model,
  replace: (row: Row, constraint: Constraint) => readonly Piece[] | undefined,
  onRow?: (row: Row) => void,
): ReplacedRows {
  const sources = constraints.map((): { readonly place: number; readonly rate: Piece["rate"] }[] => []);
  const replaced = constraints.map((constraint, id): Constraint => {
    if (constraint.kind !== "comparison") {
      sources[id].push({ place: 0, rate: SAME });
      return constraint;
    }
    const rows: Row[] = [];
    constraint.rows.forEach((row, place) => {
      const pieces = replace(row, constraint);
      if (!pieces) {
        rows.push(row);
        sources[id].push({ place, rate: SAME });
      }
      for (const piece of pieces ?? []) {
        rows.push(rowOf(piece, row.entry));
        sources[id].push({ place, rate: piece.rate });
        onRow?.(rows[rows.length - 1]);
      }
    });
    return { ...constraint, rows };
  });
  const dualsBack: ReplacedRows["dualsBack"] = (duals, at, factor) =>
    constraints.map((constraint, id) => {
      const result = new Float64Array(constraint.kind === "comparison" ? constraint.rows.length : 1);
      // A row that does not bind has no say, even where its rate is infinite.
      sources[id].forEach(
        ({ place, rate }, k) => duals[id][k] === 0 || (result[place] += factor * rate(at) * duals[id][k]),
      );
      return result;
    });
  return { constraints: replaced, dualsBack };
}

/** The model at a solution, where an argument just outside its domain counts as on the edge. */
export function evaluateAt(model: Model, x: Float64Array): Evaluation {
  return new Evaluation(model, x, x.map(Math.abs));
}

/** The model with one more scalar, in its last column. The name is in brackets, so that it is none of the user's. */
export function withExtraVariable(model: Model, name: string, span: Span): Model {
  const variable = { name, layout: { lengths: [] }, offset: model.size, span };
  return { ...model, size: model.size + 1, variables: [...model.variables, variable] };
}

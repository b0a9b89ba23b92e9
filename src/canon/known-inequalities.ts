import { countTerms, linearPart, scale, shift } from "../ir/affine.js";
import { ANY_SIGN } from "../ir/atom.js";
import type { Affine, Model, Row, Term } from "../ir/model.js";
import { sumOf } from "../ir/rounding.js";
import type { SharedSums } from "../ir/shared.js";

/** A linear form that a row of the model keeps at or above 0. */
export interface KnownInequality {
  readonly form: Affine;
  readonly row?: Row;
}

/** An odd power is left out, since its sign is itself taken from the facts. */
function isNeverNegative(term: Term): boolean {
  if (term.kind !== "atom") return term.kind === "product" && term.left === term.right;
  return !term.atom.assumesNonnegative?.(0) && term.atom.sign(term.args.map(() => ANY_SIGN)).nonnegative;
}

/** What the linear rows say, and the rows such as ‖x‖ ≤ t, in which terms that are never negative only strengthen a linear one. */
export function knownInequalitiesOf({ constraints, terms }: Model): KnownInequality[] {
  const facts: KnownInequality[] = [];
  const note = (body: Affine, bound: number, direction: 1 | -1, row?: Row): void => {
    const count = countTerms(body);
    if (!Number.isFinite(bound) || count === body.columns.length) return;
    for (let k = 0; k < count; k++)
      if (direction * body.weights[k] > 0 || !isNeverNegative(terms[~body.columns[k]])) return;
    facts.push({ form: scale(shift(linearPart(body), -bound), direction), row });
  };
  for (const constraint of constraints) {
    if (constraint.role === "shared") continue;
    if (constraint.kind === "membership") for (const k of constraint.cone.legs) note(constraint.members.at(k), 0, 1);
    else {
      for (const row of constraint.rows) {
        const { body } = row;
        note(body, row.lower, 1, row);
        note(body, row.upper, -1, row);
      }
    }
  }
  return facts;
}

/** The rows from which each derived row follows. */
const premises = new WeakMap<Row, readonly Row[]>();

/** The rows of a proof, with those behind any that were derived. */
export function withPremises(rows: readonly Row[]): Set<Row> {
  const all = new Set(rows);
  for (const row of all) for (const premise of premises.get(row) ?? []) all.add(premise);
  return all;
}

/** A longer fact is filed under its first variable alone. */
const SHORT_FACT = 16;

/** The facts of a model, by the variables that they mention. */
export class InequalityIndex {
  private readonly byColumn: Map<number, KnownInequality[]> = new Map();
  /** At 2j, the tightest bound on x[j] from below; at 2j + 1, on −x[j]. */
  private readonly tightest: Map<number, { readonly least: number; readonly row?: Row }> = new Map();

  constructor(facts: readonly KnownInequality[], sums?: SharedSums) {
    for (const fact of facts) {
      const { columns, weights, constant } = fact.form;
      for (let k = 0; k < (columns.length > SHORT_FACT ? 1 : columns.length); k++) {
        if (!this.byColumn.get(columns[k])?.push(fact)) this.byColumn.set(columns[k], [fact]);
      }
      const least = -constant / Math.abs(weights[0]);
      if (columns.length === 1 && least > (this.boundOn(columns[0], weights[0])?.least ?? -Infinity)) {
        this.tightest.set(keyOf(columns[0], weights[0]), { least, row: fact.row });
      }
    }
    for (let column = sums?.first ?? 0; sums && column < sums.end; column++)
      for (const sign of [1, -1]) this.boundSum(column, sign, sums.definitionOf(column));
  }

  /** A shared sum inherits the bounds of its parts, under a row that stands for all of theirs. */
  private boundSum(column: number, sign: number, sum: Affine): void {
    const bounds = sum.columns.map((part, k) => this.boundOn(part, sign * sum.weights[k]));
    if (!bounds.every((bound) => bound !== undefined)) return;
    const least = sumOf(
      bounds.map((bound) => bound.least),
      sum.weights.map(Math.abs),
    );
    if (least <= (this.boundOn(column, sign)?.least ?? -Infinity)) return;
    const row = { body: scale(sum, sign), lower: least, upper: Infinity, entry: 0 };
    premises.set(
      row,
      bounds.flatMap((bound) => bound.row ?? []),
    );
    this.tightest.set(keyOf(column, sign), { least, row });
  }

  about(column: number): readonly KnownInequality[] {
    return this.byColumn.get(column) ?? [];
  }

  /** The least value of a variable, or of its negative if the weight is negative. */
  boundOn(column: number, weight: number): { readonly least: number; readonly row?: Row } | undefined {
    return this.tightest.get(keyOf(column, weight));
  }
}

function keyOf(column: number, weight: number): number {
  return 2 * column + (weight > 0 ? 0 : 1);
}

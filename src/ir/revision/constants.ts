import type { Chain, ConstraintStatement, Expression } from "../../parser/syntax.js";
import { topFrame } from "../build/clause.js";
import { levelled } from "../build/constraints.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { isComplex } from "../complex/value.js";
import type { Affine, Comparison, Row } from "../model.js";
import { plus } from "../rounding.js";
import { StoredRow, withBounds } from "../rows.js";
import { FormStore } from "../store.js";
import { entriesOf } from "../values/value.js";
import { rolesIn, type Reading } from "./roles.js";

/** A row without bounds may have lost an infinite constant, and the parts of a complex one are paired by their values. */
function isSettled({ lower, upper, isImaginary }: Row): boolean {
  return !isImaginary && (lower > -Infinity || upper < Infinity);
}

/** Undefined where building the row would refuse it. */
function bounded(row: Row, low: number, high: number): Row | undefined {
  const constant = row instanceof StoredRow ? row.store.constants[row.place] : row.body.constant;
  const upper = levelled(high, constant);
  const lower = levelled(levelled(low, constant), upper);
  const isRefused = lower === Infinity || upper === -Infinity || !Number.isFinite(constant);
  return isRefused ? undefined : withBounds(row, lower, upper);
}

/** A store with the coefficients of these rows, and constants of its own. */
function twinStore(rows: readonly Row[]): FormStore | undefined {
  const { store } = rows[0] as Partial<StoredRow>;
  if (!store || !rows.every((row) => row instanceof StoredRow && row.store === store)) return undefined;
  return new FormStore(store.start, store.index, store.values, store.constants.slice(), store.count);
}

function entryAt(list: readonly Affine[], k: number): number {
  return list[list.length === 1 ? 0 : k].constant;
}

/**
 * The constraint with its old coefficients and new constants, if the changed data stands only where b and w do in
 * `A x <= b` and `y == A x + w`. The shapes of its parts must be what they were.
 */
export function withNewConstants(
  before: Comparison,
  statement: ConstraintStatement<Chain>,
  compiler: ExpressionCompiler,
  reading: Reading,
): Comparison | undefined {
  const roles = rolesIn(statement, reading);
  if (!roles || before.rows.length === 0 || !before.rows.every(isSettled)) return undefined;
  // Weights of 0 can make a bound of a side with variables.
  if (roles.isDifference && before.rows.some((row) => row.lower !== 0 && row.upper !== 0)) return undefined;
  const { lower, upper, offsets = [] } = roles;
  const store = roles.offsets && twinStore(before.rows);
  const loop = statement.clause && compiler.clauses.compile(statement.clause, topFrame());
  // Steps of different lengths have one more index.
  if ((roles.offsets && !store) || (loop && before.indices?.[0].length !== loop.cells.length)) return undefined;
  const count = before.rows.length / (before.indices?.length ?? 1);
  const parts = [...new Set([lower, upper, ...offsets.map(({ value }) => value)])].filter(Boolean) as Expression[];
  const operands = parts.map((part) => compiler.anyOperand(part, loop?.frame ?? topFrame()));
  const [low, high] = [parts.indexOf(lower as Expression), parts.indexOf(upper as Expression)];
  const firstOffset = parts.length - offsets.length;
  const rows: Row[] = [];
  const addStep = (): boolean => {
    const lists: (readonly Affine[])[] = [];
    for (const operand of operands) {
      const { value, span } = operand();
      if (isComplex(value)) return false;
      lists.push(entriesOf(value, span));
    }
    for (let k = 0; k < count; k++) {
      let row = before.rows[rows.length];
      if (store) {
        let constant = 0;
        for (let p = 0; p < offsets.length; p++)
          constant = plus(constant, entryAt(lists[firstOffset + p], k), offsets[p].sign);
        const { place, entry } = row as StoredRow;
        store.constants[place] = constant;
        row = new StoredRow(store, place, 0, 0, entry);
      }
      const next = bounded(
        row,
        low < 0 ? -Infinity : entryAt(lists[low], k),
        high < 0 ? Infinity : entryAt(lists[high], k),
      );
      if (!next) return false;
      rows.push(next);
    }
    return true;
  };
  if (loop) loop.forEach(addStep);
  else addStep();
  return rows.length === before.rows.length ? { ...before, rows } : undefined;
}

import type { Chain, ConstraintStatement, Expression } from "../../parser/syntax.js";
import { topFrame } from "../build/clause.js";
import { levelled } from "../build/constraints.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { isComplex } from "../complex/value.js";
import type { Affine, Comparison, Row } from "../model.js";
import { StoredRow, withBounds } from "../rows.js";
import { entriesOf } from "../values/value.js";

/** The sides of a chain that bound the one side with variables. An equality has one for both. */
interface Roles {
  readonly body: Expression;
  readonly lower?: Expression;
  readonly upper?: Expression;
}

function rolesIn({ sides, relations }: Chain, hasVariable: (side: Expression) => boolean): Roles | undefined {
  if (sides.length > 3 || sides.some(({ length }) => length > 1)) return undefined;
  const [relation] = relations;
  const rising = sides.map(([only]) => only);
  if (relation === ">=") rising.reverse();
  const place = rising.findIndex(hasVariable);
  if (place < 0 || rising.findLastIndex(hasVariable) !== place) return undefined;
  const [lower, body, upper] = [rising[place - 1], rising[place], rising[place + 1]];
  if (sides.length === 3)
    return place === 1 && relation === relations[1] && relation !== "==" ? { body, lower, upper } : undefined;
  return relation === "==" ? { body, lower: lower ?? upper, upper: lower ?? upper } : { body, lower, upper };
}

/** Undefined where building the row would refuse it, or may have changed its body. */
function rebounded(row: Row, low: number, high: number): Row | undefined {
  const constant = row instanceof StoredRow ? row.store.constants[row.place] : row.body.constant;
  const upper = levelled(high, constant);
  const lower = levelled(levelled(low, constant), upper);
  const wasOpen = row.lower === -Infinity && row.upper === Infinity;
  return wasOpen || lower === Infinity || upper === -Infinity ? undefined : withBounds(row, lower, upper);
}

/**
 * The constraint with the same bodies and new bounds, if the changed data stands only on sides without variables, as in
 * `A x <= b`. The shapes of the sides must be what they were.
 */
export function withNewBounds(
  before: Comparison,
  statement: ConstraintStatement<Chain>,
  compiler: ExpressionCompiler,
  hasVariable: (side: Expression) => boolean,
  isReached: (side: Expression) => boolean,
): Comparison | undefined {
  const roles = rolesIn(statement, hasVariable);
  if (!roles || isReached(roles.body) || before.rows.some(({ isImaginary }) => isImaginary)) return undefined;
  const loop = statement.clause && compiler.clauses.compile(statement.clause, topFrame());
  // Steps of different lengths have one more index.
  if (loop && before.indices?.[0]?.length !== loop.cells.length) return undefined;
  const count = before.rows.length / (before.indices?.length ?? 1);
  const compile = (side: Expression | undefined): (() => readonly Affine[] | undefined) | undefined => {
    const compute = side && compiler.anyOperand(side, loop?.frame ?? topFrame());
    return (
      compute &&
      (() => {
        const { value, span } = compute();
        return isComplex(value) ? undefined : entriesOf(value, span);
      })
    );
  };
  const lower = compile(roles.lower);
  const upper = roles.upper === roles.lower ? lower : compile(roles.upper);
  const rows: Row[] = [];
  const addStep = (): boolean => {
    const lows = lower?.();
    const highs = upper === lower ? lows : upper?.();
    if ((lower && !lows) || (upper && !highs)) return false;
    for (let k = 0; k < count; k++) {
      const low = lows ? lows[lows.length === 1 ? 0 : k].constant : -Infinity;
      const high = highs ? highs[highs.length === 1 ? 0 : k].constant : Infinity;
      const row = rebounded(before.rows[rows.length], low, high);
      if (!row) return false;
      rows.push(row);
    }
    return true;
  };
  if (loop) loop.forEach(addStep);
  else addStep();
  return rows.length === before.rows.length ? { ...before, rows } : undefined;
}

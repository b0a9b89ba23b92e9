import { add, withoutRounding } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import type { Bounds, Proof } from "../bounds.js";

const MOST_COLUMNS = 16;
const MOST_BUDGETS = 8;
const ROUNDING = 1e-12;

/**
 * Shows that a linear form is never negative from one row such as sum(w) ≤ 1, as 1 + r'w is on a simplex. A multiple
 * of the row is taken off, just large enough (or small enough) to leave no negative weight on the row's variables.
 */
export function proveByBudget(form: Affine, bounds: Bounds): Proof | undefined {
  const rows = form.columns
    .slice(0, MOST_COLUMNS)
    .flatMap((column) => bounds.facts.about(column).slice(0, MOST_BUDGETS));
  const budgets = [...new Set(rows)].filter(
    ({ form: { weights } }) => weights.length > 1 && weights.every((weight) => weight * weights[0] > 0),
  );
  if (budgets.length === 0) return undefined;
  const weightOf = new Map(form.columns.map((column, k) => [column, form.weights[k]]));
  for (const { form: budget, row } of budgets.slice(0, MOST_BUDGETS)) {
    const ratios = budget.columns.map((column, k) => (weightOf.get(column) ?? 0) / budget.weights[k]);
    const multiple = ratios.reduce((a, b) => (budget.weights[0] < 0 ? Math.max(a, b) : Math.min(a, b)));
    const rest =
      multiple > 0 ? bounds.proveNonnegative(withoutRounding(add(form, budget, -multiple), form, ROUNDING)) : undefined;
    if (rest) return row ? [row, ...rest] : rest;
  }
  return undefined;
}

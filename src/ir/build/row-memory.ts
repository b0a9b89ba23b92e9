import { sameMatrix, sameNumbers } from "../../linalg/algebra.js";
import type { Chain, ConstraintStatement, Name } from "../../parser/syntax.js";
import type { Comparison, Term, Variable } from "../model.js";
import { countRemainders } from "../rounding.js";
import { lengthOfRow } from "../rows.js";
import type { Data } from "../values/value.js";
import { namesOfChain } from "./mentions.js";
import type { Scope } from "./scope.js";

/** What a name stood for. A variable is its first column, whether it is symmetric, and its lengths. */
type Input = number | Data | readonly number[];

interface Remembered {
  readonly inputs: readonly Input[];
  readonly firstTerm: number;
  readonly terms: readonly Term[];
  readonly constraint: Comparison;
}

type Variables = ReadonlyMap<string, readonly Variable[]>;

/** Undefined unless it is a real variable or plain numbers. Labels, gaps and `let`s bring more with them than a value. */
function inputOf(name: Name, scope: Scope, variables: Variables): Input | undefined {
  if (variables.has(name.name)) {
    const [{ offset, isSymmetric, layout, part }] = variables.get(name.name) as readonly Variable[];
    return part || layout.labels?.some(Boolean) ? undefined : [offset, Number(!!isSymmetric), ...layout.lengths];
  }
  const value = scope.lookup(name);
  if (scope.dimensions.get(name.name)?.labels || scope.families.has(name.name)) return undefined;
  if (typeof value === "number") return value;
  return value.kind === "data" && !value.rowLabels && !value.columnLabels && !value.describeCell ? value : undefined;
}

function isSame(before: Input, now: Input | undefined): boolean {
  if (typeof before === "number" || typeof now !== "object") return before === now;
  if ("matrix" in before) return "matrix" in now && sameMatrix(before.matrix, now.matrix);
  return !("matrix" in now) && sameNumbers(before, now);
}

/**
 * Keeps the rows of a compiled model from one solve to the next, so that a constraint is built again only if some number
 * that it uses has changed. Data is copied on its way in, so an array that was changed in place is seen as changed.
 */
export class RowMemory {
  private readonly remembered: WeakMap<ConstraintStatement, Remembered> = new WeakMap();

  recall(
    statement: ConstraintStatement<Chain>,
    scope: Scope,
    variables: Variables,
    build: () => Comparison,
  ): Comparison {
    const { terms } = scope;
    const names = namesOfChain(statement);
    const firstTerm = terms.terms.length;
    const before = this.remembered.get(statement);
    const isCurrent =
      before &&
      (before.terms.length === 0 || before.firstTerm === firstTerm) &&
      names.every((name, k) => isSame(before.inputs[k], inputOf(name, scope, variables)));
    if (isCurrent) {
      terms.restore(before.terms);
      for (const row of before.constraint.rows) terms.spend(lengthOfRow(row), statement.span);
      return before.constraint;
    }
    this.remembered.delete(statement);
    const [warnings, remainders] = [scope.diagnostics.length, countRemainders()];
    const constraint = build();
    const own = terms.terms.slice(firstTerm);
    // Whatever else building it did would not happen again.
    const leftTraces =
      scope.diagnostics.length > warnings ||
      terms.weighted.size > 0 ||
      terms.shared.spans.length > 0 ||
      (own.length > 0 && countRemainders() !== remainders);
    const inputs = names.map((name) => (scope.isComputed(name.name) ? inputOf(name, scope, variables) : undefined));
    if (!leftTraces && inputs.every((input) => input !== undefined))
      this.remembered.set(statement, { inputs, firstTerm, terms: own, constraint });
    return constraint;
  }
}

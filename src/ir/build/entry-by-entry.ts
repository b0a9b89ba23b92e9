import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { combine, isConstant, isLinear, shift } from "../affine.js";
import { columnOfEntry, entryOfColumn, variableOfColumn } from "../layout.js";
import type { Affine, Comparison, Model, Variable } from "../model.js";
import { findAsymmetry } from "../values/symmetric.js";

/** The leading rows and columns that are looked at. */
const CORNER = 8;

/** The order of the first matrix that a constraint compares, if that may be square. A clause lists each matrix as one row. */
function orderOf({ name, layout: { lengths }, indices, rows }: Comparison): number | undefined {
  if (lengths.length !== 2 || rows.length !== lengths[0] * lengths[1] || name.endsWith(".bounds")) return undefined;
  const order = indices ? Math.sqrt(lengths[1]) : lengths[0];
  return Number.isInteger(order) && order > 1 && (indices || lengths[1] === order) ? order : undefined;
}

function isSquare({ layout: { lengths } }: Variable): boolean {
  return lengths.length === 2 && lengths[0] === lengths[1] && lengths[0] > 1;
}

/** The form as it would be if every square variable were symmetric. */
function folded(model: Model, form: Affine): Affine {
  const parts = form.columns.map((column): Affine => {
    const variable = variableOfColumn(model, column);
    if (!variable || !isSquare(variable) || variable.isSymmetric)
      return { columns: [column], weights: [1], constant: 0 };
    const [order, entry] = [variable.layout.lengths[0], entryOfColumn(variable, column)];
    const mirrored = columnOfEntry(variable, (entry % order) * order + Math.floor(entry / order));
    return { columns: [Math.min(column, mirrored)], weights: [1], constant: 0 };
  });
  return shift(combine(parts, form.weights), form.constant);
}

/** Whether a symmetric comparison with these entries is written the way that matrix inequalities are. */
function isTypical(model: Model, corner: readonly Affine[], size: number, hasSemidefinite: boolean): boolean {
  const ownersOf = ({ columns }: Affine): Variable[] =>
    columns.map((column) => variableOfColumn(model, column)).filter(isSquare);
  const owners = corner.map(ownersOf);
  // A block matrix of scalars, or a sum such as A'P + P A that mixes the entries of a matrix variable.
  if (owners.every(({ length }) => length === 0) || owners.some((own) => new Set(own).size < own.length)) return true;
  // A matrix variable against a diagonal, as in P >= eye(n).
  const hasRest = (k: number): boolean => corner[k].constant !== 0 || corner[k].columns.length > owners[k].length;
  if (corner.every((_, k) => hasRest(k) === (k % (size + 1) === 0))) return true;
  // X >= 0, where nothing else makes a symmetric X semidefinite.
  return !hasSemidefinite && corner.every((_, k) => !hasRest(k) && owners[k].every(({ isSymmetric }) => isSymmetric));
}

function looksLikeMatrixInequality(model: Model, constraint: Comparison, hasSemidefinite: boolean): boolean {
  const order = orderOf(constraint);
  if (!order) return false;
  const size = Math.min(order, CORNER);
  const rows = Array.from(
    { length: size * size },
    (_, k) => constraint.rows[Math.floor(k / size) * order + (k % size)],
  );
  if (rows.some(({ body, lower, upper }) => lower === upper || !isLinear(body))) return false;
  return (["lower", "upper"] as const).some((side) => {
    const bounds = rows.map((row) => row[side]);
    // One number for all entries, unless it is 0, is plainly meant for each.
    if (!bounds.every(Number.isFinite) || (bounds[0] !== 0 && bounds.every((bound) => bound === bounds[0])))
      return false;
    const corner = rows.map(({ body }, k) => folded(model, shift(body, -bounds[k])));
    return !corner.every(isConstant) && !findAsymmetry(corner, size) && isTypical(model, corner, size, hasSemidefinite);
  });
}

/** Books write A'P + P A ≤ −I for a matrix inequality. Here it holds entry by entry, and earns a warning. */
export function entryByEntryWarnings(model: Model): Diagnostic[] {
  const hasSemidefinite =
    model.constraints.some((item) => item.kind === "membership") ||
    model.terms.some((term) => term.kind === "atom" && term.atom.takesMatrix);
  return model.constraints
    .filter(
      (item) => item.kind === "comparison" && !item.role && looksLikeMatrixInequality(model, item, hasSemidefinite),
    )
    .map(({ span }) =>
      warning(
        "entry-by-entry",
        span,
        `${excerpt(span)} is read entry by entry, but it looks like a matrix inequality`,
        "for a semidefinite difference write >> or <<, and declare matrix variables symmetric; if entries are meant, compare vec(…) of the sides",
      ),
    );
}

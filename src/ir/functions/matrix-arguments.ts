import { semidefiniteCone } from "../../cones/semidefinite.js";
import { cholesky } from "../../linalg/dense.js";
import { eigenvalues } from "../../linalg/eigen.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";
import { forEachInTriangle, triangleOrder, trianglePlace, triangleSize } from "../../linalg/triangle.js";
import type { Atom, ConeBuilder, Monotonicity } from "../atom.js";
import type { Affine } from "../model.js";
import { checkOrder, semidefiniteMembers, symmetricTriangle } from "../values/symmetric.js";
import type { TermList } from "../values/terms.js";
import { entriesOf, shapeOf, type Operand } from "../values/value.js";
import { checkSquare } from "./definition.js";

// What the functions of a matrix share. An atom gets a symmetric matrix as its upper triangle, row by row.

export type EntryAt<Entry = Affine> = (i: number, j: number) => Entry;

/** An atom that is defined only where some of its arguments are the triangle of a semidefinite matrix. */
export interface DefiniteAtom extends Atom {
  needsSemidefinite(args: readonly Affine[]): readonly Affine[];
}

export function isDefiniteAtom(atom: Atom): atom is DefiniteAtom {
  return "needsSemidefinite" in atom;
}

/** `copies` is how many times its order the function's semidefinite matrix has. */
export function symmetricArgument(operand: Operand, name: string, copies: number, terms: TermList): Affine[] {
  checkSquare(operand, name);
  const [{ value, span }, { rows }] = [operand, shapeOf(operand.value)];
  checkOrder(copies * rows, span);
  return symmetricTriangle(terms.writtenOut(entriesOf(value, span), span), rows, `the argument of ${name}`, span);
}

/** The order of a symmetric matrix, and its entries for i ≤ j. */
export function unpack<Entry>(triangle: readonly Entry[]): [order: number, entryAt: EntryAt<Entry>] {
  const order = triangleOrder(triangle.length);
  return [order, (i, j) => triangle[trianglePlace(order, i, j)]];
}

export function numbersOf(triangle: readonly number[]): DenseMatrix {
  const order = triangleOrder(triangle.length);
  const matrix = denseMatrix(order, order);
  forEachInTriangle(
    order,
    (i, j, place) => (matrix.values[i * order + j] = matrix.values[j * order + i] = triangle[place]),
  );
  return matrix;
}

/** For a function that moves in this way whenever its argument rises by a semidefinite matrix. */
export function alongDiagonal(way: Monotonicity): (index: number, args: readonly unknown[]) => Monotonicity {
  // From a diagonal entry on, the rest of the triangle is a triangle.
  return (index, args) => (Number.isInteger(triangleOrder(args.length - index)) ? way : "neither");
}

/** Shifts, as shares of the diagonal, by which a matrix on the edge of the cone may be outside it. */
const EDGE_SHIFTS = [0, 1e-15, 1e-12, 1e-9];

/** R with R'R = A, where A is semidefinite but for rounding. A zero row counts as a tiny one. */
export function edgeCholesky(A: DenseMatrix): DenseMatrix | undefined {
  for (const shift of EDGE_SHIFTS) {
    const values = A.values.map((entry, p) => (p % (A.rows + 1) === 0 ? entry * (1 + shift) || 1e-300 : entry));
    const R = cholesky({ ...A, values });
    if (R) return R;
  }
  return undefined;
}

/** Falling. They are the eigenvalues of [0 A; A' 0] that are not negative, which keeps the small ones accurate. */
export function singularValues(entries: readonly number[], rows: number, cols: number): Float64Array {
  const order = rows + cols;
  const joined = denseMatrix(order, order);
  entries.forEach((entry, k) => (joined.values[Math.floor(k / cols) * order + rows + (k % cols)] = entry));
  return eigenvalues(joined).reverse().slice(0, Math.min(rows, cols)).map(Math.abs);
}

export function symmetricVariable(order: number, builder: ConeBuilder): EntryAt {
  return unpack(Array.from({ length: triangleSize(order) }, () => builder.variable()))[1];
}

export function diagonalOf(order: number, entryAt: EntryAt): Affine[] {
  return Array.from({ length: order }, (_, i) => entryAt(i, i));
}

export function requireSemidefinite(builder: ConeBuilder, order: number, entryAt: EntryAt): void {
  builder.cone(semidefiniteCone(order), semidefiniteMembers(order, entryAt));
}

/** [top side; side' bottom] is semidefinite, where `side` has these rows and columns. */
export function requireBlocks(
  builder: ConeBuilder,
  [rows, cols]: readonly [number, number],
  top: EntryAt,
  side: EntryAt,
  bottom: EntryAt,
): void {
  requireSemidefinite(builder, rows + cols, (i, j) =>
    j < rows ? top(i, j) : i < rows ? side(i, j - rows) : bottom(i - rows, j - rows),
  );
}

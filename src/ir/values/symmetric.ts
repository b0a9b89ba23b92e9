import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import { forEachInTriangle } from "../../linalg/triangle.js";
import { add, sameAffine, scale, subtract } from "../affine.js";
import type { Affine } from "../model.js";
import { checkSize } from "./value.js";

/** Mirrored coefficients may differ by this share of themselves, or of the largest that their variable has in the matrix. */
const ROUNDING = { own: 1e-9, largest: 1e-12 };
/** Stands for the constant among the columns. */
const CONSTANT = 0.5;

export function checkOrder(order: number, span: Span): void {
  checkSize(order, LIMITS.semidefiniteOrder, "rows in a semidefinite matrix", span);
}

function forEachCoefficient(
  { columns, weights, constant }: Affine,
  visit: (column: number, weight: number) => void,
): void {
  columns.forEach((column, k) => visit(column, Math.abs(weights[k])));
  visit(CONSTANT, Math.abs(constant));
}

function largestCoefficients(forms: readonly Affine[]): Map<number, number> {
  const largest = new Map<number, number>();
  for (const form of forms)
    forEachCoefficient(form, (column, size) => size > (largest.get(column) ?? 0) && largest.set(column, size));
  return largest;
}

/** The first place above the diagonal, if any, at which a square matrix differs from its transpose by more than rounding. */
export function findAsymmetry(entries: readonly Affine[], order: number): [row: number, column: number] | undefined {
  let largest: Map<number, number> | undefined;
  for (let i = 0; i < order; i++) {
    for (let j = i + 1; j < order; j++) {
      const [above, below] = [entries[i * order + j], entries[j * order + i]];
      if (sameAffine(above, below)) continue;
      const [overall, own] = [(largest ??= largestCoefficients(entries)), largestCoefficients([above])];
      let differs = false;
      forEachCoefficient(subtract(above, below), (column, gap) => {
        differs ||=
          gap > Math.max(ROUNDING.own * (own.get(column) ?? 0), ROUNDING.largest * (overall.get(column) ?? 0));
      });
      if (differs) return [i, j];
    }
  }
  return undefined;
}

/** The upper triangle, row by row, of a matrix that must be symmetric. `subject` is how a message names it. */
export function symmetricTriangle(entries: readonly Affine[], order: number, subject: string, span: Span): Affine[] {
  const place = findAsymmetry(entries, order);
  if (place) {
    const [i, j] = place;
    const gap = subtract(entries[i * order + j], entries[j * order + i]);
    const [above, below] = [`[${i + 1}, ${j + 1}]`, `[${j + 1}, ${i + 1}]`];
    fail(
      "not-symmetric",
      span,
      `${subject} must be symmetric, but its entries ${above} and ${below} differ${gap.columns.length === 0 ? ` by ${Math.abs(gap.constant).toPrecision(3)}` : ""}`,
      gap.columns.length === 0
        ? "if the data is symmetric but for rounding, write (M + M')/2 in place of M"
        : "declare a matrix variable as in var X[n, n] symmetric, or write (M + M')/2 if the symmetric part of M is meant",
    );
  }
  const triangle: Affine[] = [];
  forEachInTriangle(order, (i, j) => {
    const [above, below] = [entries[i * order + j], entries[j * order + i]];
    triangle.push(sameAffine(above, below) ? above : add(scale(above, 0.5), below, 0.5));
  });
  return triangle;
}

/** The members of the semidefinite cone for the matrix with these entries, of which only those with i ≤ j are read. */
export function semidefiniteMembers(order: number, entryAt: (i: number, j: number) => Affine): Affine[] {
  const members: Affine[] = [];
  forEachInTriangle(order, (i, j, _, weight) => {
    const entry = entryAt(i, j);
    members.push(entry.columns.length === 0 && entry.constant === 0 ? entry : scale(entry, weight));
  });
  return members;
}

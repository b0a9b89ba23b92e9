import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { diagonalOf, entryAt, forEachEntry, symmetricPart } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import { scaleValue, zipData } from "../values/entrywise.js";
import { select } from "../values/selection.js";
import { stackDown, stackGrid } from "../values/stacking.js";
import { checkOrder, findAsymmetry } from "../values/symmetric.js";
import type { TermList } from "../values/terms.js";
import {
  entriesOf,
  fromMatrix,
  isSymbolic,
  matrixOf,
  shapeOf,
  transposeValue,
  type Data,
  type Operand,
  type Value,
} from "../values/value.js";
import { complex, isComplex, partsOf, type AnyValue } from "./value.js";

/** (Re z, Im z), one above the other. It has the length of z. */
export function stackedParts(operand: Operand<AnyValue>): Operand {
  return { value: stackDown(partsOf(operand), operand.span), span: operand.span };
}

/**
 * [Re M, −Im M; Im M, Re M] does to (Re z, Im z) what M does to z. It keeps sums, products, inverses and adjoints, and has
 * each eigenvalue of a Hermitian M, and each singular value of any M, twice.
 */
export function embedded(operand: Operand<AnyValue>): Operand {
  const { span } = operand;
  const [re, im] = partsOf(operand);
  const blocks = [
    [re, { value: scaleValue(im.value, -1, span), span }],
    [im, re],
  ];
  return { value: stackGrid(blocks, span), span };
}

/** The matrix that has this embedding, with the labels of `like`. */
export function fromEmbedded(value: Value, like: Pick<Data, "rowLabels" | "columnLabels">, span: Span): AnyValue {
  const { rows, cols } = shapeOf(value);
  const range = (from: number, length: number): number[] => Array.from({ length }, (_, k) => from + k);
  const block = (top: number): Value =>
    fromMatrix(matrixOf(select(value, range(top, rows / 2), range(0, cols / 2), span) as number | Data), like);
  return complex(block(0), block(rows / 2));
}

/** Entries that should be conjugates may differ by this share of their size, or of that of the diagonal beside them. */
const ROUNDING = 1e-13;

/** Whether it is data that equals its conjugate transpose, up to rounding. */
export function isHermitian(operand: Operand<AnyValue>): boolean {
  const [{ value: re }, { value: im }] = partsOf(operand);
  if (isSymbolic(re) || isSymbolic(im) || shapeOf(re).rows !== shapeOf(re).cols) return false;
  const roots = diagonalOf(matrixOf(re)).map((entry) => Math.sqrt(Math.abs(entry)));
  const mirrors = (matrix: Matrix, other: Matrix, sign: number): boolean => {
    let holds = true;
    forEachEntry(matrix, (i, j, entry) => {
      const size = Math.max(roots[i] * roots[j], Math.abs(entry), Math.abs(entryAt(other, i, j)));
      holds &&= Math.abs(entry - sign * entryAt(matrix, j, i)) <= ROUNDING * size;
    });
    return holds;
  };
  return mirrors(matrixOf(im), matrixOf(re), -1) && mirrors(matrixOf(re), matrixOf(im), 1);
}

/** Refuses a square matrix that is not Hermitian. It is exactly if its embedding is symmetric. */
export function checkHermitian(operand: Operand<AnyValue>, subject: string, terms: TermList): void {
  const { span } = operand;
  const { rows } = shapeOf(operand.value);
  checkOrder(2 * rows, span);
  const place = findAsymmetry(terms.writtenOut(entriesOf(embedded(operand).value, span), span), 2 * rows);
  if (!place) return;
  const [i, j] = place.map((index) => (index % rows) + 1);
  const fault =
    i === j ? `its entry [${i}, ${i}] is not real` : `its entries [${i}, ${j}] and [${j}, ${i}] are not conjugate`;
  const hint =
    "declare a matrix variable as in var X[n, n] hermitian, or write (M + M')/2 if the Hermitian part of M is meant";
  fail("not-symmetric", span, `${subject} must be Hermitian, but ${fault}`, hint);
}

/** (M + M')/2, of square data. */
export function hermitianPart(value: AnyValue, span: Span): AnyValue {
  const [re, im] = partsOf({ value, span }) as Operand<number | Data>[];
  const mirrored = { value: transposeValue(im.value) as number | Data, span };
  return complex(
    fromMatrix(symmetricPart(matrixOf(re.value)), shapeOf(value)),
    zipData(im, mirrored, (a, b) => a / 2 - b / 2, span, true),
  );
}

/** Computed data such as A A' or a'R a is Hermitian but for rounding. Making it exactly so keeps trace(R X) real. */
export function withoutSkewRounding(value: AnyValue, span: Span): AnyValue {
  return isComplex(value) && isHermitian({ value, span }) ? hermitianPart(value, span) : value;
}

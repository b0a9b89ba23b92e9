import { columnsOf, expand, type Expansion, type Weighted } from "../../../canon/quadratic/expand.js";
import type { Span } from "../../../diagnostics/span.js";
import { add, column, combine, countEntries, withConstant, ZERO } from "../../../ir/affine.js";
import { formsOfTerm } from "../../../ir/forms.js";
import type { Affine } from "../../../ir/model.js";
import { forEachEntry, symmetricPart } from "../../../linalg/algebra.js";
import { multiplyDense, transposeDense } from "../../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../../linalg/matrix.js";
import { isBareColumn } from "../../choices/switches.js";
import { linearBody, type Quadratic } from "../program.js";
import type { Factored } from "./builder.js";

/** Factors with more entries than this, if they are dense, are multiplied by the kernels. */
const MANY_ENTRIES = 5000;

/** (Lx + a)'(Rx + b) as x'(L'R)x and the rest. */
function condensed({ weight, term }: Weighted): Factored {
  const plain = { terms: [{ weight, term }], linear: ZERO };
  if (term.kind === "form" || countEntries(term.left) < MANY_ENTRIES) return plain;
  const { left, right, span } = term;
  const columns = columnsOf(formsOfTerm(term));
  if (4 * countEntries(left) < left.length * columns.length) return plain;
  const places = new Map(columns.map((j, place) => [j, place]));
  const matrixOf = (forms: readonly Affine[]): DenseMatrix => {
    const matrix = denseMatrix(forms.length, columns.length);
    forms.forEach((form, i) =>
      form.columns.forEach((j, k) => (matrix.values[i * matrix.cols + (places.get(j) as number)] = form.weights[k])),
    );
    return matrix;
  };
  const matrix = multiplyDense(transposeDense(matrixOf(left)), matrixOf(right));
  const linear = combine(
    [...left, ...right.map((form) => withConstant(form, 0))],
    [...right, ...left].map(({ constant }) => weight * constant),
  );
  return { terms: [{ weight, term: { kind: "form", vector: columns.map((j) => column(j)), matrix, span } }], linear };
}

/** A lone x'Ax on the variables themselves is multiplied out already. */
function asWritten([{ weight, term }, other]: readonly Weighted[]): Expansion | undefined {
  if (other || term.kind !== "form") return undefined;
  const columns = term.vector.map((entry) => (isBareColumn(entry) ? entry.columns[0] : NaN));
  const isRising = columns.every((j, k) => j > (k > 0 ? columns[k - 1] : -1));
  return isRising ? { columns, matrix: symmetricPart(term.matrix, weight), linear: ZERO } : undefined;
}

export function multiplyOut(written: readonly Weighted[], own: Affine, span: Span): Quadratic {
  const parts = written.map(condensed);
  const [terms, linear] = [parts.flatMap((part) => part.terms), combine([own, ...parts.map((part) => part.linear)])];
  if (terms.length === 0) return linearBody(linear);
  const expansion = asWritten(terms) ?? expand(terms, span);
  const { columns, matrix } = expansion;
  let count = 0;
  forEachEntry(matrix, (i, j, value) => void (i <= j && value !== 0 && count++));
  const [first, second, weights] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  count = 0;
  forEachEntry(matrix, (i, j, value) => {
    if (i > j || value === 0) return;
    first[count] = columns[i];
    second[count] = columns[j];
    weights[count++] = i === j ? value : 2 * value;
  });
  return { first, second, weights, linear: add(linear, expansion.linear) };
}

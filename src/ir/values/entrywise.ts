import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, joinSpans, type Span } from "../../diagnostics/span.js";
import { zipSparse } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import { add, combine, constant, countEntries, countTerms, isConstant, scale } from "../affine.js";
import type { Affine } from "../model.js";
import { plus, sumOf, Sums, times } from "../rounding.js";
import { isLong } from "./sharing.js";
import { checkSideBySide } from "./pairing.js";
import { withoutOpposedSubtotals } from "./subtotal.js";
import type { TermList } from "./terms.js";
import {
  denseOf,
  describeOperand,
  entriesOf,
  fromAffine,
  fromEntries,
  fromMatrix,
  fromNumbers,
  isMatrix,
  isScalar,
  isSymbolic,
  sameShape,
  SCALAR,
  shapeOf,
  transposeShape,
  type Data,
  type Operand,
  type Shape,
  type Symbolic,
  type Value,
} from "./value.js";

/** How to repeat a vector along a matrix, in each way that fits. */
function broadcastHint(...pair: Operand<number | Shape>[]): string {
  const [matrix, line] = isMatrix(pair[0].value) ? pair : pair.toReversed();
  const [{ rows, cols }, own] = [shapeOf(matrix.value), shapeOf(line.value)];
  if (!isMatrix(matrix.value) || isMatrix(own)) return "only scalars broadcast";
  const text = /^[\p{L}\p{N}_]+'?$/u.test(excerpt(line.span)) ? excerpt(line.span) : `(${excerpt(line.span)})`;
  const [asColumn, asRow] = own.cols === 1 ? [text, `${text}'`] : [`${text}'`, text];
  const length = own.rows * own.cols;
  return [
    "only scalars broadcast",
    ...(length === cols ? [`write ones(${rows}) ${asRow} for the same in each row`] : []),
    ...(length === rows ? [`write ${asColumn} ones(${cols})' for the same in each column`] : []),
  ].join("; ");
}

/** The shape of an entrywise result. Only scalars broadcast. */
export function commonShape(operands: readonly Operand<number | Shape>[]): Shape {
  let first: Operand<number | Shape> | undefined;
  let shape = SCALAR;
  for (const operand of operands) {
    if (isScalar(operand.value)) continue;
    const other = shapeOf(operand.value);
    if (first && !sameShape(shape, other)) {
      const hint = sameShape(shape, transposeShape(other))
        ? "transpose one of them with '; note that [1 2 3] is a row and [1, 2, 3] is a vector"
        : broadcastHint(first, operand);
      const span = first.span.start <= operand.span.start ? joinSpans(first.span, operand.span) : operand.span;
      fail(
        "shape-mismatch",
        span,
        `the shapes differ: ${describeOperand(first)}, but ${describeOperand(operand)}`,
        hint,
      );
    }
    if (first) checkSideBySide(shape.rowLabels || shape.columnLabels ? { ...first, value: shape } : first, operand);
    first ??= operand;
    const { rows, cols } = other;
    shape = {
      rows,
      cols,
      rowLabels: shape.rowLabels ?? other.rowLabels,
      columnLabels: shape.columnLabels ?? other.columnLabels,
    };
  }
  return shape;
}

function scalarEntry(value: Value): Affine {
  return typeof value === "number" ? constant(value) : (value as Symbolic).entries[0];
}

/** The operands of an entrywise operation, with a long sum shared if it is a scalar that is repeated at every place. */
export function broadcast<Item extends Operand>(operands: readonly Item[], terms: TermList): readonly Item[] {
  const isRepeated = ({ value }: Operand): boolean => isSymbolic(value) && isScalar(value) && isLong(value.entries[0]);
  if (!operands.some(isRepeated)) return operands;
  const { rows, cols } = commonShape(operands);
  return operands.map((operand) =>
    isRepeated(operand)
      ? { ...operand, value: fromAffine(terms.shared.spread(scalarEntry(operand.value), rows * cols, operand.span)) }
      : operand,
  );
}

/** Applies `compute` to the operands' entries at each place. */
export function mapEntries(operands: readonly Operand[], compute: (entries: Affine[]) => Affine): Value {
  if (operands.every(({ value }) => isScalar(value)))
    return fromAffine(compute(operands.map(({ value }) => scalarEntry(value))));
  const shape = commonShape(operands);
  const lists = operands.map(({ value, span }) => entriesOf(value, span));
  const result: Affine[] = new Array(shape.rows * shape.cols);
  for (let k = 0; k < result.length; k++) result[k] = compute(lists.map((list) => list[list.length === 1 ? 0 : k]));
  return fromEntries(shape, result);
}

export function checkDefined<Result extends number | Data>(result: Result, span: Span): Result {
  if (typeof result === "number" ? Number.isNaN(result) : result.matrix.values.includes(NaN)) {
    fail("not-a-number", span, `${excerpt(span)} is undefined for these numbers`);
  }
  return result;
}

export function mapData(data: number | Data, compute: (entry: number) => number, span: Span): number | Data {
  if (typeof data === "number") return checkDefined(compute(data), span);
  const matrix: Matrix = data.matrix.kind === "sparse" && compute(0) === 0 ? data.matrix : denseOf(data, span);
  const values = new Float64Array(matrix.values.length);
  for (let k = 0; k < values.length; k++) values[k] = compute(matrix.values[k]);
  return checkDefined(fromMatrix({ ...matrix, values }, data), span);
}

/** With `keepsZeros`, two zeros give 0, so that sparse operands give a sparse result. */
export function zipData(
  left: Operand<number | Data>,
  right: Operand<number | Data>,
  compute: (a: number, b: number) => number,
  span: Span,
  keepsZeros: boolean = false,
): number | Data {
  const [a, b] = [left.value, right.value];
  if (typeof a === "number") return mapData(b, (entry) => compute(a, entry), span);
  if (typeof b === "number") return mapData(a, (entry) => compute(entry, b), span);
  const shape = commonShape([left, right]);
  if (a.matrix.kind === "sparse" && b.matrix.kind === "sparse" && keepsZeros) {
    return checkDefined(fromMatrix(zipSparse(a.matrix, b.matrix, compute), shape), span);
  }
  const [own, others] = [denseOf(a, span).values, denseOf(b, span).values];
  const values = new Float64Array(own.length);
  for (let k = 0; k < values.length; k++) values[k] = compute(own[k], others[k]);
  return checkDefined(fromNumbers(shape, values), span);
}

export function areData(operands: readonly Operand[]): operands is readonly Operand<number | Data>[] {
  return !operands.some(({ value }) => isSymbolic(value));
}

/** Accounts for the coefficients of an entrywise result, in which a scalar operand is repeated at every place. */
function spendOn(operands: readonly Operand[], terms: TermList, span: Span): void {
  const { rows, cols } = commonShape(operands);
  let count = 0;
  for (const { value } of operands) {
    if (isSymbolic(value)) count += countEntries(value.entries) * (isScalar(value) ? rows * cols : 1);
  }
  terms.spend(count, span);
}

function addData(operands: readonly Operand<number | Data>[], signs: readonly number[], span: Span): number | Data {
  const values = operands.map(({ value }) => value);
  if (values.every((value) => typeof value === "number")) return checkDefined(sumOf(values, signs), span);
  const shape = commonShape(operands);
  if (values.length > 2 && values.every((value) => typeof value === "number" || value.matrix.kind === "dense")) {
    const sums = new Sums(shape.rows * shape.cols);
    values.forEach((value, k) => {
      for (let p = 0; p < sums.length; p++)
        sums.addProduct(p, signs[k], typeof value === "number" ? value : value.matrix.values[p]);
    });
    return checkDefined(fromNumbers(shape, sums.values()), span);
  }
  let total: number | Data = 0;
  for (const [k, operand] of operands.entries())
    total = zipData({ value: total, span }, operand, (a, b) => plus(a, b, signs[k]), span, true);
  return total;
}

/** Σ signs[k]·operands[k] */
export function addValues(given: readonly Operand[], signs: readonly number[], terms: TermList, span: Span): Value {
  if (areData(given)) return addData(given, signs, span);
  const operands = broadcast(given, terms);
  spendOn(operands, terms, span);
  return mapEntries(operands, (entries) => {
    const sum = entries.length === 2 ? add(scale(entries[0], signs[0]), entries[1], signs[1]) : combine(entries, signs);
    if (countTerms(sum) < entries.reduce((count, entry) => count + countTerms(entry), 0)) terms.keepDomains(entries);
    return countTerms(sum) > 1 ? withoutOpposedSubtotals(sum, terms) : sum;
  });
}

export function scaleValue(value: Value, factor: number, span: Span): Value {
  if (factor === 1) return value;
  if (!isSymbolic(value)) return mapData(value, (entry) => times(entry, factor), span);
  if (value.entries.length === 1) return fromAffine(scale(value.entries[0], factor));
  return fromEntries(
    value,
    value.entries.map((entry) => scale(entry, factor)),
  );
}

export function multiplyEntrywise(left: Operand, right: Operand, terms: TermList, span: Span): Value {
  const operands = broadcast([left, right], terms);
  if (areData(operands)) return zipData(operands[0], operands[1], times, span, true);
  spendOn(operands, terms, span);
  return mapEntries(operands, ([a, b]) => {
    if (!isConstant(a) && !isConstant(b)) return terms.product([a], [b], span);
    const [form, factor] = isConstant(a) ? [b, a.constant] : [a, b.constant];
    if (factor === 0) terms.keepDomains([form]);
    return scale(form, factor);
  });
}

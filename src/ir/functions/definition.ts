import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { isAllFinite } from "../../linalg/algebra.js";
import type { DenseMatrix } from "../../linalg/matrix.js";
import { joinLists } from "../affine.js";
import type { Atom } from "../atom.js";
import { checkTimeOrder, partOf } from "../data/provenance.js";
import type { Affine } from "../model.js";
import type { LazyValue } from "../values/deferred.js";
import { areData, broadcast, mapData, mapEntries } from "../values/entrywise.js";
import type { TermList } from "../values/terms.js";
import {
  dataOf,
  denseOf,
  describeOperand,
  entriesOf,
  fromAffine,
  fromEntries,
  isMatrix,
  numberOf,
  rowsOf,
  shapeOf,
  transposeValue,
  vectorShape,
  type Operand,
  type Shape,
  type Value,
} from "../values/value.js";

export interface CallSite {
  readonly terms: TermList;
  readonly span: Span;
}

/** All there is to a function of the language. */
export interface FunctionDefinition {
  readonly name: string;
  /** How it is called, and one line on what it does; `:help` and the reference page show both. */
  readonly usage: string;
  readonly help: string;
  readonly group:
    "Affine" | "Quadratic and norms" | "Piecewise linear" | "Powers" | "Exponential" | "Matrices" | "On data only";
  readonly curvature: "affine" | "convex" | "concave" | "neither" | "data";
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  /** What to write for a further argument that other tools take, where dropping it would change the meaning. */
  readonly hintForMore?: string;
  /**
   * How the result's shape follows from the arguments', for variables declared without one.
   * - `entrywise`: all have one shape
   * - `scalar`: a scalar, made from a vector
   * - `reduction`: a scalar with one argument, and otherwise a matter of the others
   * - `inner`: a scalar, made from a vector and an argument with as many rows
   */
  readonly shape: "entrywise" | "scalar" | "reduction" | "inner" | "other";
  apply(args: readonly Operand[], site: CallSite): Value;
  /** With a `for` clause: takes the value at each step. */
  applyOverClause?(values: readonly Operand[], site: CallSite): Value;
  /** If present, it is called in place of `apply`, with arguments that may be unmultiplied or have missing cells. */
  applyLazily?(args: readonly Operand<LazyValue>[], site: CallSite): LazyValue;
  /** If present, it is called in place of `apply` on a square matrix that is unmultiplied, of which it needs only the diagonal. */
  applyToDiagonal?(diagonal: Float64Array, shape: Shape): Value;
}

/** One atom for each place, over the arguments' entries at that place. */
export function eachEntry(atom: Atom, args: readonly Operand[], { terms, span }: CallSite): Value {
  if (args.length > 1 || !areData(args))
    return mapEntries(broadcast(args, terms), (entries) => terms.atom(atom, entries, span));
  const valueAt = (entry: number): number =>
    entry < 0 && atom.needsNonnegative?.(0)
      ? fail("not-a-number", span, `${atom.name} is undefined at ${entry}`)
      : atom.value([entry]);
  return mapData(args[0].value, valueAt, span);
}

export function nonEmptyEntries({ value, span }: Operand): readonly Affine[] {
  const entries = entriesOf(value, span);
  if (entries.length === 0) fail("bad-argument", span, "this function needs at least one entry, and there is none");
  return entries;
}

/** One atom over all the entries of an argument. */
export function allEntries(atom: Atom, operand: Operand, { terms, span }: CallSite): Value {
  return fromAffine(terms.atom(atom, nonEmptyEntries(operand), span));
}

export function axisOf(operand: Operand): 1 | 2 {
  const axis = numberOf(operand, "the axis", "several values go in square brackets, as in sum([a, b])");
  if (axis === 1 || axis === 2) return axis;
  return fail(
    "bad-argument",
    operand.span,
    `the axis must be 1 or 2, but it is ${axis}`,
    "1 runs down each column, and 2 along each row; NumPy calls these 0 and 1",
  );
}

/** Reduces all entries to a scalar, or with an axis each column (1) or each row (2) to an entry of a vector. */
export function reduceAlong(
  [operand, axis]: readonly Operand[],
  reduce: (entries: readonly Affine[]) => Affine,
): Value {
  if (!axis) return fromAffine(reduce(entriesOf(operand.value, operand.span)));
  const lines = axisOf(axis) === 1 ? transposeValue(operand.value) : operand.value;
  const { rows, rowLabels } = shapeOf(lines);
  return fromEntries(vectorShape(rows, rowLabels), rowsOf(lines, operand.span).map(reduce));
}

/** Turns each column (axis 1) or row (axis 2) into a new one. Without an axis, a row is taken along itself. */
export function transformAlong(
  [operand, axis]: readonly Operand[],
  transform: (entries: readonly Affine[]) => Affine[],
): Value {
  const isDown = axis ? axisOf(axis) === 1 : shapeOf(operand.value).rows !== 1 || shapeOf(operand.value).cols === 1;
  const lines = isDown ? transposeValue(operand.value) : operand.value;
  const { rows, rowLabels, columnLabels } = shapeOf(lines);
  checkTimeOrder(columnLabels, operand.span);
  const changed = rowsOf(lines, operand.span).map(transform);
  const cols = changed[0]?.length ?? 0;
  const result = fromEntries(
    {
      rows,
      cols,
      rowLabels,
      columnLabels: columnLabels && partOf(columnLabels, columnLabels.slice(columnLabels.length - cols)),
    },
    joinLists(changed),
  );
  return isDown ? transposeValue(result) : result;
}

export function checkVector(operand: Operand, name: string, hint?: string): void {
  if (isMatrix(operand.value))
    fail("shape-mismatch", operand.span, `${name} takes a vector, but ${describeOperand(operand)}`, hint);
}

export function checkSquare(operand: Operand, name: string): void {
  const { rows, cols } = shapeOf(operand.value);
  if (rows !== cols)
    fail("shape-mismatch", operand.span, `${name} takes a square matrix, but ${describeOperand(operand)}`);
}

/** The finite square matrix that a function on data needs. */
export function squareData(operand: Operand, name: string): DenseMatrix {
  checkSquare(operand, name);
  const matrix = denseOf(dataOf(operand, `the argument of ${name}`), operand.span);
  if (!isAllFinite(matrix.values)) fail("not-a-number", operand.span, `${name} needs finite entries`);
  return matrix;
}

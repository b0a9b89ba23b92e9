import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { triangleSize } from "../../linalg/triangle.js";
import { total } from "../../linalg/vector.js";
import type { Statement, VariableKind } from "../../parser/syntax.js";
import { column } from "../affine.js";
import { asPart, skewForms } from "../complex/parts.js";
import { complex, type AnyValue } from "../complex/value.js";
import { columnOfEntry, countColumns, countEntriesOf } from "../layout.js";
import type { Affine, Layout, Variable } from "../model.js";
import { abandon } from "./scope.js";
import { inferShapes, type Tools, type VariableDeclaration } from "../shapes/inference.js";
import { checkOrder } from "../values/symmetric.js";
import { checkSize, describeShape, fromEntries, layoutOf, type Shape } from "../values/value.js";

function columnsOf(variable: Variable): Affine[] {
  const entries: Affine[] = new Array(countEntriesOf(variable.layout));
  for (let k = 0; k < entries.length; k++) entries[k] = column(columnOfEntry(variable, k));
  return entries;
}

function checkSquare({ name: { name }, kinds, span }: VariableDeclaration, shape: Shape): void {
  if (shape.rows !== shape.cols) {
    const message = `only a square matrix can be ${kinds.includes("psd") ? "psd" : kinds.includes("hermitian") ? "hermitian" : "symmetric"}, but ${name} is ${describeShape(shape)}`;
    fail("shape-mismatch", span, message, `give it two equal lengths, as in var ${name}[n, n]`);
  }
  if (kinds.includes("psd")) checkOrder(shape.rows, span);
}

/** A declared shape is reported as it was declared, even where a length is 1. */
function layOut(
  { shape: lengths }: VariableDeclaration,
  inferred: Shape | undefined,
  { binder }: Tools,
): [Shape, Layout] {
  if (!lengths) return inferred ? [inferred, layoutOf(inferred)] : abandon();
  const dimensions = lengths.map((length) => binder.dimensionOf(length) ?? binder.failUnbound(length));
  const [rows, cols] = dimensions;
  return [
    { rows: rows.length, cols: cols?.length ?? 1, rowLabels: rows.labels, columnLabels: cols?.labels },
    { lengths: dimensions.map(({ length }) => length), labels: dimensions.map(({ labels }) => labels) },
  ];
}

/** The real variables that hold a declared one, from this column on. */
function storageOf(declaration: VariableDeclaration, shape: Shape, layout: Layout, offset: number): Variable[] {
  const {
    name: { name },
    kinds,
    span,
  } = declaration;
  const has = (kind: VariableKind): boolean => kinds.includes(kind);
  const isHermitian = has("hermitian") || (has("complex") && has("psd"));
  const isSquare = isHermitian || has("symmetric") || has("psd");
  if (isSquare) checkSquare(declaration, shape);
  const other = kinds.find((kind) => kind === "binary" || kind === "integer" || (kind === "symmetric" && isHermitian));
  if (other && (isHermitian || has("complex")))
    fail("bad-argument", span, `${name} cannot be both ${other} and ${isHermitian ? "hermitian" : "complex"}`);
  const whole: Variable = { name, layout, offset, span, ...(isSquare && shape.rows > 1 && { isSymmetric: true }) };
  if (isHermitian ? shape.rows === 1 : !has("complex")) return [whole];
  const next = offset + countColumns(whole);
  const imaginary: Variable = isHermitian
    ? { ...asPart(name, "skew"), layout: { lengths: [triangleSize(shape.rows - 1)] }, offset: next, span }
    : { ...whole, ...asPart(name, "imaginary"), offset: next };
  return [{ ...whole, ...asPart(name, "real") }, imaginary];
}

function valueOf(shape: Shape, storage: readonly Variable[]): AnyValue {
  const [re, im] = storage.map((variable) => {
    const columns = columnsOf(variable);
    return fromEntries(shape, variable.part?.kind === "skew" ? skewForms(shape.rows, columns) : columns);
  });
  return storage.length === 1 ? re : complex(re, im);
}

/** Gives each variable its shape and its columns, in the order of declaration. */
export function declareVariables(
  declarations: readonly VariableDeclaration[],
  statements: readonly Statement[],
  tools: Tools,
): Map<string, readonly Variable[]> {
  const { scope } = tools;
  const shapes = inferShapes(declarations, statements, tools);
  const variables = new Map<string, readonly Variable[]>();
  let size = 0;
  for (const declaration of declarations) {
    const {
      name: { name },
      span,
    } = declaration;
    scope.define(name, abandon);
    scope.attempt(() => {
      const [shape, layout] = layOut(declaration, shapes.get(name), tools);
      const storage = storageOf(declaration, shape, layout, size);
      const count = total(storage.map(countColumns));
      checkSize(size + count, LIMITS.dimension, "scalar variables", span);
      if (count === 0) fail("bad-argument", span, `the variable ${name} has no entries`);
      scope.define(name, () => valueOf(shape, storage));
      variables.set(name, storage);
      size += count;
    });
  }
  scope.terms.shared.startAt(size);
  return variables;
}

import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Statement, VariableKind } from "../../parser/syntax.js";
import { column } from "../affine.js";
import { columnOfEntry, countColumns, countEntriesOf } from "../layout.js";
import type { Affine, Layout, Variable } from "../model.js";
import { abandon } from "./scope.js";
import { inferShapes, type Tools, type VariableDeclaration } from "../shapes/inference.js";
import { unsupported } from "../unsupported.js";
import { checkOrder } from "../values/symmetric.js";
import { checkSize, describeShape, fromEntries, layoutOf, type Shape } from "../values/value.js";

function columnsOf(variable: Variable): Affine[] {
  const entries: Affine[] = new Array(countEntriesOf(variable.layout));
  for (let k = 0; k < entries.length; k++) entries[k] = column(columnOfEntry(variable, k));
  return entries;
}

function checkSquare({ name: { name }, kinds, span }: VariableDeclaration, shape: Shape): void {
  if (shape.rows !== shape.cols) {
    const message = `only a square matrix can be ${kinds.includes("psd") ? "psd" : "symmetric"}, but ${name} is ${describeShape(shape)}`;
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

/** Gives each variable its shape and its columns, in the order of declaration. */
export function declareVariables(
  declarations: readonly VariableDeclaration[],
  statements: readonly Statement[],
  tools: Tools,
): Map<string, Variable> {
  const { scope } = tools;
  const shapes = inferShapes(declarations, statements, tools);
  const variables = new Map<string, Variable>();
  let size = 0;
  for (const declaration of declarations) {
    const {
      name: { name },
      span,
    } = declaration;
    scope.define(name, abandon);
    scope.attempt(() => {
      const has = (kind: VariableKind): boolean => declaration.kinds.includes(kind);
      if (has("binary") || has("integer")) unsupported(span, "whole-number variables");

      if (has("complex") || has("hermitian")) unsupported(span, "complex variables");

      const [shape, layout] = layOut(declaration, shapes.get(name), tools);
      const isSymmetric = has("symmetric") || has("psd");
      if (isSymmetric) checkSquare(declaration, shape);
      const variable: Variable = {
        name,
        layout,
        offset: size,
        span,
        ...(isSymmetric && shape.rows > 1 && { isSymmetric }),
      };
      const [offset, count] = [size, countColumns(variable)];
      checkSize(offset + count, LIMITS.dimension, "scalar variables", span);
      if (count === 0) fail("bad-argument", span, `the variable ${name} has no entries`);
      scope.define(name, () => fromEntries(shape, columnsOf(variable)));
      variables.set(name, variable);
      size += count;
    });
  }
  scope.terms.shared.startAt(size);
  return variables;
}

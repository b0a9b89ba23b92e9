import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Statement, VariableKind } from "../../parser/syntax.js";
import { column } from "../affine.js";
import type { Affine, Layout, Variable } from "../model.js";
import { abandon } from "./scope.js";
import { inferShapes, type Tools, type VariableDeclaration } from "../shapes/inference.js";
import { unsupported } from "../unsupported.js";
import { checkSize, fromEntries, layoutOf, type Shape } from "../values/value.js";

function columnsFrom(first: number, count: number): Affine[] {
  const entries: Affine[] = new Array(count);
  for (let k = 0; k < count; k++) entries[k] = column(first + k);
  return entries;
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

      if (has("symmetric") || has("psd")) unsupported(span, "symmetric variables");

      if (has("complex") || has("hermitian")) unsupported(span, "complex variables");

      const [shape, layout] = layOut(declaration, shapes.get(name), tools);
      const [offset, count] = [size, shape.rows * shape.cols];
      checkSize(offset + count, LIMITS.dimension, "scalar variables", span);
      if (count === 0) fail("bad-argument", span, `the variable ${name} has no entries`);
      scope.define(name, () => fromEntries(shape, columnsFrom(offset, count)));
      variables.set(name, { name, layout, offset, span });
      size += count;
    });
  }
  return variables;
}

import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { joinSpans, type Span } from "../../diagnostics/span.js";
import { forEachEntry } from "../../linalg/algebra.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { joinLists } from "../affine.js";
import { areData } from "./entrywise.js";
import {
  checkSize,
  denseOf,
  describeOperand,
  entriesOf,
  fromEntries,
  fromMatrix,
  fromNumbers,
  isMatrix,
  matrixOf,
  shapeOf,
  transposeValue,
  type Data,
  type Operand,
  type Shape,
  type Value,
} from "./value.js";

function stackData(blocks: readonly Operand<number | Data>[], shape: Shape, span: Span): Value {
  let top = 0;
  if (blocks.some(({ value }) => typeof value !== "number" && value.matrix.kind === "sparse")) {
    const stored = blocks.reduce((count, { value }) => count + matrixOf(value).values.length, 0);
    checkSize(stored, LIMITS.nonzeros, "stored numbers", span);
    const [i, j, v]: number[][] = [[], [], []];
    for (const { value } of blocks) {
      forEachEntry(matrixOf(value), (row, column, entry) => {
        i.push(top + row);
        j.push(column);
        v.push(entry);
      });
      top += shapeOf(value).rows;
    }
    return fromMatrix(fromTriplets(shape.rows, shape.cols, i, j, v), shape);
  }
  checkSize(shape.rows * shape.cols, LIMITS.nonzeros, "stored numbers", span);
  const values = new Float64Array(shape.rows * shape.cols);
  for (const { value } of blocks) {
    if (typeof value === "number") values[top] = value;
    else values.set(denseOf(value, span).values, top * shape.cols);
    top += shapeOf(value).rows;
  }
  return fromNumbers(shape, values);
}

/** The first block whose length along the axis differs from that of the first. */
function findMisfit(blocks: readonly Operand[], axis: "rows" | "cols"): Operand | undefined {
  return blocks.find(({ value }) => shapeOf(value)[axis] !== shapeOf(blocks[0].value)[axis]);
}

function checkFit(blocks: readonly Operand[], axis: "rows" | "cols"): void {
  const misfit = findMisfit(blocks, axis);
  if (!misfit) return;
  const how = axis === "rows" ? "side by side" : "one above the other";
  fail(
    "shape-mismatch",
    misfit.span,
    `these cannot stand ${how}: ${describeOperand(blocks[0])}, but ${describeOperand(misfit)}`,
  );
}

/** Puts blocks one above the other. */
export function stackDown(blocks: readonly Operand[], span: Span): Value {
  if (blocks.length === 1) return blocks[0].value;
  checkFit(blocks, "cols");
  const shapes = blocks.map(({ value }) => shapeOf(value));
  const shape: Shape = {
    rows: shapes.reduce((count, { rows }) => count + rows, 0),
    cols: shapes[0]?.cols ?? 1,
    columnLabels: shapes.find(({ columnLabels }) => columnLabels)?.columnLabels,
  };
  checkSize(shape.rows, LIMITS.dimension, "rows", span);
  if (areData(blocks)) return stackData(blocks, shape, span);
  checkSize(shape.rows * shape.cols, LIMITS.dimension, "entries", span);
  return fromEntries(shape, joinLists(blocks.map(({ value }) => entriesOf(value, span))));
}

function transposed({ value, span }: Operand): Operand {
  return { value: transposeValue(value), span };
}

function stackAcross(blocks: readonly Operand[], span: Span): Value {
  checkFit(blocks, "rows");
  return blocks.length === 1 ? blocks[0].value : transposeValue(stackDown(blocks.map(transposed), span));
}

/** `[a b; c d]` */
export function stackGrid(rows: readonly (readonly Operand[])[], span: Span): Value {
  return stackDown(
    rows.map((row) => {
      const rowSpan = joinSpans(row[0].span, row[row.length - 1].span);
      return { value: stackAcross(row, rowSpan), span: rowSpan };
    }),
    span,
  );
}

/** `[[1, 2], [3, 4]]`: each inner list is a row. */
export function stackAsRows(lists: readonly Operand[], span: Span): Value {
  return stackDown(
    lists.map((list) => (shapeOf(list.value).cols === 1 ? transposed(list) : list)),
    span,
  );
}

/** `[a, b]`. Commas stack downwards, but many would read `[A, B]` as side by side, so matrices go the one way that fits. */
export function stackList(items: readonly Operand[], span: Span): Value {
  if (items.length < 2 || !items.some(({ value }) => isMatrix(value)) || findMisfit(items, "rows"))
    return stackDown(items, span);
  if (findMisfit(items, "cols")) return stackAcross(items, span);
  const hint = "write [A B] for side by side, or [A; B] for one above the other";
  return fail("shape-mismatch", span, "these matrices fit both side by side and one above the other", hint);
}

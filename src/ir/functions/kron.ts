import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import { forEachEntry } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import { countNonzeros, fromTriplets } from "../../linalg/sparse.js";
import { areData, checkDefined, multiplyEntrywise } from "../values/entrywise.js";
import { select } from "../values/selection.js";
import { checkSize, fromMatrix, matrixOf, shapeOf, type Operand } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

function kronecker(A: Matrix, B: Matrix, span: Span): Matrix {
  checkSize(countNonzeros(A) * B.values.length, LIMITS.nonzeros, "stored numbers", span);
  const [rows, columns, values]: number[][] = [[], [], []];
  forEachEntry(A, (i, j, a) =>
    forEachEntry(B, (k, l, b) => {
      rows.push(i * B.rows + k);
      columns.push(j * B.cols + l);
      values.push(a * b);
    }),
  );
  return fromTriplets(A.rows * B.rows, A.cols * B.cols, rows, columns, values);
}

export const kron: FunctionDefinition = {
  name: "kron",
  usage: "kron(A, B)",
  help: "The Kronecker product, whose block (i, j) is Aᵢⱼ·B.",
  group: "Affine",
  curvature: "affine",
  arity: [2, 2],
  shape: "other",
  apply(args, { terms, span }) {
    const [a, b] = args.map(({ value }) => shapeOf(value));
    const [rows, cols] = [a.rows * b.rows, a.cols * b.cols];
    checkSize(Math.max(rows, cols), LIMITS.dimension, "rows or columns", span);
    if (areData(args))
      return checkDefined(fromMatrix(kronecker(matrixOf(args[0].value), matrixOf(args[1].value), span)), span);
    checkSize(rows * cols, LIMITS.dimension, "entries", span);
    // Each entry of A spread over a block, times B repeated in every block.
    const spread = ({ value }: Operand, place: (k: number, block: number) => number): Operand => {
      const places = (length: number, block: number): number[] => Array.from({ length }, (_, k) => place(k, block));
      return { value: select(value, places(rows, b.rows), places(cols, b.cols), span), span };
    };
    const product = multiplyEntrywise(
      spread(args[0], (k, block) => Math.floor(k / block)),
      spread(args[1], (k, block) => k % block),
      terms,
      span,
    );
    return typeof product === "number" ? product : { ...product, rowLabels: undefined, columnLabels: undefined };
  },
};

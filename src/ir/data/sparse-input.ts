import type { SparseMatrix } from "../../linalg/matrix.js";
import { fromTriplets } from "../../linalg/sparse.js";
import {
  checkShape,
  describe,
  isCount,
  isList,
  numberAt,
  reject,
  type Fields,
  type List,
  type Subject,
} from "./entries.js";

interface Parts {
  readonly rows: unknown;
  readonly cols: unknown;
  readonly i: unknown;
  readonly j: unknown;
  readonly v: unknown;
}

function checkIndices(subject: Subject, key: "i" | "j", indices: List, length: number): void {
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (isCount(index) && index < length) continue;
    const part = { ...subject, name: `${subject.name}.${key}`, locate: () => subject.locate([key, k]) };
    reject(
      "data-value",
      part,
      [k],
      `is ${describe(index)}, but must be a whole number from 0 to ${length - 1}`,
      "triplets count from 0",
    );
  }
}

/** `{ rows, cols, i, j, v }`, counted from 0. Repeated entries add up. */
export function fromTripletParts({ rows, cols, i, j, v }: Parts, subject: Subject): SparseMatrix {
  if (!isCount(rows) || !isCount(cols)) reject("data-shape", subject, [], "needs whole numbers as rows and cols");
  if (!isList(i) || !isList(j) || !isList(v) || i.length !== v.length || j.length !== v.length) {
    reject("data-shape", subject, [], "needs three lists of one length as i, j and v");
  }
  checkShape(subject, rows, cols, v.length);
  checkIndices(subject, "i", i, rows);
  checkIndices(subject, "j", j, cols);
  const [rowOf, columnOf] = [i as ArrayLike<number>, j as ArrayLike<number>];
  const values = new Float64Array(v.length);
  for (let k = 0; k < v.length; k++) {
    const value = v[k];
    values[k] =
      typeof value === "number" && !Number.isNaN(value) && !subject.takesImaginary
        ? value
        : numberAt(value, { ...subject, locate: () => subject.locate(["v", k]) }, [rowOf[k], columnOf[k]]);
  }
  const matrix = fromTriplets(rows, cols, rowOf, columnOf, values);
  if (!subject.allowsMissing && matrix.values.includes(NaN)) {
    reject("data-value", subject, [], "has entries of Infinity and -Infinity in one place");
  }
  return matrix;
}

/** Compressed columns, whose row indices may come in any order. Without `values`, every entry is 1. */
export function fromCompressed(
  size: List,
  start: unknown,
  index: unknown,
  values: unknown,
  subject: Subject,
): SparseMatrix {
  const [rows, cols] = [size[0], size[1]];
  const damaged = (): never => reject("data-shape", subject, [], "is not a well-formed sparse matrix");
  if (!isCount(rows) || !isCount(cols) || !isList(start) || !isList(index)) return damaged();
  checkShape(subject, rows, cols, index.length);
  if (start.length !== cols + 1 || start[0] !== 0 || start[cols] !== index.length) damaged();
  const j = new Int32Array(index.length);
  for (let column = 0; column < cols; column++) {
    const [first, end] = [start[column] as number, start[column + 1]];
    if (!isCount(end) || end < first) return damaged();
    j.fill(column, first, end);
  }
  return fromTripletParts({ rows, cols, i: index, j, v: values ?? new Uint8Array(index.length).fill(1) }, subject);
}

function isCompressed(fields: Fields): boolean {
  return isList(fields.get("_size")) && fields.has("_ptr");
}

/** Whether an object is triplets, or a sparse matrix of mathjs. */
export function isSparse(fields: Fields | undefined): boolean {
  if (!fields) return false;
  return isCompressed(fields) || (isList(fields.get("i")) && isList(fields.get("j")) && fields.has("v"));
}

export function fromSparse(fields: Fields, subject: Subject): SparseMatrix {
  if (isCompressed(fields)) {
    const [size, start, index, values] = ["_size", "_ptr", "_index", "_values"].map((key) => fields.get(key));
    return fromCompressed(size as List, start, index, values, subject);
  }
  const [rows, cols, i, j, v] = ["rows", "cols", "i", "j", "v"].map((key) => fields.get(key));
  return fromTripletParts({ rows, cols, i, j, v }, subject);
}

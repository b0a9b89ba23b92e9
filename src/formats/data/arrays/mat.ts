import { match } from "ts-pattern";
import { fail, warning } from "../../../diagnostics/diagnostic.js";
import { withImaginary } from "../../../ir/data/complex-table.js";
import { fromCompressed } from "../../../ir/data/sparse-input.js";
import { familyOf } from "../../../ir/data/stored.js";
import type { Family, Table } from "../../../ir/data/table.js";
import type { Labels } from "../../../ir/model.js";
import { emptyMatrix } from "../../../linalg/algebra.js";
import { wholeFile } from "../../bytes.js";
import { unlessDamaged } from "../../inflate.js";
import { binarySubject, type Members } from "../entry.js";
import { bareTable, checkLengths, countOf, denseArray, listOf, paddedText, strided } from "./elements.js";
import { MatFile, type MatArray } from "./mat-file.js";

type Value = Table | Family | Labels;

/** The indices stay as they are in the file. MATLAB counts matrices by the last, and a cube does not show the slip. */
function warningsOfCube(mat: MatFile, { name, lengths }: MatArray): Pick<Family, "warnings"> {
  if (mat.isFromSciPy || lengths.some((length) => length !== lengths[0])) return {};
  const message = `${name} is ${lengths.join("×")}: ${name}[k] is ${name}(k, :, :), and MATLAB's page k is ${name}[:, :, k]`;
  return { warnings: [warning("data-reading", wholeFile(mat.file), message, "a cell array of matrices settles it")] };
}

function readDense(mat: MatFile, array: MatArray): Table | Family {
  const { name, lengths, fields } = array;
  checkLengths(lengths, name, mat.file);
  const elements = mat.numbers(fields[0]);
  if (elements.length !== countOf(lengths)) throw new RangeError("wrong count");
  const value = denseArray(elements, strided(lengths, true), mat.file);
  // The format has no vectors, and SciPy writes one as a row.
  return value.kind === "table" ? { ...value, rowIsVector: true } : { ...value, ...warningsOfCube(mat, array) };
}

function readSparse(mat: MatFile, { name, lengths, fields, isLogical }: MatArray): Table {
  const start = listOf(mat.numbers(fields[1]), mat.file);
  const stored = (k: number): Float64Array => listOf(mat.numbers(fields[k]), mat.file).subarray(0, start.at(-1));
  const matrix = fromCompressed(
    lengths,
    start,
    stored(0),
    isLogical ? undefined : stored(2),
    binarySubject(name, mat.file),
  );
  return { ...bareTable(matrix, mat.file), rowIsVector: true };
}

/** Each row of characters is a label. */
function readText(mat: MatFile, { name, lengths, fields }: MatArray): Labels {
  checkLengths(lengths, name, mat.file);
  const [[rows, cols], { at }] = [lengths, mat.numbers(fields[0])];
  return Array.from({ length: rows }, (_, i) => paddedText(cols, (j) => at(i + j * rows)));
}

/** A list of texts, or of matrices. */
function readCell(mat: MatFile, { name, lengths, fields }: MatArray): Labels | Family {
  checkLengths(lengths, name, mat.file);
  if (fields.length !== countOf(lengths)) throw new RangeError("wrong count");
  const items = fields.map((field, k) => ({ ...mat.array(field), name: `${name}{${k + 1}}` }));
  const isList = lengths.includes(items.length);
  if (isList && items.every(({ kind, lengths }) => kind === "text" && lengths[0] === 1))
    return items.flatMap((item) => readText(mat, item));
  if (!isList || !items.every(({ kind, lengths }) => (kind === "dense" || kind === "sparse") && lengths.length === 2))
    fail("data-value", wholeFile(mat.file), `the cell array ${name} is not a list of matrices or of texts`);
  const tables = items.map((item) => readArray(mat, item) as Table);
  const family = familyOf(
    tables.map(({ matrix }) => matrix),
    binarySubject(name, mat.file),
  );
  const imaginary = tables.map(({ matrix, imaginary }) => imaginary?.[0] ?? emptyMatrix(matrix.rows, matrix.cols));
  return { ...family, origin: { file: mat.file }, ...(tables.some((table) => table.imaginary) && { imaginary }) };
}

function readArray(mat: MatFile, array: MatArray): Value {
  if (array.isComplex && (array.kind === "dense" || array.kind === "sparse")) {
    // The imaginary parts follow the real ones, which in a sparse array follow its two lists of indices.
    const [re, im] = [array.fields, array.fields.toSpliced(array.kind === "dense" ? 0 : 2, 1)].map(
      (fields) => readArray(mat, { ...array, isComplex: false, fields }) as Table | Family,
    );
    return withImaginary(re, im, binarySubject(array.name, mat.file));
  }
  return match(array.kind)
    .returnType<Value>()
    .with("dense", () => readDense(mat, array))
    .with("sparse", () => readSparse(mat, array))
    .with("text", () => readText(mat, array))
    .with("cell", () => readCell(mat, array))
    .otherwise(() => {
      const hint = "save numbers as a matrix, labels with cellstr, and the fields of a structure with save -struct";
      return fail("data-value", wholeFile(mat.file), `${array.name} is a structure or an object, not an array`, hint);
    });
}

/** A file that holds one structure and nothing else stands for its fields. */
function namedArrays(mat: MatFile): MatArray[] {
  const variables = mat.variables();
  const [only] = variables;
  if (variables.length !== 1 || only.kind !== "struct" || countOf(only.lengths) !== 1) return variables;
  const [widths, names, ...values] = only.fields;
  const width = mat.numbers(widths).at(0);
  const nameAt = (k: number): string => new TextDecoder().decode(names.bytes.subarray(k * width, (k + 1) * width));
  return values.map((field, k) => ({ ...mat.array(field), name: nameAt(k).split("\0", 1)[0] }));
}

export function matMembers(bytes: Uint8Array, file: string): Members {
  const mat = new MatFile(bytes, file);
  const guarded = <Result>(read: () => Result): Result => unlessDamaged("MAT-file", file, read);
  return new Map(
    guarded(() => namedArrays(mat)).map((array) => [array.name, () => guarded(() => readArray(mat, array))]),
  );
}

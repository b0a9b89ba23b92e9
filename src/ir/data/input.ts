import { ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import type { Labels } from "../model.js";
import {
  checkShape,
  copyNumbers,
  describe,
  isCount,
  isList,
  numberAt,
  quote,
  reject,
  scalarOf,
  type List,
  type Subject,
} from "./entries.js";
import { fromCompressed, fromTripletParts } from "./sparse-input.js";
import type { Origin, Table } from "./table.js";

/** An entry of a data file that is no table. It is an error only if the model uses it. */
export interface UnusableEntry {
  readonly kind: "unusable";
  readonly diagnostics: Diagnostic[];
}

type Fields = ReadonlyMap<string, unknown>;

/** The keys and values of an object or a Map. */
function fieldsOf(value: unknown): Fields | undefined {
  if (value instanceof Map) return new Map([...value].map(([key, entry]) => [String(key), entry]));
  const isRecord = Object.prototype.toString.call(value) === "[object Object]" && scalarOf(value) === undefined;
  // The fields of a mathjs Complex or Unit are not labels.
  const { isComplex, isUnit } = (value ?? {}) as { isComplex?: unknown; isUnit?: unknown };
  return isRecord && isComplex !== true && isUnit !== true ? new Map(Object.entries(value as object)) : undefined;
}

/** A dense matrix of mathjs keeps nested arrays in `_data`. */
function unwrap(value: unknown): unknown {
  const { _data, _size } = (value ?? {}) as { _data?: unknown; _size?: unknown };
  return isList(_data) && isList(_size) ? _data : value;
}

function table(matrix: Matrix, rowLabels?: Labels, columnLabels?: Labels): Table {
  return {
    kind: "table",
    matrix,
    rowIsVector: false,
    ...(rowLabels && { rowLabels }),
    ...(columnLabels && { columnLabels }),
  };
}

function fromLists(rows: List, subject: Subject, labels?: Labels): Table {
  const cols = (unwrap(rows[0]) as List).length;
  checkShape(subject, rows.length, cols);
  const matrix = denseMatrix(rows.length, cols);
  for (let i = 0; i < rows.length; i++) {
    const row = unwrap(rows[i]);
    const path = [labels?.[i] ?? i];
    if (!isList(row)) reject("data-shape", subject, path, `is ${describe(row)}, but the first row is a list`);
    if (row.length !== cols)
      reject("data-shape", subject, path, `is a row of length ${row.length}, but the first row has length ${cols}`);
    copyNumbers(row, matrix.values, i * cols, subject, path);
  }
  return table(matrix, labels);
}

/** Rows that are objects, matched by key. In a list of them, the first field that holds text labels the rows. */
function fromRecords(records: List, first: Fields, subject: Subject, labels?: Labels): Table {
  const labelKey = labels ? undefined : [...first.keys()].find((key) => typeof first.get(key) === "string");
  const keys = [...first.keys()].filter((key) => key !== labelKey);
  checkShape(subject, records.length, keys.length);
  const matrix = denseMatrix(records.length, keys.length);
  const ownLabels: string[] = [];
  for (let i = 0; i < records.length; i++) {
    const step = labels?.[i] ?? i;
    const fields =
      fieldsOf(records[i]) ??
      reject("data-shape", subject, [step], `is ${describe(records[i])}, but the first row is an object`);
    const odd = [...first.keys(), ...fields.keys()].find((key) => first.has(key) !== fields.has(key));
    if (odd !== undefined)
      reject(
        "data-shape",
        subject,
        [step],
        `${first.has(odd) ? "lacks" : "has"} the key ${quote(odd)}, unlike the first row`,
      );
    keys.forEach((key, j) => (matrix.values[i * keys.length + j] = numberAt(fields.get(key), subject, [step, key])));
    if (labelKey === undefined) continue;
    const label = fields.get(labelKey);
    ownLabels.push(
      typeof label === "string"
        ? label
        : reject("data-value", subject, [step, labelKey], "is not text, unlike the first row's"),
    );
  }
  return table(matrix, labelKey === undefined ? labels : ownLabels, keys);
}

/** The first entry decides whether the entries are numbers or rows. */
function fromEntries(entries: List, subject: Subject, labels?: Labels): Table {
  checkShape(subject, entries.length, 1);
  if (isList(unwrap(entries[0]))) return fromLists(entries, subject, labels);
  const record = fieldsOf(entries[0]);
  if (record) return fromRecords(entries, record, subject, labels);
  const vector = denseMatrix(entries.length, 1);
  if (labels) labels.forEach((label, k) => (vector.values[k] = numberAt(entries[k], subject, [label])));
  else copyNumbers(entries, vector.values, 0, subject, []);
  return table(vector, labels);
}

function copyMatrix(fields: Fields, subject: Subject): Matrix {
  const [rows, cols, values] = ["rows", "cols", "values"].map((key) => fields.get(key));
  const lenient = { ...subject, allowsMissing: true };
  if (fields.get("kind") === "sparse")
    return fromCompressed([rows, cols], fields.get("start"), fields.get("index"), values, lenient);
  if (!isCount(rows) || !isCount(cols) || !isList(values) || values.length !== rows * cols) {
    reject("data-shape", subject, [], "is not a well-formed table");
  }
  checkShape(subject, rows, cols);
  const matrix = denseMatrix(rows, cols);
  if (values instanceof Float64Array) matrix.values.set(values);
  else copyNumbers(values, matrix.values, 0, lenient, []);
  return matrix;
}

function copyOrigin(value: unknown): Origin | undefined {
  const { file, lines, columns } = (value ?? {}) as Partial<Record<keyof Origin, unknown>>;
  if (typeof file !== "string") return undefined;
  const isPlaces = (places: unknown): places is number[] => Array.isArray(places) && places.every(isCount);
  return { file, ...(isPlaces(lines) && { lines: [...lines] }), ...(isPlaces(columns) && { columns: [...columns] }) };
}

function copyTable(fields: Fields, matrixFields: Fields, subject: Subject): Table {
  const matrix = copyMatrix(matrixFields, subject);
  const labelsOf = (key: string, length: number): Labels | undefined => {
    const labels = toLabels(fields.get(key));
    if (fields.get(key) === undefined || labels?.length === length) return labels;
    return reject("data-shape", subject, [], `needs a list of ${length} strings as its ${key}`);
  };
  const origin = copyOrigin(fields.get("origin"));
  return {
    ...table(matrix, labelsOf("rowLabels", matrix.rows), labelsOf("columnLabels", matrix.cols)),
    rowIsVector: fields.get("rowIsVector") === true,
    ...(origin && { origin }),
  };
}

function fromFields(fields: Fields, subject: Subject): Table {
  const [kind, diagnostics, size] = ["kind", "diagnostics", "_size"].map((key) => fields.get(key));
  if (kind === "unusable" && Array.isArray(diagnostics)) throw new ModelError(diagnostics);
  const matrixFields = kind === "table" ? fieldsOf(fields.get("matrix")) : undefined;
  if (matrixFields) return copyTable(fields, matrixFields, subject);
  if (isList(size) && fields.has("_ptr")) {
    return table(fromCompressed(size, fields.get("_ptr"), fields.get("_index"), fields.get("_values"), subject));
  }
  const [rows, cols, i, j, v] = ["rows", "cols", "i", "j", "v"].map((key) => fields.get(key));
  if (isList(i) && isList(j) && fields.has("v")) return table(fromTripletParts({ rows, cols, i, j, v }, subject));
  return fromEntries([...fields.values()], subject, [...fields.keys()]);
}

/** As `toTable`, for a caller that can point at each entry. */
export function convertToTable(given: unknown, subject: Subject): Table {
  const value = unwrap(given);
  if (isList(value)) return fromEntries(value, subject);
  const fields = fieldsOf(value);
  if (fields) return fromFields(fields, subject);
  return table(denseMatrix(1, 1, Float64Array.of(numberAt(value, subject, []))));
}

/** Checks a value of data and copies it. A flat list is a column. */
export function toTable(value: unknown, name: string, span: Span): Table {
  return convertToTable(value, { name, locate: () => span, allowsMissing: false });
}

/** A list of strings names the entries of a dimension. */
export function toLabels(value: unknown): Labels | undefined {
  if (!Array.isArray(value) || value.length === 0) return undefined;
  for (let k = 0; k < value.length; k++) if (typeof value[k] !== "string") return undefined;
  return [...value];
}

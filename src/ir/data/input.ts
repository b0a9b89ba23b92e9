import { ModelError } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import type { Labels } from "../model.js";
import { withImaginary } from "./complex-table.js";
import {
  checkShape,
  complexParts,
  copyNumbers,
  describe,
  fieldsOf,
  isList,
  isTaggedComplex,
  numberAt,
  quote,
  reject,
  type Fields,
  type List,
  type Subject,
} from "./entries.js";
import { fromSparse, isSparse } from "./sparse-input.js";
import { copyStored, familyOf } from "./stored.js";
import type { Family, Table } from "./table.js";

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

function isMatrix(given: unknown): boolean {
  const value = unwrap(given);
  return isList(value) ? isList(unwrap(value[0])) : isSparse(fieldsOf(value));
}

function fromMatrices(entries: List, subject: Subject, labels?: Labels): Family {
  let stored = 0;
  const members = Array.from(entries, (entry, k) => {
    const step = labels?.[k] ?? k;
    if (!isMatrix(entry)) reject("data-shape", subject, [step], `is not a matrix, unlike the first entry`);
    const name = `${subject.name}[${labels ? quote(labels[k]) : k + 1}]`;
    const member: Subject = { ...subject, name, locate: (path) => subject.locate([step, ...path]) };
    const value = unwrap(entry);
    const matrix = isList(value) ? fromLists(value, member).matrix : fromSparse(fieldsOf(value)!, member);
    checkShape(subject, entries.length, 1, (stored += matrix.values.length));
    return matrix;
  });
  return familyOf(members, subject, labels);
}

/** The first entry decides whether the entries are numbers, rows or matrices. */
function fromEntries(entries: List, subject: Subject, labels?: Labels): Table | Family {
  checkShape(subject, entries.length, 1);
  if (isMatrix(entries[0])) return fromMatrices(entries, subject, labels);
  if (isList(unwrap(entries[0]))) return fromLists(entries, subject, labels);
  const record = fieldsOf(entries[0]);
  if (record) return fromRecords(entries, record, subject, labels);
  const vector = denseMatrix(entries.length, 1);
  if (labels) labels.forEach((label, k) => (vector.values[k] = numberAt(entries[k], subject, [label])));
  else copyNumbers(entries, vector.values, 0, subject, []);
  return table(vector, labels);
}

function fromFields(fields: Fields, subject: Subject): Table | Family {
  const [kind, diagnostics] = ["kind", "diagnostics"].map((key) => fields.get(key));
  if (kind === "unusable" && Array.isArray(diagnostics)) throw new ModelError(diagnostics);
  if (isSparse(fields)) return table(fromSparse(fields, subject));
  return copyStored(fields, subject) ?? fromEntries([...fields.values()], subject, [...fields.keys()]);
}

function convertPart(given: unknown, subject: Subject): Table | Family {
  const value = unwrap(given);
  if (isList(value)) return fromEntries(value, subject);
  const fields = fieldsOf(value);
  if (fields) return fromFields(fields, subject);
  return table(denseMatrix(1, 1, Float64Array.of(numberAt(value, subject, []))));
}

function fromParts(parts: readonly unknown[], subject: Subject): Table | Family {
  const [re, im] = ["re", "im"].map((key, k) =>
    convertToTable(parts[k], {
      ...subject,
      name: `${subject.name}.${key}`,
      locate: (path) => subject.locate([key, ...path]),
    }),
  );
  return withImaginary(re, im, subject);
}

/** As `toTable`, for a caller that can point at each entry. */
export function convertToTable(given: unknown, subject: Subject): Table | Family {
  const parts = complexParts(given);
  if (parts && isTaggedComplex(given)) return fromParts(parts, subject);
  let isComplex = false;
  const watching = { ...subject, onComplex: () => void (isComplex = true) };
  try {
    const re = convertPart(given, watching);
    return isComplex ? withImaginary(re, convertPart(given, { ...watching, takesImaginary: true }), subject) : re;
  } catch (fault) {
    // Where re and im cannot be labels, they are the parts.
    if (parts && fault instanceof ModelError) return fromParts(parts, subject);
    throw fault;
  }
}

/** Checks a value of data and copies it. A flat list is a column. */
export function toTable(value: unknown, name: string, span: Span): Table | Family {
  return convertToTable(value, { name, locate: () => span, allowsMissing: false });
}

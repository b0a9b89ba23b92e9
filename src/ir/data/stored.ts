import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import type { Labels } from "../model.js";
import { withImaginary } from "./complex-table.js";
import {
  checkShape,
  copyNumbers,
  fieldsOf,
  isCount,
  isList,
  reject,
  toLabels,
  type Fields,
  type Subject,
} from "./entries.js";
import { fromCompressed } from "./sparse-input.js";
import type { Family, Origin, Table } from "./table.js";

function copyMatrix(value: unknown, subject: Subject): Matrix {
  const damaged = (): never => reject("data-shape", subject, [], "is not a well-formed table");
  const fields = fieldsOf(value) ?? damaged();
  const [rows, cols, values] = ["rows", "cols", "values"].map((key) => fields.get(key));
  const lenient = { ...subject, allowsMissing: true };
  if (fields.get("kind") === "sparse")
    return fromCompressed([rows, cols], fields.get("start"), fields.get("index"), values, lenient);
  if (!isCount(rows) || !isCount(cols) || !isList(values) || values.length !== rows * cols) return damaged();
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

function copyProvenance(fields: Fields): Pick<Table, "origin" | "warnings"> {
  const [origin, warnings] = [copyOrigin(fields.get("origin")), fields.get("warnings")];
  const isWarning = (item?: Partial<Diagnostic>): boolean =>
    item?.severity === "warning" && typeof item.message === "string";
  return { ...(origin && { origin }), ...(Array.isArray(warnings) && { warnings: warnings.filter(isWarning) }) };
}

function copyLabels(value: unknown, length: number, key: string, subject: Subject): Labels {
  const labels = toLabels(value);
  if (labels?.length === length) return labels;
  return reject("data-shape", subject, [], `needs a list of ${length} strings as its ${key}`);
}

function copyTable(fields: Fields, subject: Subject): Table {
  const matrix = copyMatrix(fields.get("matrix"), subject);
  const labels = (key: string, length: number): object =>
    fields.get(key) === undefined ? {} : { [key]: copyLabels(fields.get(key), length, key, subject) };
  const levels = fields.get("columnLevels");
  return {
    kind: "table",
    matrix,
    rowIsVector: fields.get("rowIsVector") === true,
    ...labels("rowLabels", matrix.rows),
    ...labels("columnLabels", matrix.cols),
    ...labels("axisNames", 2),
    ...(Array.isArray(levels) && {
      columnLevels: levels.map((level) => copyLabels(level, matrix.cols, "columnLevels", subject)),
    }),
    ...copyProvenance(fields),
  };
}

export function familyOf(members: readonly Matrix[], subject: Subject, labels?: Labels): Family {
  checkShape(
    subject,
    members.length,
    1,
    members.reduce((count, { values }) => count + values.length, 0),
  );
  const odd = members.findIndex(({ rows, cols }) => rows !== members[0].rows || cols !== members[0].cols);
  if (odd >= 0) {
    const [found, first] = [members[odd], members[0]].map(({ rows, cols }) => `${rows}×${cols}`);
    reject("data-shape", subject, [labels?.[odd] ?? odd], `is ${found}, but the first matrix is ${first}`);
  }
  return { kind: "family", members, ...(labels && { labels }) };
}

function copyRealPart(fields: Fields, subject: Subject): Table | Family | undefined {
  const [kind, members, labels] = ["kind", "members", "labels"].map((key) => fields.get(key));
  if (kind === "family" && Array.isArray(members)) {
    const names = labels === undefined ? undefined : copyLabels(labels, members.length, "labels", subject);
    const copies = members.map((member) => copyMatrix(member, subject));
    return { ...familyOf(copies, subject, names), ...copyProvenance(fields) };
  }
  if (kind !== "table" || !fieldsOf(fields.get("matrix"))) return undefined;
  const wide = fieldsOf(fields.get("wide"));
  return { ...copyTable(fields, subject), ...(wide && { wide: copyTable(wide, subject) }) };
}

/** A checked copy of what a reader of files gave, which has been in the caller's hands since; else undefined. */
export function copyStored(fields: Fields, subject: Subject): Table | Family | undefined {
  const [re, imaginary] = [copyRealPart(fields, subject), fields.get("imaginary")];
  if (!re || imaginary === undefined) return re;
  if (!Array.isArray(imaginary) || imaginary.length === 0)
    reject("data-shape", subject, [], "is not a well-formed table");
  const { members } = familyOf(
    imaginary.map((part) => copyMatrix(part, subject)),
    subject,
  );
  return withImaginary(re, re.kind === "table" ? { ...re, matrix: members[0] } : { ...re, members }, subject);
}

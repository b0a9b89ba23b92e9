import { dateReadings, timeOrder } from "../../../ir/data/dates.js";
import { quote } from "../../../ir/data/entries.js";
import { isDistinct } from "../../../ir/data/matching.js";
import type { Table } from "../../../ir/data/table.js";
import type { Labels } from "../../../ir/model.js";
import { LIMITS } from "../../../diagnostics/limits.js";
import { denseMatrix, type DenseMatrix } from "../../../linalg/matrix.js";
import type { Columns } from "./columns.js";
import { namesCodes, namesLabels, THING_HEADING, TIME_HEADING } from "./headings.js";
import { labelOf } from "./names.js";
import { cellsIn, type Reporter, type Split } from "./rows.js";

interface Key {
  readonly column: number;
  readonly heading: string;
  readonly cells: Labels;
  /** Each once: dates in order of time, and others as they first appear. */
  readonly labels: Labels;
}

function keyIn({ header, body }: Split, column: number): Key {
  const cells = cellsIn(body, column).map(labelOf);
  const labels = [...new Set(cells)];
  const [keys] = dateReadings(labels);
  const order = labels.map((_, k) => k);
  if (keys && timeOrder(labels) !== "rising") order.sort((a, b) => (keys[a] < keys[b] ? -1 : 1));
  return { column, heading: header?.cells[column] ?? "", cells, labels: order.map((k) => labels[k]) };
}

/** The two columns that together name each row, while each repeats itself. Dates come first. */
function keysOf(split: Split, { values, labels, skipped }: Columns): [Key, Key] | undefined {
  const isKey = (column: number): boolean => {
    const heading = split.header?.cells[column] ?? "";
    const isNamed =
      namesLabels(heading) || namesCodes(heading) || TIME_HEADING.test(heading) || THING_HEADING.test(heading);
    return isNamed && column !== values.at(-1) && split.body.every(({ cells }) => /^\d+$/.test(cells[column]));
  };
  const named = [...(labels === undefined ? [] : [labels]), ...skipped];
  const columns = [...named, ...(named.length < 2 ? values.filter(isKey) : [])].sort((a, b) => a - b);
  if (named.length === 0 || columns.length !== 2) return undefined;
  const [first, second] = columns.map((column) => keyIn(split, column));
  const isDated = (key: Key): boolean => dateReadings(key.labels).length > 0 && !namesCodes(key.heading);
  // A key that names each row by itself makes a long table only as the dates of a single series.
  const isKeyed = (key: Key, other: Key): boolean =>
    !key.cells.includes("") &&
    (!isDistinct(key.cells) ||
      (isDated(key) && key.labels.length > 1 && other.labels.length === 1 && namesLabels(other.heading)));
  if (!isKeyed(first, second) || !isKeyed(second, first)) return undefined;
  return isDated(second) && !isDated(first) ? [second, first] : [first, second];
}

/**
 * The wide form of a long table (date, name, value), or undefined for any other. `flat` holds the columns of values.
 * It warns of the flat reading, which stands unless the parameter is declared with two dimensions.
 */
export function widened(split: Split, columns: Columns, flat: DenseMatrix, reporter: Reporter): Table | undefined {
  const keys = keysOf(split, columns);
  if (!keys) return undefined;
  const [down, across] = keys;
  const values = columns.values.filter((column) => column !== down.column && column !== across.column);
  const [rows, cols] = keys.map(({ labels }) => labels.length);
  const [rowOf, columnOf] = keys.map(({ labels }) => new Map(labels.map((label, k) => [label, k])));
  const places = down.cells.map((label, k) => rowOf.get(label)! * cols + columnOf.get(across.cells[k])!);
  const seen = new Set<number>();
  const twice = places.findIndex((place) => seen.size === seen.add(place).size);
  const [one, other] = keys.map(({ heading, column }) =>
    heading ? quote(heading) : `column ${reporter.numberOf(column)}`,
  );
  const warn = (hint: string): void =>
    reporter.warn(
      split.header ?? split.body[0],
      across.column,
      `this is a long table by ${one} and ${other}, and each of its ${flat.rows} lines is read as a row`,
      hint,
    );
  if (values.length > 1 || twice >= 0 || rows * cols > LIMITS.nonzeros) {
    const fault =
      twice < 0 ? "keep one column of values" : `give ${quote(down.cells[twice])}, ${quote(across.cells[twice])} once`;
    if (dateReadings(down.labels).length > 0) warn(`to have a matrix by the two, ${fault} and declare two dimensions`);
    return undefined;
  }
  const matrix = denseMatrix(rows, cols);
  matrix.values.fill(NaN);
  const from = columns.values.indexOf(values[0]);
  places.forEach((place, k) => (matrix.values[place] = flat.values[k * flat.cols + from]));
  const warnings = [...reporter.warnings];
  warn(`to have a ${rows}×${cols} matrix, declare the parameter with two dimensions, as in R[days, assets]`);
  const axisNames = [down.heading, across.heading];
  return {
    kind: "table",
    matrix,
    rowIsVector: false,
    rowLabels: down.labels,
    columnLabels: across.labels,
    axisNames,
    warnings,
  };
}

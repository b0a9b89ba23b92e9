import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { ModelBuilder } from "../reading/builder.js";
import { asBound } from "../reading/number.js";
import { refuse } from "../reading/refusal.js";
import type { MpsLines } from "./lines.js";

/** A row as MPS gives it; its bounds follow only once RHS and RANGES are both read. */
export interface MpsRow {
  readonly type: string;
  rhs: number;
  range: number | undefined;
  lastColumn: number;
}

export interface MpsFile {
  readonly lines: MpsLines;
  readonly model: ModelBuilder;
  readonly rows: MpsRow[];
  readonly rowsByName: Map<string, number>;
  readonly isFixed: boolean;
  objectiveName?: { readonly name: string; readonly span: Span };
}

/** Takes the lines under one header. */
export interface Section {
  readLine(): void;
  close?(): void;
}

export function rowAt({ lines, rowsByName }: MpsFile, k: number): number {
  const row = rowsByName.get(lines.field(k));
  return row ?? fail("file-reference", lines.span(k), `the row ${lines.quote(k)} is not declared in ROWS`);
}

/** Writers leave a column out of COLUMNS when it has no linear coefficient. */
export function columnAt({ lines, model }: MpsFile, k: number): number {
  const known = model.columnsByName.get(lines.field(k));
  if (known !== undefined) return known;
  model.warn(lines.span(k), `the column ${lines.quote(k)} is not in COLUMNS, and is taken as a new variable`);
  return model.addColumn(lines.field(k), lines.span(k));
}

export function rowsSection({ lines, model, rows, rowsByName }: MpsFile): Section {
  const readLine = (): void => {
    lines.dropComment(2, rowsByName);
    const type = lines.field(0).toUpperCase();
    if (type === "N" && lines.count === 6) refuse(lines.span(), "this row has a priority", "several objectives");
    lines.expect("a row type and a name", 2);
    if (type.length > 1 || !"NLGE".includes(type)) {
      fail("file-syntax", lines.span(0), `${lines.quote(0)} is not a row type`, "use N, L, G or E");
    }
    const name = lines.field(1);
    if (rowsByName.has(name)) fail("file-reference", lines.span(1), `the row ${lines.quote(1)} is declared twice`);
    rowsByName.set(name, model.addRow(name, lines.span(), type === "N"));
    rows.push({ type, rhs: 0, range: undefined, lastColumn: -1 });
  };
  return { readLine };
}

export function columnsSection(file: MpsFile): Section {
  const { lines, model, rows, rowsByName } = file;
  let name = "";
  let column = -1;
  let isInteger = false;
  const readMarker = (): void => {
    const marker = lines
      .field(lines.count - 1)
      .replaceAll("'", "")
      .toUpperCase();
    if (marker === "SOSORG")
      refuse(lines.span(), "this marker opens an SOS", "ordered sets among the columns; list them in a section SOS");
    if (marker !== "INTORG" && marker !== "INTEND") fail("file-syntax", lines.span(), "expected 'INTORG' or 'INTEND'");
    isInteger = marker === "INTORG";
  };
  const readLine = (): void => {
    if (isMarker(file)) return readMarker();
    lines.dropComment(1, rowsByName);
    // A fixed line may leave the name blank to go on with the same column.
    const first = file.isFixed && column >= 0 && lines.starts[0] - lines.lineStart >= 14 ? 0 : 1;
    if (lines.count > first) lines.expect("a column, then one or two pairs of a row and a value", first + 2, first + 4);
    if (first === 1 && lines.field(0) !== name) {
      name = lines.field(0);
      column = model.columnsByName.get(name) ?? model.addColumn(name, lines.span(0));
      if (isInteger) model.columns[column].whole = lines.span(0);
    }
    for (let k = first; k < lines.count; k += 2) {
      const row = rowAt(file, k);
      if (rows[row].lastColumn === column) {
        model.warn(lines.span(k), `this column has a second entry in the row ${lines.quote(k)}; the two are added`);
      }
      rows[row].lastColumn = column;
      model.coefficients.add(row, column, lines.finite(k + 1));
    }
  };
  return { readLine };
}

function isMarker({ lines, rowsByName }: MpsFile): boolean {
  const k = lines.count - 2;
  if (k < 0 || !(lines.fieldStartsWith(k, "'") || lines.fieldStartsWith(k, "MARKER"))) return false;
  return /^'?MARKER'?$/i.test(lines.field(k)) && !rowsByName.has(lines.field(k));
}

/** A file may hold several named sets of right-hand sides, ranges or bounds. Only the first counts. */
function firstSetOnly({ lines, model }: MpsFile): (field: number) => boolean {
  let first: string | undefined;
  const ignored = new Set<string>();
  return (field) => {
    const name = lines.field(field);
    first ??= name;
    if (name !== first && !ignored.has(name)) {
      ignored.add(name);
      model.warn(lines.span(field), `the set ${lines.quote(field)} is ignored: only a section's first set is read`);
    }
    return name === first;
  };
}

export function rowValuesSection(file: MpsFile, key: "rhs" | "range"): Section {
  const { lines, rows, rowsByName } = file;
  const isFirstSet = firstSetOnly(file);
  const readLine = (): void => {
    lines.dropComment(2, rowsByName);
    const first = lines.count % 2;
    lines.expect("a set name, then one or two pairs of a row and a value", first + 2, first + 4);
    const counts = first === 0 || isFirstSet(0);
    for (let k = first; k < lines.count; k += 2) {
      const row = rows[rowAt(file, k)];
      const value = row.type === "N" && key === "rhs" ? lines.finite(k + 1) : lines.number(k + 1);
      if (counts) row[key] = value;
    }
  };
  return { readLine };
}

const WITH_VALUE = ["LO", "UP", "FX", "LI", "UI"];
const BOUND_TYPES = [...WITH_VALUE, "FR", "MI", "PL", "BV", "SC", "SI"];

/** The field that names the column. The set name may be absent, and the other types may carry a value or not. */
function boundColumnField({ lines, model }: MpsFile, hasValue: boolean): number {
  if (lines.count !== 3) return lines.count === 2 ? 1 : 2;
  if (hasValue) return 1;
  const endsInValue = !model.columnsByName.has(lines.field(2)) && !Number.isNaN(lines.tryNumber(2));
  return endsInValue && model.columnsByName.has(lines.field(1)) ? 1 : 2;
}

export function boundsSection(file: MpsFile): Section {
  const { lines, model } = file;
  const isFirstSet = firstSetOnly(file);
  const readLine = (): void => {
    lines.dropComment(3, model.columnsByName);
    const type = lines.field(0).toUpperCase();
    const hasValue = WITH_VALUE.includes(type);
    if (hasValue || lines.count !== 2) lines.expect("a bound type, a set name, a column and a value", 3, 4);
    const field = boundColumnField(file, hasValue);
    if (!BOUND_TYPES.includes(type)) {
      fail(
        "file-syntax",
        lines.span(0),
        `${lines.quote(0)} is not a bound type`,
        `use one of ${BOUND_TYPES.join(", ")}`,
      );
    }
    const value = field + 1 < lines.count ? asBound(lines.number(field + 1)) : 0;
    if (field === 2 && !isFirstSet(1)) return;
    const column = model.columns[columnAt(file, field)];
    column.boundSpan = lines.span();
    if (type === "LO" || type === "FX" || type === "LI") column.lower = value;
    if (type === "UP" || type === "FX" || type === "UI") column.upper = value;
    if (type === "BV") [column.lower, column.upper] = [0, 1];
    if (type === "SC" || type === "SI") [column.semicontinuous, column.upper] = [lines.span(), value || Infinity];
    if (type === "BV" || type === "LI" || type === "UI" || type === "SI") column.whole ??= lines.span();
    if (type === "MI" || type === "FR") column.lower = -Infinity;
    if (type === "PL" || type === "FR") column.upper = Infinity;
  };
  return { readLine };
}

/** The row that OBJNAME names, or else the first N row. */
export function findObjective({ rows, rowsByName, objectiveName }: MpsFile): number | undefined {
  if (!objectiveName) {
    const first = rows.findIndex(({ type }) => type === "N");
    return first < 0 ? undefined : first;
  }
  const { name, span } = objectiveName;
  const row = rowsByName.get(name);
  if (row !== undefined && rows[row].type === "N") return row;
  return fail("file-reference", span, `OBJNAME names "${excerpt(span)}", which is not an N row`);
}

export function rowBounds({ type, rhs, range }: MpsRow): [number, number] {
  const b = asBound(rhs);
  if (range === undefined) return [type === "L" ? -Infinity : b, type === "G" ? Infinity : b];
  const width = Math.abs(asBound(range));
  const reachesDown = type === "L" || (type === "E" && range < 0);
  if (width === Infinity) return reachesDown ? [-Infinity, b] : [b, Infinity];
  return reachesDown ? [b - width, b] : [b, b + width];
}

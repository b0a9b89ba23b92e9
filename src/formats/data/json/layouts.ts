import { dateReadings } from "../../../ir/data/dates.js";
import type { Path } from "../../../ir/data/entries.js";
import { isNumbering, kindOf } from "../grid/cell.js";
import { holdsDates } from "../grid/first-column.js";
import { TIME_HEADING } from "../grid/headings.js";

type Fields = ReadonlyMap<string, unknown>;
type List = readonly unknown[];

/** A JSON value seen as a sheet. */
export interface Layout {
  /** The rows of the header. With none, it is still to be found among the rows. */
  readonly headers: readonly List[];
  readonly rows: readonly List[];
  /** The columns that are labels whatever they hold. */
  readonly index: readonly number[];
  readonly pathOf: (row: number, column: number) => Path;
}

const isFields = (value: unknown): value is Fields => value instanceof Map;
const isCell = (value: unknown): boolean => value === null || typeof value !== "object";
const isCells = (value: unknown): value is List => Array.isArray(value) && value.every(isCell);
const isText = (value: unknown): boolean => typeof value === "string" && kindOf(value) === "text";

function holdsLabels(name: string, column: List): boolean {
  return column.every(isText) || holdsDates(name, column.map(String));
}

/** The keys that all the objects have, with nothing nested under them. */
function sharedKeys(objects: List): string[] | undefined {
  const keys = isFields(objects[0]) ? [...objects[0].keys()] : [];
  const fits = (item: unknown): boolean =>
    isFields(item) && item.size === keys.length && keys.every((key) => item.has(key) && isCell(item.get(key)));
  return keys.length > 0 && objects.every(fits) ? keys : undefined;
}

/** A list of objects. A lone field of strings labels the rows, even if they spell numbers. */
function fromRecords(records: List, prefix: Path, primaryKey: List = []): Layout | undefined {
  const keys = sharedKeys(records);
  if (!keys) return undefined;
  const rows = records.map((record) => keys.map((key) => (record as Fields).get(key)));
  const strings = keys.flatMap((_, j) => (typeof rows[0][j] === "string" ? [j] : []));
  const primary = keys.flatMap((key, j) => (primaryKey.includes(key) ? [j] : []));
  const index = [...new Set([...primary, ...(strings.length === 1 ? strings : [])])];
  return { headers: [keys], rows, index, pathOf: (i, j) => [...prefix, i, keys[j]] };
}

/** pandas' `split`: `{ columns, index, data }`, or `{ name, index, data }` for one series. Several levels are lists. */
function fromSplit(fields: Fields): Layout | undefined {
  const [data, columns = fields.has("name") ? [fields.get("name") ?? 0] : undefined, index = []] = [
    "data",
    "columns",
    "index",
  ].map((key) => fields.get(key));
  if (![...fields.keys()].every((key) => /^(?:data|columns|index|name)$/.test(key))) return undefined;
  if (!Array.isArray(data) || !Array.isArray(columns) || !Array.isArray(index) || columns.length === 0)
    return undefined;
  if (fields.has("columns") && !data.every(Array.isArray)) return undefined;
  const [values, names, labels] = [data, columns, index].map((list) => list.map((item) => [item].flat()));
  const depth = labels[0]?.length ?? 0;
  const isEven = (lists: List[], length: number): boolean =>
    lists.every((list) => list.length === length && isCells(list));
  if (data.length === 0 || !isEven(values, columns.length) || !isEven(names, names[0].length) || !isEven(labels, depth))
    return undefined;
  if (index.length > 0 && index.length !== data.length) return undefined;
  const corner = new Array<string>(depth).fill("");
  return {
    headers: names[0].map((_, level) => [...corner, ...names.map((name) => name[level])]),
    rows: values.map((row, i) => [...(labels[i] ?? []), ...row]),
    index: corner.map((_, j) => j),
    pathOf: (i, j) => (j < depth ? ["index", i] : ["data", i, j - depth]),
  };
}

/** pandas' `table`: records under a schema that names their index. */
function fromSchema(fields: Fields): Layout | undefined {
  const [schema, data] = [fields.get("schema"), fields.get("data")];
  if (!isFields(schema) || !Array.isArray(data)) return undefined;
  return fromRecords(data, ["data"], [schema.get("primaryKey")].flat());
}

/** An object of lists, of which some are text and so must be columns. */
function fromColumnLists(fields: Fields): Layout | undefined {
  const [names, lists] = [[...fields.keys()], [...fields.values()] as List[]];
  if (!lists.every((list) => isCells(list) && list.length === lists[0].length)) return undefined;
  if (
    !lists.some(
      (list, k) => list.length > 0 && (list.every((item) => typeof item === "string") || holdsLabels(names[k], list)),
    )
  )
    return undefined;
  return {
    headers: [names],
    rows: lists[0].map((_, i) => lists.map((list) => list[i])),
    index: [],
    pathOf: (i, j) => [names[j], i],
  };
}

/** An object of objects. Text runs down a column, so where there is some it shows which keys are the rows. */
function fromNested(fields: Fields): Layout | undefined {
  const [outer, members] = [[...fields.keys()], [...fields.values()] as Fields[]];
  const inner = sharedKeys(members);
  if (!inner) return undefined;
  const isColumns = members.some((member, k) => holdsLabels(outer[k], [...member.values()]));
  const isRows = (key: string): boolean => {
    const column = members.map((member) => member.get(key));
    return holdsLabels(key, column) || column.every((item) => typeof item === "string");
  };
  if (!isColumns && !inner.some(isRows)) return undefined;
  const [labels, names] = isColumns ? [inner, outer] : [outer, inner];
  const pathOf = (i: number, j: number): string[] => {
    const name = names[Math.max(0, j - 1)];
    return isColumns ? [name, labels[i]] : [labels[i], name];
  };
  const valueAt = ([first, second]: string[]): unknown => (fields.get(first) as Fields).get(second);
  const rows = labels.map((label, i) => [label, ...names.map((_, j) => valueAt(pathOf(i, j + 1)))]);
  return { headers: [["", ...names]], rows, index: [0], pathOf };
}

/** Lists with a header or labels among them, as a spreadsheet's interface gives. */
function fromGrid(rows: List): Layout | undefined {
  if (!rows.every(isCells) || !(rows[0]?.some(isText) || rows.some(([first]) => isText(first)))) return undefined;
  return { headers: [], rows, index: [], pathOf: (i, j) => [i, j] };
}

/** Undefined for a value that is plain numbers in lists and objects, or is no table at all. */
export function layoutOf(value: unknown): Layout | undefined {
  if (Array.isArray(value)) return fromRecords(value, []) ?? fromGrid(value);
  return isFields(value)
    ? (fromSplit(value) ?? fromSchema(value) ?? fromColumnLists(value) ?? fromNested(value))
    : undefined;
}

/** Whether the outer keys of an object, which are read as rows, look like the names of columns. */
export function looksTransposed(value: unknown): boolean {
  if (!isFields(value)) return false;
  const [outer, [first]] = [[...value.keys()], value.values()];
  if (Array.isArray(first)) return outer.length > 1 && TIME_HEADING.test(outer[0]) && isCells(first);
  const inner = isFields(first) ? [...first.keys()] : [];
  // Years head columns as often as they label rows.
  const isDated = (keys: string[]): boolean => dateReadings(keys).some(([key]) => key.length > 4);
  return inner.length > 1 && ((inner[0] === "0" && isNumbering(inner)) || isDated(inner)) && !isDated(outer);
}

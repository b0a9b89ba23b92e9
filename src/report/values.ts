import type { Complex, Labels, Shaped } from "../types.js";
import { entriesOf, type Entries } from "./entries.js";
import { displayName, listRows, LONGEST_LIST, type Listing, type ReportOptions } from "./listing.js";
import { renderTable, type Cell, type Row } from "./table.js";
import { formatCount, formatNumber } from "./text.js";

const MOST_ROWS = 12;
const MOST_COLUMNS = 8;
const MOST_MATRICES = 6;
/** A solved value is rounding, and is shown as 0, if it is tiny both beside the largest of its vector and in itself. */
const ROUNDING = { share: 1e-13, size: 1e-9 };

export function withoutRounding<Item extends Entries>(item: Item): Item {
  const { values, imaginary } = item;
  const largest = values
    .concat(imaginary ?? [])
    .reduce((most: number, value) => Math.max(most, Math.abs(value ?? 0)), 0);
  const floor = Math.min(ROUNDING.share * largest, ROUNDING.size);
  const cleaned = (list: Entries["values"]): Entries["values"] =>
    list.map((value) => (value !== null && Math.abs(value) < floor ? 0 : value));
  return { ...item, values: cleaned(values), imaginary: imaginary && cleaned(imaginary) };
}

/** A number, or a complex one as it would be typed. `absent` stands for null. */
export function cellAt({ values, imaginary }: Entries, k: number, absent: string = "undefined"): Cell {
  const [re, im] = [values[k], imaginary ? imaginary[k] : 0];
  if (re === null || im === null) return absent;
  return imaginary ? `${formatNumber(re)} ${im < 0 ? "-" : "+"} ${formatNumber(Math.abs(im))}im` : re;
}

const VALUES: Listing<Entries> = {
  short: LONGEST_LIST,
  isNotable: ({ values, imaginary }, k) => values[k] !== 0 || (imaginary?.[k] ?? 0) !== 0,
  cellsOf: (item, k) => [cellAt(item, k)],
  describeRest: (notable) => (notable === 0 ? ", all 0" : ""),
};

function renderMatrix(item: Entries, options: ReportOptions): string[] {
  const {
    name,
    shape: [rows, columns],
    keysOf,
  } = item;
  const [height, width] = options.isFull
    ? [rows, columns]
    : [Math.min(rows, MOST_ROWS), Math.min(columns, MOST_COLUMNS)];
  const across = <Item>(itemAt: (j: number) => Item): Item[] => Array.from({ length: width }, (_, j) => itemAt(j));
  const body = Array.from({ length: height }, (_, i): Row => [
    displayName(keysOf(i * columns)[0], options),
    ...across((j) => cellAt(item, i * columns + j)),
  ]);
  if (height < rows || width < columns) body.push({ remark: `… ${formatCount(rows)}×${formatCount(columns)} in all` });
  return renderTable(
    [name, ...across((j) => keysOf(j)[1])].map((text) => displayName(text, options)),
    body,
    options.style,
  );
}

/** Blocks of lines: one table of the scalars and vectors, then a grid for each matrix. */
export function renderValues(heading: string, items: readonly Entries[], options: ReportOptions): string[][] {
  const cleaned = items.map(withoutRounding);
  const grids = new Set(
    cleaned.filter(({ shape }) => shape.length === 2).slice(0, options.isFull ? undefined : MOST_MATRICES),
  );
  const rows = listRows(
    cleaned.filter((item) => !grids.has(item)),
    VALUES,
    options,
  );
  const table = rows.length > 0 ? [renderTable([heading, "value"], rows, options.style)] : [];
  return [...table, ...[...grids].map((grid) => renderMatrix(grid, options))];
}

/** One value by itself. A short vector without labels stands on one line, as it would be typed. */
export function renderValue(value: Shaped | Complex, labels: Labels | undefined, options: ReportOptions): string {
  const entries = entriesOf("", value, labels);
  const { shape, values } = entries;
  const textAt = (k: number): string => {
    const cell = cellAt(entries, k);
    return typeof cell === "number" ? formatNumber(cell) : cell;
  };
  if (shape.length === 0) return `${textAt(0)}\n`;
  if (shape.length === 2) return `${renderMatrix(entries, options).join("\n")}\n`;
  if (!labels && values.length <= MOST_COLUMNS) return `[${values.map((_, k) => textAt(k)).join(", ")}]\n`;
  return `${renderTable(undefined, listRows([entries], VALUES, options), options.style).join("\n")}\n`;
}

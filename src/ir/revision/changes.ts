import type { DataSources, Given } from "../data/binding.js";
import { isList, toLabels, type List } from "../data/entries.js";
import { toTable } from "../data/input.js";
import type { Table } from "../data/table.js";

/** How two values differ: not at all, in their numbers alone, or in their shape, their labels or their kind. */
const [SAME, NUMBERS, OUTLINE] = [0, 1, 2];

/** The fields in which a matrix keeps its numbers. */
const NUMERIC = new Set(["values", "start", "index"]);

function compareRow(row: List, values: Float64Array, at: number): number {
  let difference = SAME;
  for (let k = 0; k < row.length; k++) {
    const entry = row[k];
    // NaN marks a missing cell in a table of ours, but is refused in a list.
    if (typeof entry !== "number" || Number.isNaN(entry)) return OUTLINE;
    if (!Object.is(entry, values[at + k])) difference = NUMBERS;
  }
  return difference;
}

/** A number, a list or a list of rows is compared where it lies. Anything else counts as another outline. */
function comparePlain(value: unknown, { matrix: { kind, rows, cols, values } }: Table): number {
  if (kind !== "dense") return OUTLINE;
  if (typeof value === "number") return rows * cols === 1 ? compareRow([value], values, 0) : OUTLINE;
  if (!isList(value) || value.length !== rows) return OUTLINE;
  if (cols === 1) return compareRow(value, values, 0);
  let difference = SAME;
  for (let i = 0; i < rows; i++) {
    const row = value[i];
    if (!isList(row) || row.length !== cols) return OUTLINE;
    difference = Math.max(difference, compareRow(row, values, i * cols));
  }
  return difference;
}

/** Whether it has nothing but what a list of numbers can give. */
function isPlain(content: Given["content"]): content is Table {
  return "matrix" in content && !content.rowIsVector && Object.keys(content).length === 3;
}

function sameEntries(a: List, b: List): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (!Object.is(a[k], b[k])) return false;
  return true;
}

function compareStored(a: unknown, b: unknown): number {
  if (Object.is(a, b)) return SAME;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return OUTLINE;
  const [own, other] = [a, b] as Record<string, unknown>[];
  const keys = Object.keys(own);
  let difference = keys.length === Object.keys(other).length ? SAME : OUTLINE;
  for (const key of keys) {
    const list = own[key];
    if (!NUMERIC.has(key) || !isList(list)) difference = Math.max(difference, compareStored(list, other[key]));
    else if (!isList(other[key])) return OUTLINE;
    else if (!sameEntries(list, other[key])) difference = Math.max(difference, NUMBERS);
  }
  return difference;
}

/** Whether a square table has labels along one side only. Its numbers then decide whether the other side has them too. */
function isHalfLabelled(content: Given["content"]): boolean {
  return (
    "matrix" in content && content.matrix.rows === content.matrix.cols && !content.rowLabels !== !content.columnLabels
  );
}

function compare({ declaration, content }: Given, { supplied, readTable }: DataSources): number {
  const { name, span } = declaration.name;
  const value = supplied.get(name);
  const plain = isPlain(content) ? comparePlain(value, content) : OUTLINE;
  if (plain !== OUTLINE) return plain;
  const now = supplied.has(name) ? (toLabels(value) ?? toTable(value, name, span)) : readTable(declaration.file!);
  const difference = compareStored(now, content);
  return difference === NUMBERS && isHalfLabelled(content) ? OUTLINE : difference;
}

/** The names whose numbers have changed, or undefined if anything else has. Bad data throws a `ModelError`. */
export function findChanges(given: ReadonlyMap<string, Given>, sources: DataSources): string[] | undefined {
  const changed: string[] = [];
  for (const [name, before] of given) {
    const difference = compare(before, sources);
    if (difference === OUTLINE) return undefined;
    if (difference === NUMBERS) changed.push(name);
  }
  return changed;
}

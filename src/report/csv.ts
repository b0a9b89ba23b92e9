import Papa from "papaparse";
import type { Result, SweepPoint } from "../types.js";
import { inParts, listConstraints, listEntries, type Entries } from "./entries.js";
import { pathsOf } from "./paths.js";

type Field = string | number | null | undefined;

/** A spreadsheet runs text that starts like a formula, unless an apostrophe stands first. Numbers are left alone. */
export function toCsv(rows: Field[][]): string {
  return `${Papa.unparse(rows, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}

export const SEARCH_FIELDS = ["bound", "gap"] as const;
const SOLUTION_HEADINGS = ["kind", "name", "row", "column", "value", "dual", "slack"];

function rowsOf<Item extends Entries>(
  kind: string,
  items: Item[],
  fieldsOf: (item: Item, k: number) => Field[],
): Field[][] {
  return inParts(items).flatMap((item) =>
    item.values.map((_, k) => {
      const [row, column] = item.keysOf(k);
      return [kind, item.name, row, column, ...fieldsOf(item, k)];
    }),
  );
}

/** One row for each entry of a result, at full precision. */
export function solutionCsv(result: Result): string {
  const valueOf = ({ values }: Entries, k: number): Field[] => [values[k]];
  const rows: Field[][] = [
    SOLUTION_HEADINGS,
    ["status", result.status],
    ...(result.objective === undefined ? [] : [["objective", "objective", "", "", result.objective]]),
    ...SEARCH_FIELDS.flatMap((key) => (result[key] === undefined ? [] : [[key, key, "", "", result[key]]])),
    ...rowsOf("variable", listEntries(result, "variables"), valueOf),
    ...rowsOf("expression", listEntries(result, "expressions"), valueOf),
    ...rowsOf("constraint", listConstraints(result), ({ values, slacks }, k) => ["", values[k], slacks[k]]),
    ...(result.conflictDetails?.members ?? []).map(({ name, label }) => ["conflict", name, label]),
    ...rowsOf("ray", listEntries(result, "ray"), valueOf),
  ];
  return toCsv(rows.map((row) => SOLUTION_HEADINGS.map((_, j) => row[j])));
}

/** One row for each point. Where there is no solution, the cells after the status are empty. */
export function sweepCsv(parameter: string, points: readonly SweepPoint[]): string {
  const paths = pathsOf(points);
  const searched = points.some(({ result }) => result.bound !== undefined) ? SEARCH_FIELDS : [];
  return toCsv([
    [parameter, "status", "objective", ...searched, ...paths.map(({ name }) => name)],
    ...points.map(({ value, result }, k) => [
      value,
      result.status,
      result.objective,
      ...searched.map((key) => result[key]),
      ...paths.map(({ values }) => values[k]),
    ]),
  ]);
}

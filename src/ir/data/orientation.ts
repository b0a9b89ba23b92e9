import { transpose } from "../../linalg/algebra.js";
import type { Labels } from "../model.js";
import { timeOrder } from "./dates.js";
import { commonKeys } from "./matching.js";
import type { Table } from "./table.js";

/** One length of a declared shape: its name, and the labels that it has from earlier data. */
export interface DeclaredAxis {
  readonly name: string;
  readonly labels?: Labels;
}

const TIME = /^(?:T|(?:date|day|week|month|quarter|year|period|time)s?)$/i;

/** How well a key of a long table suits a dimension. Labels say more than names. */
function affinity({ name, labels }: DeclaredAxis, heading: string, own: Labels): number {
  const [keys, others] = commonKeys(own, labels ?? []);
  const isNamed =
    heading.length > 0 && name.toLowerCase().replace(/s$/, "") === heading.toLowerCase().replace(/s$/, "");
  return (
    4 * Number(others.includes(keys[0])) + 2 * Number(isNamed) + Number(TIME.test(name) && timeOrder(own) !== undefined)
  );
}

/** A long table has no rows and columns of its own, so it is turned whichever way suits the declared shape. */
export function oriented(wide: Table, [rows, columns]: readonly DeclaredAxis[]): Table {
  const { rowLabels = [], columnLabels = [], axisNames: [down, across] = ["", ""] } = wide;
  const suits = (first: DeclaredAxis, second: DeclaredAxis): number =>
    affinity(first, down, rowLabels) + affinity(second, across, columnLabels);
  if (suits(rows, columns) >= suits(columns, rows)) return wide;
  return { ...wide, matrix: transpose(wide.matrix), rowLabels: columnLabels, columnLabels: rowLabels };
}

import { transpose } from "../../linalg/algebra.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import type { Labels } from "../model.js";
import { timeOrder } from "./dates.js";
import { commonKeys } from "./matching.js";
import type { Family, Table } from "./table.js";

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
function oriented(wide: Table, [rows, columns]: readonly DeclaredAxis[]): Table {
  const { rowLabels = [], columnLabels = [], axisNames: [down, across] = ["", ""] } = wide;
  const suits = (first: DeclaredAxis, second: DeclaredAxis): number =>
    affinity(first, down, rowLabels) + affinity(second, across, columnLabels);
  if (suits(rows, columns) >= suits(columns, rows)) return wide;
  return { ...wide, matrix: transpose(wide.matrix), rowLabels: columnLabels, columnLabels: rowLabels };
}

/** MATLAB keeps m square matrices as n×n×m, which only its pages can fit to a shape declared as [m, n, n]. */
function paged(family: Family, [, rows, columns]: readonly DeclaredAxis[]): Family {
  const { members, origin } = family;
  const [order, count] = [members.length, members[0].cols];
  const isPages =
    origin !== undefined && /\.mat(?:\.gz)?$/i.test(origin.file) && members[0].rows === order && count !== order;
  if (!isPages || rows.name !== columns.name || members.some(({ kind }) => kind === "sparse")) return family;
  const pageOf = (parts: readonly Matrix[], k: number): Matrix =>
    denseMatrix(
      order,
      order,
      new Float64Array(order * order).map((_, p) => parts[Math.floor(p / order)].values[(p % order) * count + k]),
    );
  const pagesOf = (parts: readonly Matrix[]): Matrix[] => Array.from({ length: count }, (_, k) => pageOf(parts, k));
  return { ...family, members: pagesOf(members), ...(family.imaginary && { imaginary: pagesOf(family.imaginary) }) };
}

/** The reading of a file that suits a declared shape. A width that is spelled out keeps a long table as it is. */
export function suitedTo(given: Table | Family, axes: readonly DeclaredAxis[]): Table | Family {
  if (given.kind === "family") return axes.length === 3 ? paged(given, axes) : given;
  const isWide = axes.length === 2 && axes[1].name !== String(given.matrix.cols);
  return isWide && given.wide ? oriented(given.wide, axes) : given;
}

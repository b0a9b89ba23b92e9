import type { Span } from "../../diagnostics/span.js";
import type { Discrete } from "../../ir/discrete.js";
import { counted } from "../text.js";
import { table } from "./tables.js";
import { listed, prose, spaced } from "./words.js";

const MOST_ROWS = 20;

/** What the whole numbers and choices of a model became. */
export interface SearchTrace {
  readonly discrete: readonly Discrete[];
  /** Each `nnz`, with the number of entries that it counts. */
  readonly counts: readonly { readonly text: string; readonly entries: number }[];
  /** The whole numbers that were added, the bounds that they switch on, and the owners of those that have no row. */
  readonly added: number;
  readonly implications: number;
  readonly unlinked: readonly { readonly name: string; readonly span: Span }[];
  readonly isRelaxed: boolean;
}

function describeDemand(item: Discrete): string {
  if (item.kind === "integer") return counted(item.columns.length, "whole number");
  if (item.kind === "ordered-set")
    return `of ${counted(item.columns.length, "variable")}, ${item.order === 1 ? "one" : "two neighbours"} may differ from 0`;
  const alternatives = item.entries.reduce((count, entry) => count + entry.length, 0);
  return `${counted(item.entries.length, "choice")} among ${counted(alternatives, "alternative")}`;
}

export function describeSearch(
  { discrete, counts, added, implications, unlinked, isRelaxed }: SearchTrace,
  isLinear: boolean,
): string[] {
  const rows = [
    ...discrete.map((item) => [item.name, describeDemand(item)]),
    ...counts.map(({ text, entries }) => [
      text,
      `the sum of ${counted(entries, "binary variable")}, each 0 only where its entry is`,
    ]),
  ];
  if (rows.length > MOST_ROWS) rows.splice(MOST_ROWS, Infinity, ["…", `and ${rows.length - MOST_ROWS} more`]);
  const names = [...new Set(unlinked.map(({ name }) => name))];
  const links =
    `The choices add ${counted(added, "whole number")} to the variable _c. ` +
    (implications === 0
      ? ""
      : unlinked.length === 0
        ? "The bounds that the model implies tie each switch to its variable by a row, in _link."
        : `For ${listed(names)} the linear constraints imply no bound to tie a switch to its variable, and none is guessed: the search branches on the choice itself.`);
  const method = isRelaxed
    ? "With relax, only the relaxation below is solved."
    : isLinear
      ? "The model is linear, so HiGHS searches it, and its point is then checked. Below is the relaxation."
      : "A branch-and-cut search bounds each node by linear cuts of the cones, with perspectives where a switch turns a square off. Below is the relaxation that it starts from.";
  return spaced([table(rows, () => true), added + implications > 0 ? prose(links.trim()) : [], prose(method)]);
}

import type { Result, Status } from "../types.js";
import { isMatrixInequality, listConstraints, listEntries, realPartOf, type ConstraintEntries } from "./entries.js";
import { listRows, type Listing, type ReportOptions } from "./listing.js";
import { renderConflict, renderRay } from "./no-answer.js";
import { renderTable, type Cell } from "./table.js";
import { counted, formatCount, formatGap, formatNumber, type Style } from "./text.js";
import { cellAt, renderValues, withoutRounding } from "./values.js";

const COLOURS: Record<Status, keyof Style> = {
  optimal: "green",
  infeasible: "red",
  unbounded: "red",
  inaccurate: "yellow",
  stopped: "yellow",
};

const CONSTRAINTS: Listing<ConstraintEntries> = {
  short: 12,
  isNotable: ({ slacks }, k) => slacks[k] === 0,
  cellsOf: (item, k) => [
    item.slacks[k] ?? Infinity,
    cellAt(item, k, "infinite"),
    item.slacks[k] === 0 ? "binding" : "",
  ],
  describeRest: (binding, count) =>
    `, ${binding === 0 ? "none" : binding === count ? "all" : formatCount(binding)} binding`,
};

function renderStatus({ status, objective, bound, gap, solver }: Result, style: Style): string[] {
  const word = style.bold(style[COLOURS[status]](status));
  const isSearch = solver.nodes !== undefined;
  const proved =
    isSearch && bound !== undefined
      ? [`bound ${formatNumber(bound)}${gap === undefined ? "" : `, gap ${formatGap(gap)}`}`]
      : [];
  if (objective === undefined) return [word, ...proved];
  const caveat =
    status === "optimal"
      ? ""
      : ` at the best point found, which ${isSearch ? "is feasible" : "has not passed the check"}`;
  return [`${word}: objective ${style.bold(formatNumber(objective))}${caveat}`, ...proved];
}

/** Each matrix inequality as one entry, with the order of its dual in the place of that matrix. */
function withoutMatrixDuals(result: Result): Result {
  const shortened = Object.entries(result.constraints).map(([name, item]) => {
    if (!isMatrixInequality(item)) return [name, item];
    const rows = realPartOf(item.dual) as number[][];
    return [name, { ...item, dual: item.indices ? rows.map(({ length }) => Math.sqrt(length)) : rows.length }];
  });
  return { ...result, constraints: Object.fromEntries(shortened) };
}

function constraintListing({ constraints, solver }: Result, { isFull }: ReportOptions): Listing<ConstraintEntries> {
  const cellsOf = (item: ConstraintEntries, k: number): Cell[] => {
    const [slack, cell, remark] = CONSTRAINTS.cellsOf(item, k);
    // A search also leaves out the duals that it could not find.
    const dual = cell === "infinite" && solver.nodes !== undefined ? "none" : cell;
    return [slack, !isFull && isMatrixInequality(constraints[item.name]) ? `${dual}×${dual} matrix` : dual, remark];
  };
  return { ...CONSTRAINTS, cellsOf };
}

function renderConstraints(result: Result, options: ReportOptions): string[] {
  const rows = listRows(
    listConstraints(options.isFull ? result : withoutMatrixDuals(result)).map(withoutRounding),
    constraintListing(result, options),
    options,
  );
  return rows.length > 0 ? renderTable(["constraint", "slack", "dual", ""], rows, options.style) : [];
}

function renderEngine({ solver: { name, iterations, seconds, nodes } }: Result, style: Style): string[] {
  return [
    style.dim(
      `solver ${name}, ${nodes === undefined ? "" : `${counted(nodes, "node")}, `}${counted(iterations, "iteration")}, ${formatNumber(seconds, 2)} s`,
    ),
  ];
}

/** A result as a person reads it. Its diagnostics are rendered apart, since they go to another stream. */
export function renderResult(result: Result, options: ReportOptions): string {
  const blocks = [
    renderStatus(result, options.style),
    ...renderValues("variable", listEntries(result, "variables"), options),
    ...renderValues("expression", listEntries(result, "expressions"), options),
    renderConstraints(result, options),
    ...renderConflict(result, options),
    ...renderRay(result, options),
    renderEngine(result, options.style),
  ];
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}

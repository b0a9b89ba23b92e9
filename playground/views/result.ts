import type { ConflictMember, ConstraintResult, Labels, Place, Progress, Result, Status } from "qcqp";
import { button, html, type Child } from "../dom.js";
import { closingView } from "./closing.js";
import { countOf, formatNumber, formatSeconds } from "./numbers.js";
import { cell, labelAt, labelsOf, partsOf, MOST_ROWS, row, table, valuesView } from "./values.js";

const ENGINES = { scs: "SCS", ipm: "interior point", highs: "HiGHS", search: "search" };
/** A constraint with more entries than this is summed up in one row. */
const MOST_ENTRIES = 8;

export function badge(word: Status | "solving" | "error", ...rest: Child[]): Child[] {
  return [html("span", { class: `badge ${word}` }, word), ...rest];
}

function figure(name: string, text: string | undefined): Child {
  return (
    text !== undefined &&
    html("span", { class: name }, html("span", { class: "quiet" }, `${name} `), html("b", {}, text))
  );
}

/** The objective and, in a search, the bound and the gap. */
function figures({ objective, bound }: Pick<Result, "objective" | "bound">, gap: number | undefined): Child[] {
  return [
    figure("objective", objective === undefined ? undefined : formatNumber(objective, 7)),
    figure("bound", bound === undefined ? undefined : formatNumber(bound, 7)),
    figure("gap", Number.isFinite(gap) ? `${formatNumber(100 * (gap as number), 2)}%` : undefined),
  ];
}

/** `reports` are those of the solve so far. */
export function progressView(reports: readonly Progress[]): Child[] {
  if (reports.length === 0) return badge("solving");
  const latest = reports[reports.length - 1];
  const { stage, solver, iteration, residual, seconds, nodes, objective = NaN, bound = NaN } = latest;
  const steps =
    nodes === undefined ? `iteration ${iteration} · residual ${residual.toExponential(0)}` : countOf(nodes, "node");
  const work = stage === "conflict" ? "looking for the conflict" : `${ENGINES[solver]} · ${steps}`;
  return badge(
    "solving",
    ...figures(latest, Math.abs((objective - bound) / objective)),
    closingView(reports),
    html("span", { class: "quiet aside" }, `${work} · ${formatSeconds(seconds)}`),
  );
}

export function statusView(result: Result): Child[] {
  const { status, gap, solver } = result;
  const steps = solver.nodes === undefined ? countOf(solver.iterations, "iteration") : countOf(solver.nodes, "node");
  const effort = `${solver.warmStart ? "warm start" : ENGINES[solver.name]} · ${steps} · ${formatSeconds(solver.seconds)}`;
  return badge(status, ...figures(result, gap), html("span", { class: "quiet aside" }, effort));
}

function section(title: string, ...body: Child[]): Child {
  return body.some(Boolean) && html("section", {}, html("h2", {}, title), ...body);
}

function constraintRows(name: string, { dual, slack, indices }: ConstraintResult, labels?: Labels): HTMLElement[] {
  const [duals, slacks] = [[dual].flat(2), [slack].flat(2)];
  const state = (text: string | false): HTMLElement =>
    html("td", { class: "state" }, text && html("span", { class: "binding" }, text));
  if (slacks.length > MOST_ENTRIES) {
    const binding = slacks.filter((entry) => entry === 0).length;
    const least = slacks.reduce<number>((found, entry) => Math.min(found, entry ?? Infinity), Infinity);
    const largest = duals.reduce<number>((found, entry) => Math.max(found, Math.abs(entry ?? 0)), 0);
    const bound = (sign: string, value: number): HTMLElement =>
      html("td", {}, Number.isFinite(value) ? `${sign}${formatNumber(value)}` : "—");
    return [
      row(
        name,
        state(binding > 0 && `${binding} of ${slacks.length} bind`),
        bound("≥ ", least),
        bound("within ±", largest),
      ),
    ];
  }
  const width = Array.isArray(slack) && Array.isArray(slack[0]) ? slack[0].length : undefined;
  const indexOf = (k: number): string => {
    const line = Math.floor(k / (width ?? 1));
    return [
      indices?.[line]?.join(", ") ?? labelAt(labels?.rows, line),
      ...(width ? [labelAt(labels?.columns, k % width)] : []),
    ].join(", ");
  };
  return slacks.map((entry, k) =>
    row(
      Array.isArray(slack) ? `${name}[${indexOf(k)}]` : name,
      state(entry === 0 && "binds"),
      cell(entry),
      cell(duals[k]),
    ),
  );
}

function constraintsView({ constraints, labels }: Result): Child {
  const isBounds = (name: string): number => Number(name.endsWith(".bounds"));
  const entries = Object.entries(constraints).sort(([one], [other]) => isBounds(one) - isBounds(other));
  const rows = entries
    .slice(0, MOST_ROWS)
    .flatMap(([name, constraint]) =>
      partsOf(name, constraint.dual).flatMap(([title, dual]) =>
        constraintRows(title, { ...constraint, dual }, labelsOf(labels, name)),
      ),
    );
  return (
    rows.length > 0 && table(["", "", "slack", "dual"], rows, rows.length + Math.max(0, entries.length - MOST_ROWS))
  );
}

function excerptOf({ sourceLine = "", sourceColumn = 1, line, column, endLine, endColumn }: Place): string {
  return endLine === line
    ? sourceLine.slice(column - sourceColumn, endColumn - sourceColumn)
    : `${sourceLine.slice(column - sourceColumn)} …`;
}

function memberView(member: ConflictMember, reveal: (place: Place) => void): HTMLElement {
  const { name, label, move } = member;
  const attainable =
    move &&
    `The ${move.bound === "upper" ? "least" : "most"} attainable is ${formatNumber(move.attainable, 4)}, and the limit is ${formatNumber(move.limit)}.`;
  return html(
    "li",
    {},
    button(label ? `${name} (${label})` : name, () => reveal(member), { class: "link" }),
    html("code", {}, excerptOf(member)),
    move && html("p", { class: "quiet" }, attainable, !move.isEnough && " Moving it that far leaves another conflict."),
  );
}

function conflictView(
  { isMinimal, members }: NonNullable<Result["conflictDetails"]>,
  reveal: (place: Place) => void,
): Child[] {
  return [
    html(
      "p",
      {},
      `These cannot hold together${isMinimal ? ", and none can be left out" : ", though some may not be needed"}.`,
    ),
    html("ul", { class: "conflict" }, ...members.slice(0, MOST_ROWS).map((member) => memberView(member, reveal))),
    members.length > MOST_ROWS &&
      html("p", { class: "quiet" }, `and ${countOf(members.length - MOST_ROWS, "more constraint")}`),
  ];
}

export function answerView(result: Result, reveal: (place: Place) => void): Child[] {
  const { variables, expressions, labels, conflictDetails, ray } = result;
  return [
    conflictDetails && section("Conflict", ...conflictView(conflictDetails, reveal)),
    ray &&
      section(
        "Direction",
        html("p", {}, "The objective improves for ever as the variables move this way."),
        ...valuesView(ray, labels),
      ),
    section("Variables", ...valuesView(variables, labels)),
    section("Constraints", constraintsView(result)),
    section("Expressions", ...valuesView(expressions, labels)),
  ];
}

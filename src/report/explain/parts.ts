import { withPremises } from "../../canon/known-inequalities.js";
import { OBJECTIVE_OWNER, type Side } from "../../canon/lower.js";
import { oneCone } from "../../cones/cone.js";
import { ROTATED } from "../../cones/rotated.js";
import { excerpt } from "../../diagnostics/span.js";
import { countTerms, isLinear } from "../../ir/affine.js";
import { formsOfTerm } from "../../ir/forms.js";
import { nameOfCone, nameOfEntry, nameOfSum } from "../../ir/layout.js";
import type { Affine, Comparison, Constraint, Membership, Model } from "../../ir/model.js";
import { isShared } from "../../ir/shared.js";
import { groupBy } from "../group.js";
import { counted, formatCount } from "../text.js";
import { bodyText, describeCone, describeFactor, describeShapeOf } from "./cone.js";
import { countRows, describeRuns, type Run } from "./placement.js";
import { ownerName, type Trace } from "./trace.js";
import { indent, listed, prose, spaced } from "./words.js";

/** Of a model with more constraints than this, only the first few of each kind are shown. */
const MOST_CONSTRAINTS = 30;
const MOST_OF_A_KIND = 3;
const LONGEST_SOURCE = 80;

/** The objective or a constraint, with all that came of it. */
interface Part {
  readonly sides: readonly Side[];
  readonly runs: readonly Run[];
  /** How many rows it had before the change of variables and presolve. */
  readonly loweredRows: number;
}

function kindOf({ reduction: { kind }, row: { body, lower, upper } }: Side): string {
  if (kind !== "linear") return kind;
  return !isLinear(body) ? "composite" : lower === upper ? "equality" : "inequality";
}

/** The functions in some forms, however deep. Of a form in `bounded`, the norm that became its cone is left out. */
function functionsIn({ terms }: Model, forms: readonly Affine[], bounded: ReadonlySet<Affine>): string[] {
  const [names, seen, pending] = [new Set<string>(), new Set<number>(), [...forms]];
  for (const form of pending) {
    for (let count = countTerms(form), k = count - 1; k >= 0; k--) {
      const term = terms[~form.columns[k]];
      if (term.kind === "atom" && !(k === count - 1 && bounded.has(form))) names.add(term.atom.name);
      if (seen.has(form.columns[k])) continue;
      seen.add(form.columns[k]);
      for (const argument of formsOfTerm(term)) if (!isLinear(argument)) pending.push(argument);
    }
  }
  return [...names];
}

function describeStandIns(names: readonly string[]): string[] {
  return names.length === 0
    ? []
    : prose(`New variables (aux) stand in for ${listed(names)}, and rows of their own tie them to the arguments.`);
}

function describePlace({ runs, loweredRows }: Part): string[] {
  const gone = loweredRows - countRows(runs);
  return [
    ...describeRuns(runs).map((line) => `→ SCS ${line}`),
    ...(gone > 0 ? [`→ ${counted(gone, "row")} removed on the way to SCS`] : []),
  ];
}

function describeObjective(trace: Trace, part: Part): string[] {
  const {
    model,
    lowered: { objectiveParts },
  } = trace;
  if (!model.objective) return ["no objective", ...indent(["Any feasible point will do, so c is 0."])];
  const { sense, value, span } = model.objective;
  const rows = objectiveParts.flatMap((quadratic) => quadratic.triangle().rows);
  const lines = isLinear(value) ? ["It is linear."] : [];
  if (rows.length > 0) {
    lines.push(
      `Its quadratic part is ‖${bodyText(rows)}‖², which goes to the matrix P.`,
      ...describeFactor(trace, rows),
    );
  }
  const standIns = functionsIn(model, [value], new Set());
  if (standIns.length > 0) lines.push(...describeStandIns(standIns));
  else if (part.loweredRows > 0) lines.push("New variables (aux) stand in for linear forms in it, to keep P sparse.");
  if (sense === "maximize") lines.push("SCS minimizes, so it is negated.");
  return [
    trace.program ? excerpt(span, LONGEST_SOURCE) : `${sense} the objective`,
    ...indent([...lines, ...describePlace(part)]),
  ];
}

/** The bounds without which a side would not be convex. */
function describeReliance(trace: Trace, { reliesOn }: Side): string[] {
  if (!reliesOn) return [];
  const rows = withPremises(reliesOn);
  const owners = new Set(trace.lowered.sides.filter(({ row }) => rows.has(row)).map(({ constraint }) => constraint));
  return owners.size === 0
    ? []
    : prose(`It is convex given the signs that follow from ${listed([...owners].map((id) => ownerName(trace, id)))}.`);
}

/** Sides of one kind. Where they are cones, the first stands for all. */
function describeSides(trace: Trace, constraint: Comparison, kind: string, sides: readonly Side[]): string[] {
  const [first] = sides;
  const count = (noun: string): string => `${counted(sides.length, noun).replace(/ys$/, "ies")}.`;
  if (kind === "equality" || kind === "inequality") return [count(`linear ${kind}`)];
  if (kind === "composite") return [count("convex inequality"), ...describeReliance(trace, first)];
  const name = nameOfEntry(constraint, first.row.entry);
  const subject =
    sides.length === 1 ? "It is" : `${formatCount(sides.length)} inequalities of one kind. The first, ${name}, is`;
  return [
    ...prose(`${subject} ${describeShapeOf(first.reduction)}.`),
    ...describeReliance(trace, first),
    ...(trace.isTextbook ? [] : describeCone(trace, first.reduction)),
  ];
}

function describeComparison(trace: Trace, constraint: Comparison, { sides }: Part): string[] {
  if (sides.length === 0) return ["It holds at every point, and needs no row."];
  const bounded = new Set(sides.filter(({ reduction }) => reduction.kind === "norm").map(({ row }) => row.body));
  return [
    ...[...groupBy(sides, kindOf)].flatMap(([kind, group]) => describeSides(trace, constraint, kind, group)),
    ...describeStandIns(
      functionsIn(
        trace.model,
        sides.map(({ row }) => row.body),
        bounded,
      ),
    ),
  ];
}

function describeMembership({ cone: { family, order }, members }: Membership): string[] {
  if (order !== undefined) {
    const rows = "its lower triangle column by column, with the entries off the diagonal times √2";
    return prose(`A symmetric ${order}×${order} matrix must have no negative eigenvalue. The cone's rows are ${rows}.`);
  }
  const rotation =
    family === ROTATED ? " T turns its two legs into the axis and the first coordinate of a plain cone." : "";
  return prose(`The file gives it as ${oneCone(family)} of size ${formatCount(members.length)}.${rotation}`);
}

/** The columns that the user did not declare, by the first and the last of those from each place in the text. */
function describeSharedSums({ name, origins = [] }: Comparison, part: Part): string[] {
  const names = [...groupBy(origins.keys(), (k) => `${origins[k].span.start}:${origins[k].span.end}`).values()].map(
    (places) => [...new Set([places[0], places[places.length - 1]])].map((k) => nameOfSum(origins[k], k)).join(" to "),
  );
  const text = `Long sums that many entries use are stored once, each as a column with an equality that defines it: ${listed(names)}.`;
  return [name, ...indent([...prose(text), ...describePlace(part)])];
}

function describeConstraint(trace: Trace, constraint: Constraint, part: Part): string[] {
  const source = excerpt(constraint.span, LONGEST_SOURCE);
  const name = constraint.kind === "membership" ? nameOfCone(constraint) : constraint.name;
  const text = source.startsWith(`${constraint.name}:`) ? source.slice(constraint.name.length) : `: ${source}`;
  return [
    trace.program && !constraint.role ? name + text : name,
    ...indent(
      constraint.kind === "comparison" ? describeComparison(trace, constraint, part) : describeMembership(constraint),
    ),
    ...indent(describePlace(part)),
  ];
}

const KIND_NAMES: ReadonlyMap<string, string> = new Map([
  ["equality", "linear equalities"],
  ["inequality", "linear inequalities"],
  ["composite", "other convex inequalities"],
  ["norm", "bounds on norms"],
  ["ball", "balls"],
  ["paraboloid", "convex quadratics"],
  ["cone", "indefinite quadratics"],
]);

/** The objective and each constraint: what was detected, and which rows of the SCS matrices it became. */
export function describeParts(trace: Trace, runs: readonly Run[]): string[] {
  const {
    model: { constraints },
    lowered,
  } = trace;
  const [sidesOf, runsOf] = [
    groupBy(lowered.sides, ({ constraint }) => constraint),
    groupBy(runs, ({ owner }) => owner),
  ];
  const rowCounts = new Int32Array(constraints.length - OBJECTIVE_OWNER);
  for (const owner of lowered.owners) rowCounts[owner - OBJECTIVE_OWNER] += 1;
  const partOf = (id: number): Part => ({
    sides: sidesOf.get(id) ?? [],
    runs: runsOf.get(id) ?? [],
    loweredRows: rowCounts[id - OBJECTIVE_OWNER],
  });
  const written = [...constraints.keys()].filter((id) => constraints[id].role !== "shared");
  const groups = [
    ...groupBy(written, (id) => {
      const [constraint, side] = [constraints[id], sidesOf.get(id)?.[0]];
      return constraint.kind === "membership"
        ? `${constraint.cone.family.name} cones`
        : ((side && KIND_NAMES.get(kindOf(side))) ?? "always true");
    }),
  ];
  const most = written.length > MOST_CONSTRAINTS ? MOST_OF_A_KIND : Infinity;
  const shown = groups.flatMap(([, ids]) => ids.slice(0, most)).sort((a, b) => a - b);
  const others = groups
    .filter(([, ids]) => ids.length > most)
    .map(([kind, ids]) => `${kind}: ${formatCount(ids.length - most)}`);
  return spaced([
    describeObjective(trace, partOf(OBJECTIVE_OWNER)),
    ...shown.map((id) => describeConstraint(trace, constraints[id], partOf(id))),
    others.length > 0 ? [`and ${counted(written.length - shown.length, "more constraint")}`, ...indent(others)] : [],
    ...constraints.map((item, id) => (isShared(item) ? describeSharedSums(item, partOf(id)) : [])),
  ]);
}

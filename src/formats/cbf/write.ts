import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { isLinear } from "../../ir/affine.js";
import type { Affine, Comparison, Membership, Model } from "../../ir/model.js";
import { checkFinite, isBound, isVariable, sidesOf } from "../writing/checks.js";
import { integersOf } from "../writing/discrete.js";
import { forEachMatrixEntry } from "../writing/matrices.js";
import { describeColumns } from "../writing/names.js";
import { Output } from "../writing/output.js";

interface Run {
  readonly cone: string;
  size: number;
}

/** Neighbours in one linear cone share a run. */
function extend(runs: Run[], cone: string): void {
  const last = runs.at(-1);
  if (last?.cone === cone) last.size += 1;
  else runs.push({ cone, size: 1 });
}

function checkAffine(form: Affine, span: Span): Affine {
  if (!isLinear(form)) fail("cannot-write", span, "CBF holds only affine expressions and cones");
  checkFinite([form.constant].concat(form.weights), span);
  return form;
}

/** The rows Ax + b of a model with their cones, and the cone of each variable. */
class ConicRows {
  readonly rows: Affine[] = [];
  readonly runs: Run[] = [];
  readonly domains: string[];
  /** The place of each list of weights in POWCONES, by its lines there. */
  readonly powers: Map<string, number> = new Map();
  weightCount: number = 0;
  /** The order of each matrix inequality, and the lines of HCOORD and DCOORD. */
  readonly matrices: Record<"PSDCON" | "HCOORD" | "DCOORD", string[]> = { PSDCON: [], HCOORD: [], DCOORD: [] };

  constructor({ size, constraints }: Model) {
    this.domains = new Array<string>(size).fill("F");
    for (const constraint of constraints) {
      if (constraint.kind === "comparison") this.addComparison(constraint);
      else if (constraint.cone.order !== undefined) this.addMatrix(constraint, constraint.cone.order);
      else this.addCone(constraint);
    }
  }

  private addComparison(constraint: Comparison): void {
    const { span } = constraint;
    const firstRun = this.runs.length;
    for (const row of constraint.rows) {
      const body = checkAffine(row.body, span);
      const [lower, upper] = sidesOf(row, body.constant, span);
      const sides: [string, number][] =
        lower === upper
          ? [["L=", lower]]
          : [
              ["L+", lower],
              ["L-", upper],
            ];
      for (const [cone, side] of sides.filter(([, side]) => Number.isFinite(side))) {
        // The cone of a variable can say only that it has a sign.
        if (side === 0 && isBound(constraint, row) && isVariable(body) && this.domains[body.columns[0]] === "F") {
          this.domains[body.columns[0]] = cone;
          continue;
        }
        if (this.runs.length === firstRun) this.runs.push({ cone, size: 0 });
        extend(this.runs, cone);
        this.rows.push({ ...body, constant: -side });
      }
    }
  }

  private addCone({ cone, members, span }: Membership): void {
    const { family, weights } = cone;
    const name = `${weights ? `@${this.placeOf(weights)}:` : ""}${family.cbf[0]}`;
    this.runs.push({ cone: name, size: members.length });
    for (const member of family.isReversedInFiles ? members.toArray().reverse() : members.toArray())
      this.rows.push(checkAffine(member, span));
  }

  /** The format lists the lower triangle. */
  private addMatrix({ members: stored, span }: Membership, order: number): void {
    const members = stored.toArray();
    const { PSDCON, HCOORD, DCOORD } = this.matrices;
    const matrix = PSDCON.push(`${order}`) - 1;
    for (const member of members) checkAffine(member, span);
    forEachMatrixEntry(order, members, (variable, i, j, value) =>
      variable < 0
        ? DCOORD.push(`${matrix} ${j} ${i} ${value}`)
        : HCOORD.push(`${matrix} ${variable} ${j} ${i} ${value}`),
    );
  }

  private placeOf(weights: readonly number[]): number {
    const lines = `${weights.length}\n${weights.join("\n")}`;
    if (!this.powers.has(lines)) {
      this.powers.set(lines, this.powers.size);
      this.weightCount += weights.length;
    }
    return this.powers.get(lines)!;
  }
}

function writeRuns(out: Output, keyword: string, size: number, runs: readonly Run[]): void {
  out.line(`\n${keyword}\n${size} ${runs.length}`);
  for (const run of runs) out.line(`${run.cone} ${run.size}`);
}

function writeList(out: Output, keyword: string, lines: readonly string[]): void {
  out.line(`\n${keyword}\n${lines.length}`);
  for (const line of lines) out.line(line);
}

function writeObjective(out: Output, { columns, weights, constant }: Affine): void {
  if (columns.length > 0) out.line(`\nOBJACOORD\n${columns.length}`);
  columns.forEach((column, k) => out.line(`${column} ${weights[k]}`));
  if (constant !== 0) out.line(`\nOBJBCOORD\n${constant}`);
}

function writeRows(out: Output, rows: readonly Affine[]): void {
  out.line(`\nACOORD\n${rows.reduce((count, { columns }) => count + columns.length, 0)}`);
  rows.forEach(({ columns, weights }, i) => columns.forEach((column, k) => out.line(`${i} ${column} ${weights[k]}`)));
  out.line(`\nBCOORD\n${rows.filter(({ constant }) => constant !== 0).length}`);
  rows.forEach(({ constant }, i) => constant !== 0 && out.line(`${i} ${constant}`));
}

/** CBF version 3, for a model without terms. The format has no names, so comments say where each variable is. */
export function writeCbf(model: Model): string {
  const { objective, variables, size } = model;
  const { rows, runs, domains, powers, weightCount, matrices } = new ConicRows(model);
  const out = new Output();
  for (const variable of variables) out.line(`# ${describeColumns(variable, 0)}`);
  out.line("VER\n3");
  if (powers.size > 0) out.line(`\nPOWCONES\n${powers.size} ${weightCount}\n${[...powers.keys()].join("\n")}`);
  out.line(`\nOBJSENSE\n${objective?.sense === "maximize" ? "MAX" : "MIN"}`);
  const variableRuns: Run[] = [];
  for (const domain of domains) extend(variableRuns, domain);
  writeRuns(out, "VAR", size, variableRuns);
  const integers = integersOf(model);
  if (integers.length > 0) writeList(out, "INT", integers.map(String));
  const hasMatrices = matrices.PSDCON.length > 0;
  if (hasMatrices) writeList(out, "PSDCON", matrices.PSDCON);
  if (rows.length > 0) writeRuns(out, "CON", rows.length, runs);
  if (objective) writeObjective(out, checkAffine(objective.value, objective.span));
  if (rows.length > 0) writeRows(out, rows);
  if (hasMatrices) for (const keyword of ["HCOORD", "DCOORD"] as const) writeList(out, keyword, matrices[keyword]);
  return out.text();
}

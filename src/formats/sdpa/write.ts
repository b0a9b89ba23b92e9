import { oneCone } from "../../cones/cone.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { column, scale, shift, withConstant, ZERO } from "../../ir/affine.js";
import type { Affine, Comparison, Membership, Model } from "../../ir/model.js";
import { checkOrder } from "../../ir/values/symmetric.js";
import { checkFinite, sidesOf } from "../writing/checks.js";
import { forEachMatrixEntry } from "../writing/matrices.js";
import { describeColumns } from "../writing/names.js";
import { Output } from "../writing/output.js";

/** The blocks of ΣFᵢxᵢ − F₀. */
class Blocks {
  readonly sizes: number[] = [];
  /** The lines of each Fᵢ. */
  readonly entries: string[][];

  constructor(variables: number) {
    this.entries = Array.from({ length: variables + 1 }, () => []);
  }

  addDiagonal(forms: readonly Affine[]): void {
    if (forms.length === 0) return;
    this.sizes.push(-forms.length);
    forms.forEach((form, i) => this.putForm(i, i, form));
  }

  addCone({ cone, members: stored, span }: Membership): void {
    const members = stored.toArray();
    for (const { weights, constant } of members) checkFinite([constant].concat(weights), span);
    if (cone.order !== undefined) {
      this.sizes.push(cone.order);
      forEachMatrixEntry(cone.order, members, (...entry) => this.put(...entry));
    } else if (cone.family.isQuadratic)
      this.addArrow(members.slice(0, cone.legs.length), members.slice(cone.legs.length), span);
    else fail("cannot-write", span, `this needs ${oneCone(cone.family)}, which SDPA files cannot hold`, "use --to cbf");
  }

  /** [a u'; u bI] is semidefinite when ‖u‖² ≤ ab with a, b ≥ 0. */
  private addArrow([first, second]: readonly Affine[], body: readonly Affine[], span: Span): void {
    if (body.length === 0) return this.addDiagonal(second ? [first, second] : [first]);
    checkOrder(1 + body.length, span);
    this.sizes.push(1 + body.length);
    this.putForm(0, 0, second ? scale(first, 2) : first);
    body.forEach((form, k) => {
      this.putForm(0, k + 1, form);
      this.putForm(k + 1, k + 1, second ?? first);
    });
  }

  private putForm(i: number, j: number, { columns, weights, constant }: Affine): void {
    if (constant !== 0) this.put(-1, i, j, constant);
    columns.forEach((variable, k) => this.put(variable, i, j, weights[k]));
  }

  private put(variable: number, i: number, j: number, value: number): void {
    this.entries[variable + 1].push(
      `${variable + 1} ${this.sizes.length} ${i + 1} ${j + 1} ${variable < 0 ? -value : value}`,
    );
  }
}

/** What must not be negative. The format has no equalities, so each is two inequalities. */
function slacksOf({ rows, span }: Comparison): Affine[] {
  return rows.flatMap((row) => {
    checkFinite([row.body.constant].concat(row.body.weights), span);
    const [lower, upper] = sidesOf(row, row.body.constant, span);
    const slacks = [withConstant(row.body, -lower), withConstant(scale(row.body, -1), upper)];
    return slacks.filter(({ constant }) => Number.isFinite(constant));
  });
}

/** SDPA's sparse format, for a model without terms. It can only minimize, and a constant cost takes one more variable. */
export function writeSdpa(model: Model): string {
  const { objective, size, constraints, discrete = [] } = model;
  const cost = scale(objective?.value ?? ZERO, objective?.sense === "maximize" ? -1 : 1);
  if (objective) checkFinite([cost.constant].concat(cost.weights), objective.span);
  const costs = new Float64Array(size + Number(cost.constant !== 0)).fill(1, size);
  cost.columns.forEach((variable, k) => (costs[variable] = cost.weights[k]));
  const blocks = new Blocks(costs.length);
  for (const constraint of constraints) {
    if (constraint.kind === "comparison") blocks.addDiagonal(slacksOf(constraint));
    else blocks.addCone(constraint);
  }
  if (costs.length > size) blocks.addDiagonal([shift(column(size), -cost.constant)]);
  // A file needs a block, and an entry.
  if (blocks.entries.every(({ length }) => length === 0)) blocks.addDiagonal([shift(ZERO, 1)]);

  const out = new Output();
  if (objective?.sense === "maximize") out.line("* The model maximizes. Its optimum is minus that of this file.");
  for (const variable of model.variables) out.line(`* ${describeColumns(variable, 1)}`);
  out.line(`${costs.length}\n${blocks.sizes.length}\n${blocks.sizes.join(" ")}\n${costs.join(" ")}`);
  for (const lines of blocks.entries) for (const line of lines) out.line(line);
  out.section("*INTEGER", () => {
    for (const demand of discrete) {
      if (demand.kind !== "integer") fail("cannot-write", demand.span, "SDPA files cannot hold such a choice");
      for (const variable of demand.columns) out.line(`*${variable + 1}`);
    }
  });
  return out.text();
}

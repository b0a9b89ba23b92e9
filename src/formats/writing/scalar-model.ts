import { oneCone, type Cone } from "../../cones/cone.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { ZERO } from "../../ir/affine.js";
import type { OrderedSet } from "../../ir/discrete.js";
import { columnOfEntry, countEntriesOf } from "../../ir/layout.js";
import type { Affine, Comparison, Membership, Model } from "../../ir/model.js";
import { INFINITE_BOUND } from "../reading/number.js";
import { checkFinite, isBound, isVariable, sidesOf } from "./checks.js";
import { fileChoices, integersOf } from "./discrete.js";
import { Expander, type Polynomial } from "./expand.js";
import { entryName, Namer } from "./names.js";

export interface ScalarColumn {
  readonly name: string;
  lower: number;
  upper: number;
  isInteger?: boolean;
  /** It may also be 0. */
  isSemicontinuous?: boolean;
}

/** The constant of `linear` has been moved into the bounds, of which at least one is finite. */
export interface ScalarRow extends Polynomial {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  /** It holds only where this column has this value. */
  readonly indicator?: { readonly column: number; readonly value: 0 | 1 };
}

export interface ScalarCone {
  readonly name: string;
  readonly cone: Cone;
  readonly columns: readonly number[];
}

/** What sets MPS and LP apart. */
export interface Dialect {
  readonly format: string;
  readonly isReserved: (name: string) => boolean;
  /** Whether one linear row can hold both these bounds exactly. */
  readonly holdsRange: (lower: number, upper: number) => boolean;
}

function checkBounds(sides: readonly number[], span: Span): void {
  const huge = sides.find((side) => Number.isFinite(side) && Math.abs(side) >= INFINITE_BOUND);
  if (huge === undefined) return;
  fail(
    "cannot-write",
    span,
    `the bound ${huge} would be read back as infinite`,
    "rescale it to below 1e20, or write inf if that is meant",
  );
}

/** A model as MPS and LP files see it: named scalar columns and rows, and cones whose members are columns. */
export class ScalarModel {
  readonly columns: ScalarColumn[] = [];
  readonly rows: ScalarRow[] = [];
  readonly cones: ScalarCone[] = [];
  readonly sets: OrderedSet[] = [];
  readonly objective: Polynomial & { readonly name: string; readonly isMaximized: boolean };
  private readonly columnNames: Namer;
  private readonly rowNames: Namer;
  private readonly expander: Expander;
  private readonly inCones: Set<number> = new Set();

  constructor(
    model: Model,
    private readonly dialect: Dialect,
  ) {
    this.columnNames = new Namer(dialect.isReserved);
    this.rowNames = new Namer(dialect.isReserved);
    this.expander = new Expander(model.terms, model.size);
    const names = new Array<string>(model.size).fill("aux");
    for (const variable of model.variables) {
      const { name, layout } = variable;
      for (let entry = countEntriesOf(layout) - 1; entry >= 0; entry--)
        names[columnOfEntry(variable, entry)] = entryName(name, layout, entry);
    }
    for (const name of names) this.addColumn(name);
    for (const constraint of model.constraints) {
      if (constraint.kind === "comparison") this.addComparison(constraint);
      else this.addCone(constraint);
    }
    if (model.discrete) this.addDiscrete(model);
    const { objective } = model;
    const value = objective ? this.polynomialOf(objective.value, objective.span) : { linear: ZERO };
    this.objective = { ...value, name: this.rowNames.claim("obj"), isMaximized: objective?.sense === "maximize" };
  }

  private addColumn(name: string): number {
    return this.columns.push({ name: this.columnNames.claim(name), lower: -Infinity, upper: Infinity }) - 1;
  }

  private polynomialOf(body: Affine, span: Span): Polynomial {
    const polynomial = this.expander.expand(body, span);
    const { linear, products } = polynomial;
    // The objective's products are written doubled.
    checkFinite([linear.constant].concat(linear.weights, products?.v.map((value) => 2 * value) ?? []), span);
    return polynomial;
  }

  private addComparison(constraint: Comparison): void {
    const { name, layout, indices, span } = constraint;
    for (const row of constraint.rows) {
      if (row.lower === -Infinity && row.upper === Infinity) continue;
      const body = this.polynomialOf(row.body, span);
      const sides = sidesOf(row, body.linear.constant, span);
      if (isBound(constraint, row)) this.addBound(row.body, sides, span);
      else this.addRow(entryName(name, layout, row.entry, indices), body, sides, span);
    }
  }

  private addDiscrete(model: Model): void {
    for (const column of integersOf(model)) this.columns[column].isInteger = true;
    const inFile = fileChoices(model);
    for (const item of model.discrete ?? []) {
      const { name, span } = item;
      if (item.kind === "ordered-set") this.sets.push({ ...item, name: this.rowNames.claim(name) });
      if (item.kind !== "choice") continue;
      item.entries.forEach((entry, k) => {
        const choice =
          inFile(entry) ?? fail("cannot-write", span, `${this.dialect.format} files cannot hold this choice`);
        if (choice.kind === "indicator") {
          for (const condition of choice.conditions) {
            const body = this.polynomialOf(condition.body, span);
            const sides = sidesOf(condition, body.linear.constant, span);
            if (sides.some(Number.isFinite))
              this.addRow(entryName(name, item.layout, k, item.indices), body, sides, span, choice);
          }
          return;
        }
        const column = this.columns[choice.column];
        const [lower, upper] = [Math.max(column.lower, choice.lower), Math.min(column.upper, choice.upper)];
        const mayBeZero = column.lower <= 0 && column.upper >= 0;
        checkBounds([lower, upper], span);
        Object.assign(
          column,
          mayBeZero && lower > upper ? { lower: 0, upper: 0 } : { lower, upper, isSemicontinuous: mayBeZero },
        );
      });
    }
  }

  private addBound({ columns, weights: [weight] }: Affine, sides: readonly number[], span: Span): void {
    const [lower, upper] = (weight > 0 ? sides : sides.toReversed()).map((side) => side / weight);
    checkBounds([lower, upper], span);
    const column = this.columns[columns[0]];
    column.lower = Math.max(column.lower, lower);
    column.upper = Math.min(column.upper, upper);
  }

  private addRow(
    name: string,
    body: Polynomial,
    [lower, upper]: readonly number[],
    span: Span,
    indicator?: ScalarRow["indicator"],
  ): void {
    checkBounds([lower, upper], span);
    const isRange = Number.isFinite(lower) && Number.isFinite(upper) && lower !== upper;
    if (isRange && (body.products || indicator || !this.dialect.holdsRange(lower, upper))) {
      this.addRow(`${name}_lower`, body, [lower, Infinity], span, indicator);
      this.addRow(`${name}_upper`, body, [-Infinity, upper], span, indicator);
    } else {
      this.rows.push({ ...body, name: this.rowNames.claim(name), lower, upper, indicator });
    }
  }

  /** A variable may stand in one cone only. Any other member gets a new variable, tied to it by an equality. */
  private addCone({ name, cone, members, span }: Membership): void {
    if (!cone.family.isQuadratic) {
      fail(
        "cannot-write",
        span,
        `this needs ${oneCone(cone.family)}, which standard ${this.dialect.format} files cannot hold`,
        "use --to cbf",
      );
    }
    const columns = members.map((member, k) => {
      const isOwn = isVariable(member) && !this.inCones.has(member.columns[0]);
      const column = isOwn ? member.columns[0] : this.addColumn(`${name}_${k + 1}`);
      this.inCones.add(column);
      if (isOwn) return column;
      const linear = { columns: [...member.columns, column], weights: [...member.weights, -1], constant: 0 };
      checkFinite([member.constant].concat(member.weights), span);
      this.addRow(`${name}_${k + 1}_def`, { linear }, [-member.constant, -member.constant], span);
      return column;
    });
    this.cones.push({ name: this.rowNames.claim(name), cone, columns });
  }
}

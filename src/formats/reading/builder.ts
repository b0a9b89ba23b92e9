import { fail, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { column as variableForm, withConstant } from "../../ir/affine.js";
import type { Choice, OrderedSet } from "../../ir/discrete.js";
import type { Affine, Comparison, Constraint, FormTerm, Layout, Model, Objective, Row } from "../../ir/model.js";
import { plainRow, StoredRow } from "../../ir/rows.js";
import { FormStore } from "../../ir/store.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { toPrimalCone, type FileCone } from "./cones.js";
import { demandsOf, indicatorChoice, orderedSet, type Indicator, type SetDraft } from "./discrete.js";
import { checkLimit, checkSums, Triplets } from "./triplets.js";

export interface ColumnDraft {
  readonly name: string;
  readonly span: Span;
  /** Absent until the file sets it; the default is 0. */
  lower: number | undefined;
  upper: number;
  boundSpan: Span;
  /** Where it is said to be a whole number, and to be 0 unless it is within its bounds. */
  whole?: Span;
  semicontinuous?: Span;
  /** Its bounds are then cut to 0 and 1. */
  isBinary?: boolean;
}

export interface RowDraft {
  /** Absent for an unnamed row. */
  readonly name: string | undefined;
  span: Span;
  lower: number;
  upper: number;
  /** An objective, or another row that constrains nothing. */
  readonly isFree: boolean;
  /** Σ v·xᵢ·xⱼ */
  quadratic: Triplets | undefined;
  indicator?: Indicator;
}

export interface ConeDraft {
  readonly name: string;
  readonly span: Span;
  readonly cone: FileCone;
  readonly columns: number[];
}

const SCALAR: Layout = { lengths: [] };

function scalarComparison(name: string, span: Span, row: Row): Comparison {
  const { lower, upper } = row;
  if (lower === Infinity || upper === -Infinity) {
    const side = lower === Infinity ? "a lower bound of +∞" : "an upper bound of −∞";
    fail("file-syntax", span, `this sets ${side}, which nothing can meet`, "a size of 1e20 or more is infinite");
  }
  return { kind: "comparison", name, span, layout: SCALAR, rows: [row] };
}

/** Σ v·xᵢ·xⱼ as a symmetric form over just the variables that it involves. */
function formTerm({ i, j, v }: Triplets, span: Span): FormTerm | undefined {
  const involved = new Set<number>();
  v.forEach((value, k) => value !== 0 && involved.add(i[k]).add(j[k]));
  const columns = [...involved].sort((a, b) => a - b);
  const places = new Map(columns.map((column, place) => [column, place]));
  const local = new Triplets();
  v.forEach((value, k) => {
    if (value === 0) return;
    const [a, b] = [places.get(i[k])!, places.get(j[k])!];
    local.add(a, b, a === b ? value : value / 2);
    if (a !== b) local.add(b, a, value / 2);
  });
  const matrix = fromTriplets(columns.length, columns.length, local.i, local.j, local.v);
  checkSums(matrix.values, span);
  if (matrix.values.length === 0) return undefined;
  return { kind: "form", vector: columns.map(variableForm), matrix, span };
}

/** Collects the named scalar columns and rows of an MPS or LP file, and turns them into the IR. */
export class ModelBuilder {
  readonly columns: ColumnDraft[] = [];
  readonly rows: RowDraft[] = [];
  readonly cones: ConeDraft[] = [];
  readonly sets: SetDraft[] = [];
  /** By row and column. */
  readonly coefficients: Triplets = new Triplets();
  readonly columnsByName: Map<string, number> = new Map();
  sense: Objective["sense"] = "minimize";
  objectiveRow: number | undefined;
  objectiveConstant: number = 0;
  private readonly warnings: Diagnostic[] = [];

  addColumn(name: string, span: Span): number {
    checkLimit(this.columns.length + 1, "dimension", "variables", span);
    this.columnsByName.set(name, this.columns.length);
    return this.columns.push({ name, span, lower: undefined, upper: Infinity, boundSpan: span }) - 1;
  }

  addRow(name: string | undefined, span: Span, isFree: boolean): number {
    checkLimit(this.rows.length + 1, "dimension", "rows", span);
    return this.rows.push({ name, span, lower: -Infinity, upper: Infinity, isFree, quadratic: undefined }) - 1;
  }

  addProduct(row: number, first: number, second: number, weight: number): void {
    (this.rows[row].quadratic ??= new Triplets()).add(first, second, weight);
  }

  /** Says which of several readings was taken. */
  warn(span: Span, message: string, hint?: string): void {
    if (this.warnings.length < LIMITS.diagnostics) this.warnings.push(warning("file-reading", span, message, hint));
  }

  build(): Model {
    for (const column of this.columns)
      if (column.isBinary) [column.lower, column.upper] = [Math.max(0, column.lower ?? 0), Math.min(1, column.upper)];
    const store = this.linearParts();
    const terms: FormTerm[] = [];
    /** Undefined if the row is linear. */
    const quadraticBody = (row: number): Affine | undefined => {
      const { quadratic, span } = this.rows[row];
      checkSums(store.values.subarray(store.start[row], store.start[row + 1]), span);
      const term = quadratic && formTerm(quadratic, span);
      if (!term) return undefined;
      const { columns, weights } = store.formAt(row);
      return { columns: [~(terms.push(term) - 1), ...columns], weights: [1, ...weights], constant: 0 };
    };
    const objective =
      this.objectiveRow === undefined
        ? undefined
        : {
            sense: this.sense,
            value: withConstant(
              quadraticBody(this.objectiveRow) ?? store.formAt(this.objectiveRow),
              this.objectiveConstant,
            ),
            span: this.rows[this.objectiveRow].span,
          };
    const constraints: (Constraint | Choice | OrderedSet)[] = [];
    this.rows.forEach(({ name, span, lower, upper, isFree, indicator }, row) => {
      if (isFree) return;
      const body = quadraticBody(row);
      const kept = body ? { body, lower, upper, entry: 0 } : new StoredRow(store, row, lower, upper, 0);
      const plain = scalarComparison(name ?? `#${constraints.length + 1}`, span, kept);
      constraints.push(indicator ? indicatorChoice(plain.name, span, plainRow(kept), indicator, this.columns) : plain);
    });
    for (const { name, span, cone, columns } of this.cones) {
      constraints.push({
        kind: "membership",
        name,
        span,
        ...toPrimalCone(cone, store.addAll(columns.map(variableForm))),
      });
    }
    const named = this.withDistinctNames(constraints.concat(this.sets.map(orderedSet)));
    const discrete = this.columns
      .flatMap(demandsOf)
      .concat(named.filter((item) => item.kind === "choice" || item.kind === "ordered-set"));
    return {
      size: this.columns.length,
      variables: this.columns.map(({ name, span }, offset) => ({ name, layout: SCALAR, offset, span })),
      terms,
      ...(objective && { objective }),
      constraints: named
        .filter((item) => item.kind === "comparison" || item.kind === "membership")
        .concat(this.bounds()),
      ...(discrete.length > 0 && { discrete }),
      expressions: [],
      warnings: this.warnings,
    };
  }

  private linearParts(): FormStore {
    if (this.rows.length > 0) checkLimit(this.coefficients.v.length, "nonzeros", "coefficients", this.rows[0].span);
    return FormStore.of(this.coefficients.byRows(this.rows.length, this.columns.length));
  }

  private bounds(): Comparison[] {
    const store = new FormStore();
    const bounds: Comparison[] = [];
    this.columns.forEach(({ name, span, lower, upper, boundSpan, semicontinuous }, column) => {
      if (semicontinuous) [lower, upper] = [Math.min(0, lower ?? 0), Math.max(0, upper)];
      if (lower === -Infinity && upper === Infinity) return;
      if (lower === undefined && upper < 0) {
        this.warn(
          boundSpan,
          `${excerpt(span)} has the negative upper bound ${upper} and no lower bound; the lower bound stays 0, ` +
            "as in HiGHS and SCIP, so the model is infeasible",
          "to free the lower bound, as CPLEX does in MPS files, set it to minus infinity (MI)",
        );
      }
      const row = new StoredRow(store, store.add(variableForm(column)), lower ?? 0, upper, 0);
      bounds.push(scalarComparison(`${name}.bounds`, boundSpan, row));
    });
    return bounds;
  }

  /** Results are keyed by name, so a name that is taken, or belongs to a variable's bounds, gets its position added. */
  private withDistinctNames<Item extends { readonly name: string }>(constraints: readonly Item[]): Item[] {
    const taken = new Set<string>();
    return constraints.map((constraint, k) => {
      let { name } = constraint;
      const namesBounds = name.endsWith(".bounds") && this.columnsByName.has(name.slice(0, -".bounds".length));
      if (namesBounds) name += `#${k + 1}`;
      while (taken.has(name)) name += `#${k + 1}`;
      taken.add(name);
      return name === constraint.name ? constraint : { ...constraint, name };
    });
  }
}

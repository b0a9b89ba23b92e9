import { combine, isConstant, subtract, withConstant, ZERO } from "../ir/affine.js";
import type { Affine } from "../ir/model.js";
import { diagonalOf, forEachEntry, zipSparse } from "../linalg/algebra.js";
import { sparseMatrix, type DenseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import { fromTriplets, hasNonzeros } from "../linalg/sparse.js";
import { triangleSize } from "../linalg/triangle.js";
import type { ProgramBuilder } from "./builder.js";
import type { Convexity } from "./convexity.js";
import type { Reason } from "./messages.js";
import type { ConeProgram } from "./program.js";
import { isPlain, type ConvexPart } from "./quadratic/parts.js";

export type ObjectivePart = Pick<ConeProgram, "P" | "c" | "offset">;

/** Added to a diagonal entry of P that is this many times larger, a term would lose more than half its digits. */
const SWAMPED = 1e8;
/** A dense form of this order is written straight into a matrix. Adding such a matrix costs a pass over P, so few are. */
const [LARGE_FORM, MOST_LARGE_FORMS] = [60, 4];

/** The curvature that a part gives to each variable that it has by itself. */
function diagonalOfPart({ form, triangle }: ConvexPart): [column: number, curvature: number][] {
  const diagonal = form && diagonalOf(form.symmetric).map((entry) => form.weight * entry);
  return (form?.vector ?? triangle().rows).flatMap(({ columns, weights }, k) =>
    columns.length === 1 ? [[columns[0], (diagonal?.[k] ?? 1) * weights[0] ** 2]] : [],
  );
}

/** The singular forms beside a tiny ridge, which alone curves their null space. They go to P through their factors. */
function swampingParts(parts: readonly ConvexPart[]): Set<ConvexPart> {
  const forms = parts.length > 1 ? parts.filter(({ form }) => form) : [];
  if (forms.length === 0) return new Set();
  const least = new Map<number, number>();
  for (const [column, curvature] of parts.flatMap(diagonalOfPart))
    if (curvature > 0) least.set(column, Math.min(curvature, least.get(column) ?? Infinity));
  const swamps = (part: ConvexPart): boolean =>
    diagonalOfPart(part).some(([column, curvature]) => curvature > SWAMPED * (least.get(column) ?? Infinity));
  return new Set(forms.filter((part) => swamps(part) && part.triangle().rows.length < (part.form?.vector.length ?? 0)));
}

/** weight·v'Sv, where each entry of v is a multiple of one variable, and the variables rise. */
interface DenseForm {
  readonly symmetric: DenseMatrix;
  readonly variables: readonly Affine[];
  readonly weight: number;
}

/** Its share of P, written column by column. */
function upperOf({ symmetric: { rows: n, values }, variables, weight }: DenseForm, size: number): SparseMatrix {
  const room = triangleSize(n);
  const [start, index, entries] = [new Int32Array(size + 1), new Int32Array(room), new Float64Array(room)];
  const places = Int32Array.from(variables, ({ columns }) => columns[0]);
  const scales = Float64Array.from(variables, ({ weights }) => weights[0]);
  const addColumn = (j: number, at: number): number => {
    for (let i = 0; i <= j; i++) {
      index[at] = places[i];
      entries[at] = 2 * weight * values[j * n + i] * scales[i] * scales[j];
      if (entries[at] !== 0) at += 1;
    }
    return at;
  };
  for (let column = 0, j = 0; column < size; column++)
    start[column + 1] = j < n && places[j] === column ? addColumn(j++, start[column]) : start[column];
  return sparseMatrix(size, size, start, index.subarray(0, start[size]), entries.subarray(0, start[size]));
}

/** Gathers ½x'Px + c'x + offset. A quadratic goes to P, over new variables where multiplying it out would fill P or cancel. */
export class ObjectiveBuilder {
  private readonly i: number[] = [];
  private readonly j: number[] = [];
  private readonly v: number[] = [];
  private readonly denseForms: DenseForm[] = [];
  private readonly linearParts: Affine[] = [];

  constructor(private readonly builder: ProgramBuilder) {}

  /** Adds a convex form, and returns the convex parts of its quadratic. */
  add(form: Affine, convexity: Convexity, reason: Reason): readonly ConvexPart[] {
    const pieces = convexity.part(form);
    this.linearParts.push(convexity.withoutAtoms(pieces, reason));
    if (pieces.quadratics.length === 0) return [];
    const detection = convexity.quadratics.convex(convexity.sort(pieces.quadratics), reason);
    this.linearParts.push(convexity.quadratics.linearOf(detection));
    const swamping = swampingParts(detection.parts);
    for (const part of detection.parts) this.addPart(swamping.has(part) ? { ...part, form: undefined } : part);
    return detection.parts;
  }

  finish(): ObjectivePart {
    const { size } = this.builder;
    const { columns, weights, constant } = combine(this.linearParts);
    const c = new Float64Array(size);
    columns.forEach((index, k) => (c[index] = weights[k]));
    const P = this.denseForms
      .map((form) => upperOf(form, size))
      .reduce(
        (sum, part) => (sum.values.length === 0 ? part : zipSparse(sum, part, (a, b) => a + b)),
        fromTriplets(size, size, this.i, this.j, this.v),
      );
    return { P, c, offset: constant };
  }

  private addPart({ form, excess, triangle }: ConvexPart): void {
    if (form && excess.length === 0 && !hasNonzeros(form.symmetric, 4 * form.factorSize + 1)) return this.addForm(form);
    for (const row of triangle().rows) {
      if (isConstant(row)) this.linearParts.push({ ...row, constant: row.constant ** 2 });
      else {
        const {
          columns: [index],
          weights: [weight],
        } = this.asOneVariable(row);
        this.addEntry(index, index, 2 * weight * weight);
      }
    }
  }

  private addForm({ vector, symmetric, weight, constant }: NonNullable<ConvexPart["form"]>): void {
    if (constant !== 0) this.linearParts.push(withConstant(ZERO, constant));
    const variables = vector.map((entry) => this.asOneVariable(entry));
    const isLarge = symmetric.rows >= LARGE_FORM && this.denseForms.length < MOST_LARGE_FORMS;
    if (symmetric.kind === "dense" && isLarge && isPlain(variables))
      return void this.denseForms.push({ symmetric, variables, weight });
    forEachEntry(symmetric, (row, col, value) => {
      const [a, b] = [variables[row], variables[col]];
      if (a.columns[0] <= b.columns[0])
        this.addEntry(a.columns[0], b.columns[0], 2 * weight * value * a.weights[0] * b.weights[0]);
    });
  }

  private addEntry(row: number, col: number, value: number): void {
    this.i.push(row);
    this.j.push(col);
    this.v.push(value);
  }

  private asOneVariable(form: Affine): Affine {
    if (form.columns.length === 1 && form.constant === 0) return form;
    const variable = this.builder.variable();
    this.builder.zero(subtract(variable, form));
    return variable;
  }
}

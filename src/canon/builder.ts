import type { Cone } from "../cones/cone.js";
import { EXPONENTIAL_CONE } from "../cones/exponential.js";
import { powerCone } from "../cones/power.js";
import { FAMILIES } from "../cones/registry.js";
import { rotatedCone } from "../cones/rotated.js";
import { secondOrderCone } from "../cones/second-order.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Span } from "../diagnostics/span.js";
import { column, joinLists } from "../ir/affine.js";
import type { ConeBuilder } from "../ir/atom.js";
import type { Affine } from "../ir/model.js";
import { plus } from "../ir/rounding.js";
import { copyList, StoredRow } from "../ir/rows.js";
import { checkSize } from "../ir/values/value.js";
import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import type { ConeProgram } from "./program.js";
import { DenseRow } from "./quadratic/dense-row.js";

/** Rows are collected in one list for each kind: these two, and then each family of curved cones. */
const [ZERO, NONNEGATIVE, CURVED] = [0, 1, 2];
const KINDS = CURVED + FAMILIES.length;

/** Names a row before the rows are sorted by cone. */
export type RowHandle = number;

type Coefficients = Affine | StoredRow;

function lengthOf(form: Coefficients): number {
  return form instanceof StoredRow || form instanceof DenseRow ? form.length : form.columns.length;
}

/** Forms as the stored columns of a matrix. Those that are `negated` change their sign on the way. */
export function packRows(forms: readonly Coefficients[], width: number, negated: readonly number[] = []): SparseMatrix {
  const start = new Int32Array(forms.length + 1);
  for (let i = 0; i < forms.length; i++) start[i + 1] = start[i] + lengthOf(forms[i]);
  const index = new Int32Array(start[forms.length]);
  const values = new Float64Array(index.length);
  for (let i = 0; i < forms.length; i++) {
    const form = forms[i];
    if (form instanceof StoredRow || form instanceof DenseRow) form.copyTo(index, values, start[i]);
    else {
      copyList(form.columns, index, start[i]);
      copyList(form.weights, values, start[i]);
    }
  }
  for (const i of negated) for (let p = start[i]; p < start[i + 1]; p++) values[p] = -values[p];
  return sparseMatrix(width, forms.length, start, index, values);
}

/** The form with these weights on the first columns. */
export function formOf(dense: Float64Array, constant: number): Affine {
  const columns = [...dense.keys()].filter((j) => dense[j] !== 0);
  return { columns, weights: columns.map((j) => dense[j]), constant };
}

/** Collects variables and cones. Each method returns the handle of the first row that it adds. */
export class ProgramBuilder implements ConeBuilder {
  /** The place in the model that is being lowered, and a number that is recorded with each of its rows. */
  owner: { readonly id: number; readonly span: Span };
  private readonly forms: Coefficients[][] = Array.from({ length: KINDS }, () => []);
  private readonly owners: number[][] = Array.from({ length: KINDS }, () => []);
  /** The constant of each row, and the rows that stand for the negative of their form. */
  private readonly constants: number[][] = Array.from({ length: KINDS }, () => []);
  private readonly negated: RowHandle[] = [];
  private readonly curved: Cone[][] = FAMILIES.map(() => []);
  private coefficients: number = 0;

  constructor(
    public size: number,
    span: Span,
  ) {
    this.owner = { id: -1, span };
  }

  variable(): Affine {
    return column(this.size++);
  }

  zero(value: Affine): RowHandle {
    return this.add(ZERO, value);
  }

  nonnegative(value: Affine): RowHandle {
    return this.add(NONNEGATIVE, value);
  }

  /** direction·(body − bound) is 0, or at least 0. The coefficients are copied only once, into the finished matrix. */
  bounded(body: Coefficients, bound: number, direction: 1 | -1, isEquality: boolean): RowHandle {
    const handle = this.add(isEquality ? ZERO : NONNEGATIVE, body, direction * plus(body.constant, bound, -1) + 0);
    if (direction < 0) this.negated.push(handle);
    return handle;
  }

  cone(cone: Cone, members: readonly Affine[]): RowHandle {
    const place = FAMILIES.indexOf(cone.family);
    this.curved[place].push(cone);
    const handle = this.add(CURVED + place, members[0]);
    for (let k = 1; k < members.length; k++) this.add(CURVED + place, members[k]);
    return handle;
  }

  secondOrder(axis: Affine, body: readonly Affine[]): RowHandle {
    if (body.length === 0) return this.nonnegative(axis);
    return this.cone(secondOrderCone(1 + body.length), [axis, ...body]);
  }

  rotated(first: Affine, second: Affine, body: readonly Affine[]): RowHandle {
    return this.cone(rotatedCone(2 + body.length), [first, second, ...body]);
  }

  exponential(x: Affine, y: Affine, z: Affine): RowHandle {
    return this.cone(EXPONENTIAL_CONE, [x, y, z]);
  }

  power(x: Affine, y: Affine, z: Affine, alpha: number): RowHandle {
    return this.cone(powerCone(alpha), [x, y, z]);
  }

  /** The constraints of the program, the owner of each row, and the row of each handle. */
  finish(): Pick<ConeProgram, "rows" | "h" | "cones"> & { owners: Int32Array; rowOf: (handle: RowHandle) => number } {
    const forms = ([] as Coefficients[]).concat(...this.forms);
    const h = new Float64Array(forms.length);
    const counts = this.forms.map(({ length }) => length);
    const cones = { zero: counts[ZERO], nonnegative: counts[NONNEGATIVE], curved: joinLists(this.curved) };
    const starts = counts.map((_, kind) => counts.slice(0, kind).reduce((a, b) => a + b, 0));
    const owners = new Int32Array(forms.length);
    this.owners.forEach((ids, kind) => owners.set(ids, starts[kind]));
    this.constants.forEach((constants, kind) => h.set(constants, starts[kind]));
    const rowOf = (handle: RowHandle): number => starts[handle % KINDS] + Math.floor(handle / KINDS);
    return { rows: packRows(forms, this.size, this.negated.map(rowOf)), h, cones, owners, rowOf };
  }

  private add(kind: number, form: Coefficients, constant: number = form.constant): RowHandle {
    this.coefficients += Math.max(1, lengthOf(form));
    if (this.coefficients > LIMITS.nonzeros)
      checkSize(this.coefficients, LIMITS.nonzeros, "coefficients or more", this.owner.span);
    this.owners[kind].push(this.owner.id);
    this.constants[kind].push(constant);
    return (this.forms[kind].push(form) - 1) * KINDS + kind;
  }
}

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
import { StoredRow } from "../ir/rows.js";
import type { FormList, FormStore } from "../ir/store.js";
import { checkSize } from "../ir/values/value.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import { joinRows, lengthOf, PendingRows } from "./pending-rows.js";
import type { ConeProgram } from "./program.js";

/** Rows are collected in one list for each kind: these two, and then each family of curved cones. */
const [ZERO, NONNEGATIVE, CURVED] = [0, 1, 2];
const KINDS = CURVED + FAMILIES.length;

/** Names a row before the rows are sorted by cone. */
export type RowHandle = number;

/** Forms as the stored columns of a matrix. */
export function packRows(forms: readonly Affine[], width: number): SparseMatrix {
  const list = new PendingRows();
  for (const form of forms) list.addForm(form, form.constant, 1, 0);
  return joinRows([list], width).rows;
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
  private readonly lists: PendingRows[] = Array.from({ length: KINDS }, () => new PendingRows());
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

  /** direction·(body − bound) is 0, or at least 0. */
  bounded(body: Affine | StoredRow, bound: number, direction: 1 | -1, isEquality: boolean): RowHandle {
    const kind = isEquality ? ZERO : NONNEGATIVE;
    const isStored = body instanceof StoredRow;
    const own = isStored ? body.store.constants[body.place] : body.constant;
    const constant = direction * plus(own, bound, -1) + 0;
    return isStored
      ? this.addStored(kind, body.store, body.place, constant, direction)
      : this.add(kind, body, constant, direction);
  }

  storedCone(cone: Cone, { store, first, length }: FormList): RowHandle {
    const place = FAMILIES.indexOf(cone.family);
    this.curved[place].push(cone);
    const handle = this.addStored(CURVED + place, store, first, store.constants[first], 1);
    for (let k = first + 1; k < first + length; k++) this.addStored(CURVED + place, store, k, store.constants[k], 1);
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
    const counts = this.lists.map(({ length }) => length);
    const cones = { zero: counts[ZERO], nonnegative: counts[NONNEGATIVE], curved: joinLists(this.curved) };
    return { ...joinRows(this.lists, this.size), cones, rowOf: rowFinder(counts) };
  }

  private add(kind: number, form: Affine, constant: number = form.constant, sign: 1 | -1 = 1): RowHandle {
    this.count(lengthOf(form));
    return this.lists[kind].addForm(form, constant, sign, this.owner.id) * KINDS + kind;
  }

  private addStored(kind: number, store: FormStore, place: number, constant: number, sign: 1 | -1): RowHandle {
    this.count(store.lengthOf(place));
    return this.lists[kind].addStored(store, place, constant, sign, this.owner.id) * KINDS + kind;
  }

  private count(coefficients: number): void {
    this.coefficients += coefficients || 1;
    if (this.coefficients > LIMITS.nonzeros)
      checkSize(this.coefficients, LIMITS.nonzeros, "coefficients or more", this.owner.span);
  }
}

/** Made apart from the builder, which it would otherwise keep alive. */
function rowFinder(counts: readonly number[]): (handle: RowHandle) => number {
  const starts = counts.map((_, kind) => counts.slice(0, kind).reduce((a, b) => a + b, 0));
  return (handle) => starts[handle % KINDS] + Math.floor(handle / KINDS);
}

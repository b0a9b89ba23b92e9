import { LIMITS } from "../diagnostics/limits.js";
import type { Span } from "../diagnostics/span.js";
import { column, countEntries } from "../ir/affine.js";
import type { ConeBuilder } from "../ir/atom.js";
import type { Affine } from "../ir/model.js";
import { checkSize } from "../ir/values/value.js";
import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import type { ConeProgram, Cones } from "./program.js";

const [ZERO, NONNEGATIVE, SECOND_ORDER, ROTATED, EXPONENTIAL, POWER] = [0, 1, 2, 3, 4, 5];
const KINDS = 6;

/** Names a row before the rows are sorted by cone. */
export type RowHandle = number;

/** Beyond this, copying a row at once is faster than a loop. */
const LONG_ROW = 24;

/** Forms as the stored columns of a matrix. */
export function packRows(forms: readonly Affine[], width: number): SparseMatrix {
  const start = new Int32Array(forms.length + 1);
  const index = new Int32Array(countEntries(forms));
  const values = new Float64Array(index.length);
  for (let i = 0, p = 0; i < forms.length; i++) {
    const { columns, weights } = forms[i];
    if (columns.length > LONG_ROW) {
      index.set(columns, p);
      values.set(weights, p);
    } else {
      for (let k = 0; k < columns.length; k++) {
        index[p + k] = columns[k];
        values[p + k] = weights[k];
      }
    }
    start[i + 1] = p += columns.length;
  }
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
  private readonly forms: Affine[][] = Array.from({ length: KINDS }, () => []);
  private readonly owners: number[][] = Array.from({ length: KINDS }, () => []);
  private readonly lengths = { secondOrder: [] as number[], rotated: [] as number[], power: [] as number[] };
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

  secondOrder(axis: Affine, body: readonly Affine[]): RowHandle {
    if (body.length === 0) return this.nonnegative(axis);
    this.lengths.secondOrder.push(1 + body.length);
    return this.addCone(SECOND_ORDER, axis, body);
  }

  rotated(first: Affine, second: Affine, body: readonly Affine[]): RowHandle {
    this.lengths.rotated.push(2 + body.length);
    const handle = this.add(ROTATED, first);
    this.addCone(ROTATED, second, body);
    return handle;
  }

  exponential(x: Affine, y: Affine, z: Affine): RowHandle {
    return this.addCone(EXPONENTIAL, x, [y, z]);
  }

  power(x: Affine, y: Affine, z: Affine, alpha: number): RowHandle {
    this.lengths.power.push(alpha);
    return this.addCone(POWER, x, [y, z]);
  }

  /** The constraints of the program, the owner of each row, and the row of each handle. */
  finish(): Pick<ConeProgram, "rows" | "h" | "cones"> & { owners: Int32Array; rowOf: (handle: RowHandle) => number } {
    const forms = ([] as Affine[]).concat(...this.forms);
    const h = new Float64Array(forms.length);
    for (let i = 0; i < h.length; i++) h[i] = forms[i].constant;
    const counts = this.forms.map(({ length }) => length);
    const cones: Cones = {
      zero: counts[ZERO],
      nonnegative: counts[NONNEGATIVE],
      exponential: counts[EXPONENTIAL] / 3,
      ...this.lengths,
    };
    const starts = counts.map((_, kind) => counts.slice(0, kind).reduce((a, b) => a + b, 0));
    const owners = new Int32Array(forms.length);
    this.owners.forEach((ids, kind) => owners.set(ids, starts[kind]));
    const rowOf = (handle: RowHandle): number => starts[handle % KINDS] + Math.floor(handle / KINDS);
    return { rows: packRows(forms, this.size), h, cones, owners, rowOf };
  }

  private addCone(kind: number, first: Affine, rest: readonly Affine[]): RowHandle {
    const handle = this.add(kind, first);
    for (const form of rest) this.add(kind, form);
    return handle;
  }

  private add(kind: number, form: Affine): RowHandle {
    this.coefficients += Math.max(1, form.columns.length);
    if (this.coefficients > LIMITS.nonzeros)
      checkSize(this.coefficients, LIMITS.nonzeros, "coefficients or more", this.owner.span);
    this.owners[kind].push(this.owner.id);
    return (this.forms[kind].push(form) - 1) * KINDS + kind;
  }
}

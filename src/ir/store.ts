import type { SparseMatrix } from "../linalg/matrix.js";
import { DenseRow } from "./dense-row.js";
import type { Affine } from "./model.js";

/** Beyond this, copying a row at once is faster than a loop. */
const LONG_ROW = 24;
/** Typed arrays this short are cheap to make, since they stay on the JavaScript heap. */
const FIRST_ROOM = 8;

function copyList(list: readonly number[], target: Int32Array | Float64Array, at: number): void {
  if (list.length > LONG_ROW) target.set(list, at);
  else for (let k = 0; k < list.length; k++) target[at + k] = list[k];
}

export function copyForm(form: Affine, index: Int32Array, values: Float64Array, at: number): void {
  if (form instanceof DenseRow) return form.copyTo(index, values, at);
  copyList(form.columns, index, at);
  copyList(form.weights, values, at);
}

function withRoom<List extends Int32Array | Float64Array>(list: List, length: number): List {
  if (length <= list.length) return list;
  const longer = new (list.constructor as new (length: number) => List)(Math.max(length, 2 * list.length));
  longer.set(list);
  return longer;
}

/** Linear forms as compressed rows: form k has the entries from `start[k]` up to `start[k + 1]`. It only ever gains forms. */
export class FormStore {
  constructor(
    public start: Int32Array = new Int32Array(FIRST_ROOM),
    public index: Int32Array = new Int32Array(FIRST_ROOM),
    public values: Float64Array = new Float64Array(FIRST_ROOM),
    public constants: Float64Array = new Float64Array(FIRST_ROOM),
    public count: number = 0,
  ) {}

  /** The stored columns of a matrix, whose arrays it takes over. */
  static of({ cols, start, index, values }: SparseMatrix, constants: Float64Array = new Float64Array(cols)): FormStore {
    return new FormStore(start, index, values, constants, cols);
  }

  /** Makes room for this many more forms and coefficients. */
  reserve(forms: number, coefficients: number): void {
    const end = this.start[this.count] + coefficients;
    this.start = withRoom(this.start, this.count + forms + 1);
    this.constants = withRoom(this.constants, this.count + forms);
    this.index = withRoom(this.index, end);
    this.values = withRoom(this.values, end);
  }

  /** Returns its place. */
  add(form: Affine): number {
    const { columns, constant } = form;
    const { count } = this;
    const at = this.start[count];
    const end = at + columns.length;
    if (end > this.index.length || count + 1 >= this.start.length || count >= this.constants.length)
      this.reserve(1, columns.length);
    copyForm(form, this.index, this.values, at);
    this.constants[count] = constant;
    this.start[count + 1] = end;
    return this.count++;
  }

  addAll(forms: readonly Affine[]): FormList {
    const first = this.count;
    let coefficients = 0;
    for (const { columns } of forms) coefficients += columns.length;
    this.reserve(forms.length, coefficients);
    for (const form of forms) this.add(form);
    return new FormList(this, first, forms.length);
  }

  lengthOf(place: number): number {
    return this.start[place + 1] - this.start[place];
  }

  /** A new copy at each call. */
  formAt(place: number): Affine {
    const { index, values } = this;
    const first = this.start[place];
    const length = this.start[place + 1] - first;
    const columns = new Array<number>(length);
    const weights = new Array<number>(length);
    for (let k = 0; k < length; k++) {
      columns[k] = index[first + k];
      weights[k] = values[first + k];
    }
    return { columns, weights, constant: this.constants[place] };
  }

  /** Copies the coefficients of the forms from `first` up to `end`. */
  copyTo(first: number, end: number, index: Int32Array, values: Float64Array, at: number): void {
    const from = this.start[first];
    const to = this.start[end];
    if (to - from > LONG_ROW) {
      index.set(this.index.subarray(from, to), at);
      values.set(this.values.subarray(from, to), at);
      return;
    }
    for (let p = from; p < to; p++) {
      index[at + p - from] = this.index[p];
      values[at + p - from] = this.values[p];
    }
  }
}

/** A run of forms in a store. Each reading makes new copies. */
export class FormList {
  constructor(
    readonly store: FormStore,
    readonly first: number,
    readonly length: number,
  ) {}

  /** In a store of their own. */
  static of(forms: readonly Affine[]): FormList {
    return new FormStore().addAll(forms);
  }

  at(k: number): Affine {
    return this.store.formAt(this.first + k);
  }

  map<Item>(change: (form: Affine, k: number) => Item): Item[] {
    const items: Item[] = [];
    for (let k = 0; k < this.length; k++) items.push(change(this.at(k), k));
    return items;
  }

  toArray(): Affine[] {
    return this.map((form) => form);
  }
}

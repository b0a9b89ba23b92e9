/** Sparse vectors, one after the other, in arrays that grow. */
export class VectorList {
  start: Int32Array = new Int32Array(65);
  index: Int32Array = new Int32Array(256);
  values: Float64Array = new Float64Array(256);
  count: number = 0;
  /** The entries so far, with those of a vector that is not yet closed. */
  length: number = 0;

  /** Makes room for one more vector with so many entries. */
  reserve(entries: number): void {
    if (this.count + 2 > this.start.length) this.start = grown(this.start, 2 * this.count + 2);
    if (this.length + entries <= this.index.length) return;
    this.index = grown(this.index, 2 * (this.length + entries));
    this.values = grown(this.values, this.index.length);
  }

  push(index: number, value: number): void {
    this.index[this.length] = index;
    this.values[this.length++] = value;
  }

  close(): void {
    this.start[++this.count] = this.length;
  }

  truncate(count: number): void {
    this.length = this.start[(this.count = count)];
  }
}

export function grown<Numbers extends Int8Array | Int32Array | Float64Array>(array: Numbers, length: number): Numbers {
  const longer = new (array.constructor as new (length: number) => Numbers)(length);
  longer.set(array);
  return longer;
}

/** Writes the rows of a matrix with `size` rows, which is given by its columns. */
export function transpose({ start, index, values, count, length }: VectorList, size: number, result: VectorList): void {
  result.truncate(0);
  result.reserve(length);
  if (result.start.length < size + 2) result.start = new Int32Array(size + 2);
  const next = result.start.fill(0);
  for (let p = 0; p < length; p++) next[index[p] + 2] += 1;
  for (let i = 2; i < size + 2; i++) next[i] += next[i - 1];
  for (let k = 0; k < count; k++) {
    for (let p = start[k]; p < start[k + 1]; p++) {
      const place = next[index[p] + 1]++;
      result.index[place] = k;
      result.values[place] = values[p];
    }
  }
  [result.count, result.length] = [size, length];
}

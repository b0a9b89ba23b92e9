import { intsAt, kernels, realsAt, type Region } from "./heap.js";
import type { Address } from "./kernels.js";
import { sparseMatrix, type SparseMatrix } from "./matrix.js";

/** A copy in the kernels' memory, as a `Sparse` of assembly/sparse.ts. */
export function copyMatrix(region: Region, { cols, start, index, values }: SparseMatrix): Address {
  return kernels().describeMatrix(cols, region.copyInts(start), region.copyInts(index), region.copyReals(values));
}

export function realsFrom(address: Address, count: number): Float64Array {
  return realsAt(address, count).slice();
}

export function intsFrom(address: Address, count: number): Int32Array {
  return intsAt(address, count).slice();
}

/** A copy of a `Sparse`. */
export function matrixAt(address: Address, rows: number): SparseMatrix {
  const fields = intsAt(address, 4);
  const cols = fields[0];
  const start = intsFrom(fields[1], cols + 1);
  return sparseMatrix(rows, cols, start, intsFrom(fields[2], start[cols]), realsFrom(fields[3], start[cols]));
}

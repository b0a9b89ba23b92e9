import { decodeBase64 } from "./base64.js";
import { KERNELS_BASE64 } from "./generated/kernels.js";

/** A byte offset in the kernels' memory. */
export type Address = number;
/** A boolean as WebAssembly returns it. */
type Flag = 0 | 1;

/** The exports of assembly/index.ts, where each is described. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;

  addScaled(y: Address, x: Address, count: number, factor: number): void;
  dot(x: Address, y: Address, count: number): number;
  largest(x: Address, count: number): number;
  scale(x: Address, count: number, factor: number): void;

  cholesky(A: Address, n: number, floor: number): Flag;
  diagonalize(A: Address, n: number, values: Address, basis: Address, width: number, work: Address): void;
  divideByUpper(B: Address, rows: number, R: Address, n: number): void;
  pivotedCholesky(A: Address, n: number, tolerance: number, order: Address): number;
  addDenseProduct(
    result: Address,
    rows: number,
    columns: number,
    depth: number,
    A: Address,
    B: Address,
    depthStep: number,
    columnStep: number,
    upper: boolean,
  ): void;

  describeMatrix(cols: number, start: Address, index: Address, values: Address): Address;
  transpose(A: Address, rows: number, factor: number): Address;
  scaleEntries(A: Address, ofRows: Address, ofColumns: Address, factor: number): void;
  mixColumnPairs(A: Address, firsts: Address, count: number, mixes: Address, step: number): Address;

  analyse(size: number, start: Address, index: Address, order: Address, hubs: number): Address;
  createFactor(plan: Address, signs: Address): Address;
  sortEntries(factor: Address, values: Address, sorted: Address): void;
  factorShifted(factor: Address, values: Address, shift: number, floor: number, replacement: number): Flag;
  exportFactor(factor: Address, start: Address, index: Address, values: Address, pivots: Address, order: Address): void;

  solveInPlace(factor: Address, given: Address, work: Address): void;
  findResidual(factor: Address, values: Address, rhs: Address, x: Address, residual: Address): number;
}

/** The imports of assembly/memory.ts. */
type Host = {
  borrow(bytes: number): Address;
  mark(): number;
  giveBack(from: number, to: number): void;
  requireRoom(bytes: number): void;
  shouldStop(): boolean;
};

let compiled: WebAssembly.Module | undefined;

export function instantiateKernels(host: Host): Kernels {
  compiled ??= new WebAssembly.Module(decodeBase64(KERNELS_BASE64));
  return new WebAssembly.Instance(compiled, { memory: host }).exports as unknown as Kernels;
}

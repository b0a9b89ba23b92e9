// @ts-expect-error: mathjs exports its factories, but declares no types for them.
import { createInv, createStd, createVariance } from "mathjs";

interface Subset {
  inv(matrix: number[][]): number[][];
  std(values: number[]): number;
}

const add = (a: number, b: number): number => a + b;
const divide = (a: number, b: number): number => a / b;

/** What the factories depend on, for plain numbers. With it, mathjs's own classes stay out of the bundle. */
const ARITHMETIC = {
  add,
  addScalar: add,
  subtract: (a: number, b: number) => a - b,
  multiply: (a: number, b: number) => a * b,
  divide,
  divideScalar: divide,
  unaryMinus: (a: number) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  isNaN: Number.isNaN,
  // Only the inverse of a 2×2 matrix goes through the determinant.
  det: ([[a, b], [c, d]]: number[][]) => a * d - b * c,
  identity: (size: number) =>
    Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? 1 : 0))),
  // These serve arguments that are never given: a `Matrix`, or an axis.
  matrix: null,
  map: null,
  mapSlices: null,
};

let subset: Subset | undefined;

function createSubset(): Subset {
  // Each is given one array, so the choice among its signatures is made here, once.
  const typed = (_name: string, signatures: Record<string, unknown>): unknown => signatures["Array | Matrix"];
  const dependencies = { ...ARITHMETIC, typed };
  return { inv: createInv(dependencies), std: createStd({ ...dependencies, variance: createVariance(dependencies) }) };
}

/** The few functions of mathjs that are used, built on first use. They are given numbers, never text. */
export function mathjs(): Subset {
  return (subset ??= createSubset());
}

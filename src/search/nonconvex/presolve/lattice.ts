import type { Lattice } from "../../incumbent.js";
import type { QuadraticProgram } from "../program.js";

const DECIMALS = [1, 2, 4, 10, 100, 1000];

function divisorOf(a: number, b: number): number {
  return b === 0 ? a : divisorOf(b, a % b);
}

/** An objective in whole numbers alone moves in steps of the greatest common divisor of its coefficients. */
export function latticeOf({
  objective: { first, second, weights, linear },
  isInteger,
}: QuadraticProgram): Lattice | undefined {
  const isWhole = (j: number): boolean => isInteger[j] === 1;
  if (!first.every(isWhole) || !second.every(isWhole) || !linear.columns.every(isWhole)) return undefined;
  const all = [...weights, ...linear.weights].map(Math.abs);
  const scale = DECIMALS.find((by) =>
    all.every((weight) => weight * by < 1e12 && Math.abs(weight * by - Math.round(weight * by)) <= 1e-14 * weight * by),
  );
  if (!scale || all.length === 0) return undefined;
  return {
    step: all.reduce((step, weight) => divisorOf(Math.round(weight * scale), step), 0) / scale,
    offset: linear.constant,
  };
}

import { valueOnly, type Atom } from "../atom.js";
import { divideNumbers, multiplyNumbers, type Pair } from "./numbers.js";

/** By Gaussian elimination with row exchanges. The real embedding would give only the modulus. */
export function complexDeterminant(order: number, entryAt: (i: number, j: number) => Pair): Pair {
  const [re, im] = [0, 1].map((part) =>
    Array.from({ length: order }, (_, i) => Float64Array.from({ length: order }, (_, j) => entryAt(i, j)[part])),
  );
  let product: Pair = [1, 0];
  for (let k = 0; k < order; k++) {
    let best = k;
    for (let i = k + 1; i < order; i++)
      if (Math.hypot(re[i][k], im[i][k]) > Math.hypot(re[best][k], im[best][k])) best = i;
    for (const rows of [re, im]) [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot: Pair = [re[k][k], im[k][k]];
    if (pivot[0] === 0 && pivot[1] === 0) return [0, 0];
    product = multiplyNumbers(product, best === k ? pivot : [-pivot[0], -pivot[1]]);
    for (let i = k + 1; i < order; i++) {
      const [a, b] = divideNumbers([re[i][k], im[i][k]], pivot);
      for (let j = k + 1; j < order; j++) {
        re[i][j] -= a * re[k][j] - b * im[k][j];
        im[i][j] -= a * im[k][j] + b * re[k][j];
      }
    }
  }
  return product;
}

/** The determinant of a Hermitian matrix, which is real. Its arguments are the entries of the embedding, row by row. */
export const HERMITIAN_DET: Atom = valueOnly(
  "det",
  (entries) => {
    const n = Math.sqrt(entries.length) / 2;
    return complexDeterminant(n, (i, j) => [entries[2 * n * i + j], entries[2 * n * (n + i) + j]])[0];
  },
  {
    cause: "is neither convex nor concave",
    hint: "its logarithm is concave for a Hermitian matrix, and rises with it: write log_det(A), and log_det(A) >= log(b) for det(A) >= b",
  },
);

import { denseMatrix, type DenseMatrix } from "./matrix.js";

/** By Gauss–Jordan elimination with partial pivoting. A singular matrix gives entries that are huge or not finite. */
export function inverseOf({ rows: n, values }: DenseMatrix): DenseMatrix {
  const rows = Array.from({ length: n }, (_, i) => {
    const row = new Float64Array(2 * n).fill(1, n + i, n + i + 1);
    row.set(values.subarray(i * n, (i + 1) * n));
    return row;
  });
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((entry) => entry / rows[best][k]);
    [rows[best], rows[k]] = [rows[k], pivot];
    for (const row of rows) {
      const factor = row[k];
      if (row !== pivot && factor !== 0) for (let j = k; j < 2 * n; j++) row[j] -= factor * pivot[j];
    }
  }
  const inverse = denseMatrix(n, n);
  rows.forEach((row, i) => inverse.values.set(row.subarray(n), i * n));
  return inverse;
}

import { Factorizer } from "../../canon/reduction/1-factor.js";
import { isConstant } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { transpose } from "../../linalg/algebra.js";
import { gram } from "../../linalg/dense.js";
import { denseMatrix } from "../../linalg/matrix.js";
import { formatCount } from "../text.js";

/** Past this many multiplications, the rank of a factor that the user wrote is only bounded. */
const MOST_WORK = 2e8;
const MOST_ENTRIES = 4e6;

/** Whether each row has a column that no later row has, as the rows of a factorization do. */
function isTriangle(rows: readonly Affine[]): boolean {
  const seen = new Set<number>();
  return rows.toReversed().every(({ columns }) => {
    const { size } = seen;
    for (const column of columns) seen.add(column);
    return seen.size > size;
  });
}

/** The rank of Q = Ω'Ω, for the rows of Ω over `columns`, in words: "3", or "at most 3". */
export function describeRank(forms: readonly Affine[], columns: readonly number[]): string {
  const rows = forms.filter((row) => !isConstant(row));
  if (isTriangle(rows)) return formatCount(rows.length);
  const [bound, entries] = [Math.min(rows.length, columns.length), rows.length * columns.length];
  if (entries > MOST_ENTRIES || bound * entries > MOST_WORK) return `at most ${formatCount(bound)}`;
  const placeOf = new Map(columns.map((column, place) => [column, place]));
  const omega = denseMatrix(rows.length, columns.length);
  rows.forEach((row, i) =>
    row.columns.forEach(
      (column, k) => (omega.values[i * omega.cols + (placeOf.get(column) as number)] = row.weights[k]),
    ),
  );
  return formatCount(
    new Factorizer().factor(gram(omega.rows === bound ? omega : transpose(omega)), 1).triangle().rows.length,
  );
}

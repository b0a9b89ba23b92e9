import { joinLists } from "../../ir/affine.js";
import { denseRow } from "../../ir/dense-row.js";
import type { Affine } from "../../ir/model.js";
import { sameMatrix, symmetricPart, transpose } from "../../linalg/algebra.js";
import { cholesky } from "../../linalg/dense.js";
import { denseMatrix, type Matrix, type SparseMatrix } from "../../linalg/matrix.js";
import { COMFORTABLE_PIVOT, semidefiniteFactor } from "../../linalg/semidefinite.js";
import { toDense } from "../../linalg/sparse.js";
import { scaledCholesky, upperRow, type UpperTriangle } from "../../linalg/upper.js";
import { splitIntoBlocks, type Block } from "../quadratic/blocks.js";
import { extremesOf, repair } from "../quadratic/spectrum.js";

/** A negative eigenvalue, as a share of the largest on a unit diagonal, is refused beyond this. */
const REFUSED_SHARE = 1e-5;
/** A factor whose product misses the scaled matrix by no more than this is taken as exact. */
const EXACT = 1e-10;
/** Up to this order, the copies of a dense matrix cost nothing. */
const SMALL = 60;

/** Rows u with Σ u² equal to some quadratic. `pivots[k]` is a column of row k that no later row has, or −1. */
export interface Triangle {
  readonly rows: readonly Affine[];
  readonly pivots: readonly number[];
}

/** v'Sv = Σ rows² − Σ excess², plus the parts of the `indefinite` blocks. Columns are places in v. */
export interface MatrixFactor {
  readonly symmetric: Matrix;
  readonly triangle: () => Triangle;
  readonly nonzeros: number;
  /** The negative curvature at the level of rounding that the factor leaves out. */
  readonly excess: readonly Affine[];
  readonly negativeShare: number;
  readonly indefinite: readonly Block[];
}

/** The rows of a matrix over a block's scaled variables, as forms over the unscaled ones. */
export function unscaledRows(matrix: Matrix, { columns, units }: Pick<Block, "columns" | "units">): Affine[] {
  const byRow = matrix.kind === "sparse" ? transpose(matrix) : undefined;
  const { values } = byRow ?? matrix;
  return Array.from({ length: matrix.rows }, (_, i) => {
    const [start, end] = byRow ? [byRow.start[i], byRow.start[i + 1]] : [i * matrix.cols, (i + 1) * matrix.cols];
    let count = 0;
    for (let p = start; p < end; p++) if (values[p] !== 0) count += 1;
    const row = { columns: new Array<number>(count), weights: new Array<number>(count), constant: 0 };
    for (let p = start, k = 0; p < end; p++) {
      if (values[p] === 0) continue;
      const place = byRow ? byRow.index[p] : p - start;
      row.columns[k] = columns[place];
      row.weights[k++] = values[p] * units[place];
    }
    return row;
  });
}

/** The note's Ω, the upper Cholesky factor of a positive definite Q, as forms over the variables `columns`. */
export function choleskyRows({ matrix, columns }: Pick<Block, "matrix" | "columns">): Affine[] | undefined {
  const omega = cholesky(toDense(matrix));
  return omega && unscaledRows(omega, { columns, units: new Float64Array(columns.length).fill(1) });
}

type BlockFactor = ReturnType<typeof semidefiniteFactor>;

export function factorScaled(matrix: Matrix): BlockFactor {
  return semidefiniteFactor(matrix, 1e-13 * Math.max(1, Math.min(matrix.rows, 1000) / 50));
}

export function triangleOf({ factor, pivots, rank }: BlockFactor, block: Block): Triangle {
  return {
    rows: unscaledRows(factor, block),
    pivots: Array.from(pivots.subarray(0, rank), (place) => block.columns[place]),
  };
}

export function joinTriangles(triangles: readonly Triangle[]): Triangle {
  if (triangles.length === 1) return triangles[0];
  return {
    rows: joinLists(triangles.map(({ rows }) => rows)),
    pivots: joinLists(triangles.map(({ pivots }) => pivots)),
  };
}

/** The factor of a positive definite matrix, from its Cholesky factor. The rows are views of that. */
export function definiteFactor(symmetric: Matrix, omega: UpperTriangle): MatrixFactor {
  const pivots = Array.from({ length: omega.order }, (_, k) => k);
  let rows: readonly Affine[] | undefined;
  const triangle = (): Triangle => ({ rows: (rows ??= pivots.map((k) => denseRow(k, upperRow(omega, k)))), pivots });
  return { symmetric, triangle, nonzeros: omega.values.length, excess: [], negativeShare: 0, indefinite: [] };
}

/** The note's own case, a large dense Q that is one block and positive definite, needs no scaled copy. */
function plainCholesky({ whole, units, isPlausible }: Block): UpperTriangle | undefined {
  const isCandidate = whole && whole.rows > SMALL && isPlausible && !units.includes(0);
  return isCandidate ? scaledCholesky(whole, units, COMFORTABLE_PIVOT) : undefined;
}

/** Step 1, Q = Ω'Ω. One rank-revealing factorization for each block both decides convexity and gives Ω. */
function factorSymmetric(symmetric: Matrix, forgiven: number = REFUSED_SHARE): MatrixFactor {
  const { lone, blocks } = splitIntoBlocks(symmetric);
  const omega = blocks.length === 1 ? plainCholesky(blocks[0]) : undefined;
  if (omega) return definiteFactor(symmetric, omega);
  const positive = lone.filter(([, value]) => value > 0);
  const indefinite = lone
    .filter(([, value]) => value < 0)
    .map(([column, value]): Block => ({
      columns: [column],
      units: Float64Array.of(Math.sqrt(-value)),
      matrix: denseMatrix(1, 1, Float64Array.of(-1)),
      isPlausible: false,
    }));
  const factors: [BlockFactor, Block][] = [];
  const excess: Affine[] = [];
  let negativeShare = 0;
  for (const block of blocks) {
    let factor = block.isPlausible ? factorScaled(block.matrix) : undefined;
    if (factor && factor.residual > EXACT) {
      const { smallest, largest } = extremesOf(block.matrix);
      const mended = -smallest <= forgiven * largest ? repair(block.matrix, smallest) : undefined;
      factor = mended && factorScaled(mended.repaired);
      if (factor && factor.residual > REFUSED_SHARE) factor = undefined;
      if (factor && mended) {
        for (const row of unscaledRows(mended.excess, block)) excess.push(row);
        negativeShare = Math.max(negativeShare, -smallest / largest);
      }
    }
    if (factor) factors.push([factor, block]);
    else indefinite.push(block);
  }
  let rows: Triangle | undefined;
  const diagonal = (): Triangle => ({
    rows: positive.map(([column, value]) => ({ columns: [column], weights: [Math.sqrt(value)], constant: 0 })),
    pivots: positive.map(([column]) => column),
  });
  const triangle = (): Triangle =>
    (rows ??= joinTriangles([
      ...factors.map((pair) => triangleOf(...pair)),
      ...(positive.length > 0 ? [diagonal()] : []),
    ]));
  const stored = ([{ factor }]: [BlockFactor, Block]): number =>
    factor.values.length - (factor.kind === "dense" ? (factor.rows * (factor.rows - 1)) / 2 : 0);
  const nonzeros = factors.reduce((count, pair) => count + stored(pair), positive.length);
  return { symmetric, triangle, nonzeros, excess, negativeShare, indefinite };
}

/** Takes no negative eigenvalue that can be measured as rounding. */
export function factorStrictly(symmetric: Matrix): MatrixFactor {
  return factorSymmetric(symmetric, EXACT);
}

function isDiagonallyDominant(S: Matrix): boolean {
  for (let j = 0; j < S.rows; j++) {
    const [start, end] = S.kind === "dense" ? [j * S.rows, (j + 1) * S.rows] : [S.start[j], S.start[j + 1]];
    let margin = 0;
    for (let p = start; p < end; p++)
      margin += (S.kind === "dense" ? p - start : S.index[p]) === j ? S.values[p] : -Math.abs(S.values[p]);
    if (!(margin >= 0)) return false;
  }
  return true;
}

/** Whether sign·S is diagonal, with every stored entry positive. */
function isPositiveDiagonal({ cols, start, index, values }: SparseMatrix, sign: 1 | -1): boolean {
  for (let j = 0; j < cols; j++)
    for (let p = start[j]; p < start[j + 1]; p++) if (index[p] !== j || !(sign * values[p] > 0)) return false;
  return true;
}

/** A weighted sum of squares, as most quadratics in files are, is its own factor. */
function diagonalFactor(matrix: SparseMatrix, sign: 1 | -1): MatrixFactor {
  const symmetric = sign > 0 ? matrix : { ...matrix, values: matrix.values.map(Math.abs) };
  const { cols, start, index, values } = symmetric;
  const triangle = (): Triangle => {
    const [rows, pivots]: [Affine[], number[]] = [[], []];
    for (let p = 0; p < start[cols]; p++) {
      rows.push({ columns: [index[p]], weights: [Math.sqrt(values[p])], constant: 0 });
      pivots.push(index[p]);
    }
    return { rows, pivots };
  };
  return { symmetric, triangle, nonzeros: start[cols], excess: [], negativeShare: 0, indefinite: [] };
}

/** A diagonally dominant matrix is semidefinite, and is factored only if its rows are asked for; in an objective they are not. */
function factorOf(matrix: Matrix, sign: 1 | -1): MatrixFactor {
  if (matrix.kind === "sparse" && isPositiveDiagonal(matrix, sign)) return diagonalFactor(matrix, sign);
  const symmetric = symmetricPart(matrix, sign);
  if (!isDiagonallyDominant(symmetric)) return factorSymmetric(symmetric);
  let factor: MatrixFactor | undefined;
  const triangle = (): Triangle => (factor ??= factorSymmetric(symmetric)).triangle();
  return { symmetric, triangle, nonzeros: symmetric.values.length, excess: [], negativeShare: 0, indefinite: [] };
}

interface Remembered {
  readonly matrix: Matrix;
  readonly sign: number;
  readonly factor: MatrixFactor;
}

/** Smaller matrices are factored faster than they are looked up. */
const WORTH_REMEMBERING = 8;

/**
 * Factors each matrix once in a model, and reuses the factors of the last solve for matrices with the same numbers.
 * Data is copied on its way in, so an array that the caller has changed in place is seen as changed.
 */
export class Factorizer {
  private readonly current: Remembered[] = [];
  private readonly byMatrix: Map<Matrix, Remembered> = new Map();

  private previous: readonly Remembered[];

  constructor(earlier?: Factorizer) {
    this.previous = earlier?.current ?? [];
    if (earlier) earlier.previous = [];
  }

  /** The factor of the symmetric part of sign·matrix. */
  factor(matrix: Matrix, sign: 1 | -1): MatrixFactor {
    const seen = this.byMatrix.get(matrix);
    if (seen?.sign === sign) return seen.factor;
    if (matrix.rows < WORTH_REMEMBERING) {
      const factor = factorOf(matrix, sign);
      if (this.byMatrix.size < 1000) this.byMatrix.set(matrix, { matrix, sign, factor });
      return factor;
    }
    const before = this.previous[this.current.length];
    const factor = before?.sign === sign && sameMatrix(before.matrix, matrix) ? before.factor : factorOf(matrix, sign);
    this.current.push({ matrix, sign, factor });
    this.byMatrix.set(matrix, { matrix, sign, factor });
    return factor;
  }
}

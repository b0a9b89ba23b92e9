import { kernels, realsAt, withScratch } from "./heap.js";
import { denseMatrix, type DenseMatrix } from "./matrix.js";
import { dot as dotProduct, largestSize, scaled } from "./vector.js";

export interface Eigensystem {
  /** Rising. */
  readonly values: Float64Array;
  /** One unit vector in each row. */
  readonly vectors: DenseMatrix;
}

export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** `beside[i]` joins rows i and i + 1. */
interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly beside: Float64Array;
}

type Operator = (x: Float64Array, out: Float64Array) => void;

const MAX_LANCZOS_STEPS = 400;
/** Lanczos vectors up to this length are kept, in at most 16 MB. */
const STORED_LENGTH = 5000;
const INVERSE_ITERATIONS = 3;
/** Its reciprocal is still finite. */
const LEAST_NORM = 2 ** -1022;
const LANCZOS_TOLERANCE = 1e-10;

/** Reads the upper triangle. Eigenvalues are accurate relative to the largest magnitude among them. */
export function symmetricEigen({ rows: n, values: entries }: DenseMatrix): Eigensystem {
  return withScratch((region) => {
    const [A, basis, found, work] = [
      region.copyReals(entries),
      region.zeros(n * n),
      region.zeros(n),
      region.zeros(2 * n),
    ];
    const identity = realsAt(basis, n * n);
    for (let i = 0; i < n; i++) identity[i * n + i] = 1;
    kernels().diagonalize(A, n, found, basis, n, work);
    const values = realsAt(found, n);
    const order = Array.from(values.keys()).sort((i, j) => values[i] - values[j]);
    const vectors = denseMatrix(n, n);
    order.forEach((row, place) => vectors.values.set(realsAt(basis + 8 * row * n, n), place * n));
    return { values: Float64Array.from(order, (row) => values[row]), vectors };
  });
}

/** The values of `symmetricEigen`, for a fraction of its work. */
export function eigenvalues({ rows: n, values: entries }: DenseMatrix): Float64Array {
  return withScratch((region) => {
    const [A, found, work] = [region.copyReals(entries), region.zeros(n), region.zeros(2 * n)];
    kernels().diagonalize(A, n, found, work, 0, work);
    return realsAt(found, n).slice().sort();
  });
}

function addMultiple(y: Float64Array, x: Float64Array, factor: number): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

/** Scales x to length 1, unless it is zero, and returns the length it had. */
function normalize(x: Float64Array): number {
  const largest = largestSize(x);
  if (largest === 0) return 0;
  for (let i = 0; i < x.length; i++) x[i] /= largest;
  const length = Math.sqrt(dotProduct(x, x));
  for (let i = 0; i < x.length; i++) x[i] /= length;
  return largest * length;
}

/** A fixed xorshift sequence: a start with a pattern could be orthogonal to the vector that is sought. */
function startVector(n: number): Float64Array {
  const x = new Float64Array(n);
  for (let i = 0, state = 0x2545f491; i < n; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    x[i] = state ^= state << 5;
  }
  normalize(x);
  return x;
}

/** The three-term recurrence. Each vector is overwritten by later steps. */
function* lanczos(
  apply: Operator,
  n: number,
): Generator<{ vector: Float64Array; diagonal: number; beside: number }, never> {
  let [previous, vector, next]: Float64Array[] = [new Float64Array(n), startVector(n), new Float64Array(n)];
  for (let beside = 0; ; [previous, vector, next] = [vector, next, previous]) {
    apply(vector, next.fill(0));
    addMultiple(next, previous, -beside);
    const diagonal = dotProduct(next, vector);
    addMultiple(next, vector, -diagonal);
    beside = normalize(next);
    yield { vector, diagonal, beside };
  }
}

/** The pivots of T − shift·I, as far as they are positive. Returns whether all are. */
function isDefinite({ diagonal, beside }: Tridiagonal, shift: number, pivots: Float64Array): boolean {
  for (let i = 0, carried = 0; i < pivots.length; i++) {
    pivots[i] = diagonal[i] - shift - carried;
    if (!(pivots[i] > 0)) return false;
    carried = (beside[i] * beside[i]) / pivots[i];
  }
  return true;
}

/**
 * For entries of at most 1 in size. Bisection finds a shift just below the spectrum, where the factors are stable and
 * inverse iteration converges at once.
 */
function lowestEigenvector(matrix: Tridiagonal): Float64Array {
  const { beside } = matrix;
  const pivots = new Float64Array(matrix.diagonal.length);
  let shift = -4;
  for (let step = 4; step > Number.EPSILON; step /= 2) if (isDefinite(matrix, shift + step, pivots)) shift += step;
  isDefinite(matrix, shift - Number.EPSILON, pivots);
  const x = new Float64Array(pivots.length).fill(1, 0, 1);
  for (let round = 0; round < INVERSE_ITERATIONS; round++) {
    x[0] /= pivots[0];
    for (let i = 1; i < x.length; i++) x[i] = (x[i] - beside[i - 1] * x[i - 1]) / pivots[i];
    for (let i = x.length - 2; i >= 0; i--) x[i] -= (beside[i] / pivots[i]) * x[i + 1];
    normalize(x);
  }
  return x;
}

/**
 * The weights of the Lanczos vectors in the lowest and the highest Ritz vector. Each is fixed once it has converged,
 * because the recurrence then loses orthogonality and finds it again. `basis`, if given, collects the vectors.
 */
function extremeWeights(apply: Operator, n: number, basis: Float64Array[] | undefined): Float64Array[] {
  const [diagonals, besides] = [new Float64Array(MAX_LANCZOS_STEPS), new Float64Array(MAX_LANCZOS_STEPS)];
  const recurrence = lanczos(apply, n);
  const weights: Float64Array[] = [];
  const converged = [false, false];
  for (let k = 1, nextCheck = 4, norm = 0; converged.includes(false); k++) {
    const { vector, diagonal, beside } = recurrence.next().value;
    basis?.push(vector.slice());
    diagonals[k - 1] = diagonal;
    besides[k - 1] = beside;
    norm = Math.max(norm, Math.abs(diagonal), beside);
    const isLast = k === MAX_LANCZOS_STEPS || !(beside > LANCZOS_TOLERANCE * norm);
    if (k < nextCheck && !isLast) continue;
    nextCheck = 1.25 * k;
    [1, -1].forEach((sign, end) => {
      if (converged[end]) return;
      const factor = sign / Math.max(norm, LEAST_NORM);
      weights[end] = lowestEigenvector({
        diagonal: scaled(diagonals.subarray(0, k), factor),
        beside: scaled(besides, factor),
      });
      converged[end] = isLast || beside * Math.abs(weights[end][k - 1]) <= LANCZOS_TOLERANCE * norm;
    });
  }
  return weights;
}

/**
 * Both ends of the spectrum of a symmetric operator, where `apply` writes A x to the zeroed `out`. For a large one the
 * recurrence runs twice, so that it stores no basis. Each value is v'Av for its unit vector v, so it lies inside the
 * spectrum even if a tight cluster kept it from converging.
 */
export function extremeEigenpairs(apply: Operator, n: number): { smallest: Eigenpair; largest: Eigenpair } {
  const basis = n <= STORED_LENGTH ? [] : undefined;
  const weights = extremeWeights(apply, n, basis);
  const vectors = weights.map(() => new Float64Array(n));
  const recurrence = lanczos(apply, n);
  for (let k = 0; weights.some(({ length }) => k < length); k++) {
    const vector = basis?.[k] ?? recurrence.next().value.vector;
    weights.forEach((own, end) => addMultiple(vectors[end], vector, own[k] ?? 0));
  }
  const [smallest, largest] = vectors.map((vector) => {
    const image = new Float64Array(n);
    normalize(vector);
    apply(vector, image);
    return { value: dotProduct(vector, image), vector };
  });
  return { smallest, largest };
}

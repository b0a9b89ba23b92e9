import type { ConeProgram } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { combine, storedColumn } from "../ir/affine.js";
import type { Affine } from "../ir/model.js";
import { denseMatrix } from "../linalg/matrix.js";
import { semidefiniteFactor } from "../linalg/semidefinite.js";
import { toDense } from "../linalg/sparse.js";
import { forEachInTriangle, trianglePlace } from "../linalg/triangle.js";

/** The share of its terms that a sum may keep and still be 0. */
const ROUNDING = 1e-14;

interface Block {
  readonly start: number;
  readonly order: number;
}

/** The entry (i, j) of a semidefinite matrix is `slope` times one variable, plus `level`. */
interface Entry {
  readonly block: Block;
  readonly i: number;
  readonly j: number;
  readonly slope: number;
  readonly level: number;
}

/** The row says that tr(F·S) ≤ 0 for a semidefinite F, so F·S = 0: each of the equations is 0. */
export interface ForcedKernel {
  readonly row: number;
  readonly equations: readonly Affine[];
}

function entriesOfVariables({ rows: { start, index, values }, h, cones }: ConeProgram): Map<number, Entry> {
  const entries = new Map<number, Entry>();
  forEachCone(cones, ({ order = 0 }, first) => {
    const block = { start: first, order };
    forEachInTriangle(order, (i, j, place, weight) => {
      const [row, p] = [first + place, start[first + place]];
      if (start[row + 1] !== p + 1 || entries.has(index[p])) return;
      entries.set(index[p], { block, i, j, slope: values[p] / weight, level: h[row] / weight });
    });
  });
  return entries;
}

/** The rows v, over the places in the block, whose vv' add up to the F of these weights on entries, if there are such. */
function rootsOf(entries: readonly Entry[], weights: readonly number[]): Float64Array[] {
  const diagonal = [...entries.keys()].filter((k) => entries[k].i === entries[k].j);
  const placeOf = new Map(diagonal.map((k, place) => [entries[k].i, place]));
  const [size, units] = [diagonal.length, diagonal.map((k) => Math.sqrt(weights[k]))];
  if (!units.every((unit) => unit > 0) || !entries.every(({ i, j }) => placeOf.has(i) && placeOf.has(j))) return [];
  const F = denseMatrix(size, size);
  entries.forEach(({ i, j }, k) => {
    const [a, b] = [placeOf.get(i), placeOf.get(j)] as number[];
    F.values[a * size + b] = F.values[b * size + a] = weights[k] / (units[a] * units[b] * (i === j ? 1 : 2));
  });
  const { rank, factor, residual } = semidefiniteFactor(F, ROUNDING);
  const { values } = toDense(factor);
  return Array.from({ length: residual <= ROUNDING ? rank : 0 }, (_, r) => {
    const v = new Float64Array(entries[0].block.order);
    for (const [i, place] of placeOf) v[i] = values[r * size + place] * units[place];
    return v;
  });
}

/** The entries of S·v. */
function imageOf({ rows, h }: ConeProgram, { start, order }: Block, v: Float64Array): Affine[] {
  const used = [...v.keys()].filter((j) => v[j] !== 0);
  return Array.from(v, (_, i) => {
    const places = used.map((j) => start + trianglePlace(order, Math.min(i, j), Math.max(i, j)));
    return combine(
      places.map((row) => storedColumn(rows, row, h[row])),
      used.map((j) => (i === j ? v[j] : v[j] / Math.SQRT2)),
    );
  });
}

/** The linear rows that hold a matrix variable on a face of its cone, as sum(X) == 0 and X[1, 1] <= 0 do. */
export function findForcedKernels(program: ConeProgram): ForcedKernel[] {
  const { rows, h, cones } = program;
  const entryOf = entriesOfVariables(program);
  const found: ForcedKernel[] = [];
  for (let row = 0; entryOf.size > 0 && row < cones.zero + cones.nonnegative; row++) {
    const { columns, weights } = storedColumn(rows, row);
    const entries = columns.flatMap((column) => entryOf.get(column) ?? []);
    if (entries.length < Math.max(1, columns.length) || entries.some(({ block }) => block !== entries[0].block))
      continue;
    const onEntries = entries.map(({ slope }, k) => weights[k] / slope);
    const shifts = entries.map(({ level }, k) => level * onEntries[k]);
    const rest = shifts.reduce((sum, shift) => sum - shift, h[row]);
    if (Math.abs(rest) > ROUNDING * Math.abs(h[row])) continue;
    const signs = row < cones.zero ? [1, -1] : [-1];
    const roots = signs.flatMap((sign) =>
      rootsOf(
        entries,
        onEntries.map((weight) => sign * weight),
      ),
    );
    if (roots.length > 0) found.push({ row, equations: roots.flatMap((v) => imageOf(program, entries[0].block, v)) });
  }
  return found;
}

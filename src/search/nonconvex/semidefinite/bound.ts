import { Region } from "../../../linalg/heap.js";
import { lengthOf } from "../../../linalg/vector.js";
import { Lagrangian } from "./lagrangian.js";
import type { MatrixProgram } from "./matrix-program.js";
import { brokenTriangles, keyOf, moved, type Triangle } from "./triangles.js";

/** Where a solve ended, from which those of smaller boxes start. */
export interface Ending extends Pick<MatrixProgram, "columns" | "middle" | "half" | "unit"> {
  readonly V: Float64Array;
  readonly triangles: readonly Triangle[];
  readonly multipliers: ReadonlyMap<number, number>;
}

/** The state after a round. */
export interface Round {
  /** True of every point in the box. */
  readonly bound: number;
  /** Roughly where the bound is heading with the present cuts. */
  readonly estimate: number;
  readonly V: Float64Array;
  readonly steps: number;
}

/** A factor of too low a rank has no way out of a saddle, so a start is shaken by this much. */
const NOISE = 0.02;
const PENALTY = 0.3;
const STEPS_PER_ROUND = 30;
const CUTS_PER_INDEX = 5;

/** Looking at all triples takes seconds beyond this order. */
const MOST_SEPARATED = 1000;

export function rankFor(variables: number): number {
  return 4 * Math.ceil(Math.min(variables + 1, 3.5 * Math.sqrt(variables), 56) / 4);
}

function startFrom(program: MatrixProgram, rank: number, random: () => number, last?: Ending): Float64Array {
  const { order, places, middle, half, isSign } = program;
  const V = Float64Array.from({ length: order * rank }, () => (2 * random() - 1) * (last ? NOISE : 1));
  last?.columns.forEach((j, from) => {
    if (j >= 0 && places[j] === 0) return;
    const [to, stretch, slide] =
      j < 0 ? [0, 1, 0] : [places[j], last.half[j] / half[j], (last.middle[j] - middle[j]) / half[j]];
    for (let p = 0; p < rank; p++) V[to * rank + p] += stretch * last.V[from * rank + p] + slide * last.V[p];
  });
  for (let i = 0; i < order; i++) {
    const length = lengthOf(V, i * rank, (i + 1) * rank);
    if (length > 1 || isSign[i]) for (let p = i * rank; p < (i + 1) * rank; p++) V[p] /= length;
  }
  return V;
}

/** A variable that has been fixed since joins index 0, with the sign of the side that it went to. */
function inheritedTriangles({ order, places, middle, unit }: MatrixProgram, last: Ending): Triangle[] {
  const to = last.columns.map((j) => (j < 0 ? 0 : places[j]));
  const signs = Int8Array.from(last.columns, (j) => (j >= 0 && places[j] === 0 && middle[j] < last.middle[j] ? -1 : 1));
  const triangles = new Map<number, Triangle>();
  for (const old of last.triangles) {
    const triangle = moved(old, to, signs);
    if (!triangle) continue;
    const key = keyOf(triangle, order);
    triangle.multiplier = (old.multiplier * last.unit) / unit + (triangles.get(key)?.multiplier ?? 0);
    triangles.set(key, triangle);
  }
  return [...triangles.values()];
}

/** Rounds of the method of multipliers, with new triangles in each, for as long as `goesOn` asks for more. */
export async function tighten(
  program: MatrixProgram,
  rank: number,
  { random, isOver }: { readonly random: () => number; readonly isOver: () => boolean },
  last: Ending | undefined,
  goesOn: (round: Round) => Promise<boolean>,
): Promise<Ending> {
  const { order, columns, middle, half, unit, offset, rows } = program;
  const region = new Region();
  try {
    const multipliers = Float64Array.from(rows, ({ id }) => (last?.multipliers.get(id) ?? 0) / unit);
    const lagrangian = new Lagrangian(region, program, rank, startFrom(program, rank, random, last), multipliers);
    lagrangian.triangles = last ? inheritedTriangles(program, last) : [];
    lagrangian.penalty = PENALTY;
    for (let bound = -Infinity; ;) {
      lagrangian.iterate(1e-7, STEPS_PER_ROUND, isOver);
      bound = Math.max(bound, offset + unit * lagrangian.bound(isOver()));
      const kept = lagrangian.triangles.filter(({ multiplier }) => multiplier > 0);
      const { V, steps } = lagrangian;
      if (!(await goesOn({ bound, estimate: offset + unit * lagrangian.value, V, steps }))) {
        const byId = new Map(rows.map(({ id }, r) => [id, multipliers[r] * unit]));
        return { columns, middle, half, unit, V, triangles: kept, multipliers: byId };
      }
      if (order > MOST_SEPARATED) continue;
      const known = new Set(kept.map((triangle) => keyOf(triangle, order)));
      lagrangian.triangles = kept.concat(brokenTriangles(lagrangian.X, order, CUTS_PER_INDEX * order, known));
    }
  } finally {
    region.release();
  }
}

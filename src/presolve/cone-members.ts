import type { ConeProgram, Point, Sizes, Step } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { sparseMatrix } from "../linalg/matrix.js";

/** The engine eliminates such variables at little cost in time, so this is worth its pass only where memory counts. */
const FEWEST = 100_000;
/** The rows of a small cone share one pattern in the engine, so a long definition would be stored for each. */
const LONGEST_ROW = 8;
/** On wider cones, members that are sums were seen to double the iterations. */
const WIDEST_CONE = 4;
const NONE = -1;

/** Pairs of an equality and a member of a cone, which is a multiple of one variable of that equality. */
interface Definitions {
  /** For each row: the equality of a member, the member of an equality, or NONE. */
  readonly partners: Int32Array;
  /** For each equality that has a partner, the place of its variable among the entries. */
  readonly pivots: Int32Array;
  readonly count: number;
}

/** The variables that stand alone in one row of a small cone, in one short equality, and nowhere else but in c. */
function findDefinitions({ P, c, rows: { start, index }, h, cones }: ConeProgram): Definitions {
  const uses = new Int32Array(c.length);
  for (let p = 0; p < start[h.length]; p++) uses[index[p]] += 1;
  for (let j = 0; j < c.length; j++) for (let p = P.start[j]; p < P.start[j + 1]; p++) uses[j] = uses[P.index[p]] = 0;
  const memberOf = new Int32Array(c.length).fill(NONE);
  forEachCone(cones, (cone, first, end) => {
    for (let i = first; i < end && cone.size <= WIDEST_CONE && !cone.order; i++)
      if (start[i + 1] === start[i] + 1 && uses[index[start[i]]] === 2) memberOf[index[start[i]]] = i;
  });
  const partners = new Int32Array(h.length).fill(NONE);
  const pivots = new Int32Array(cones.zero);
  let count = 0;
  for (let i = 0; i < cones.zero; i++) {
    if (start[i + 1] - start[i] > LONGEST_ROW) continue;
    let p = start[i];
    while (p < start[i + 1] && memberOf[index[p]] === NONE) p += 1;
    if (p === start[i + 1]) continue;
    pivots[i] = p;
    partners[i] = memberOf[index[p]];
    partners[partners[i]] = i;
    count += 1;
  }
  return { partners, pivots, count };
}

/** The program without the definitions and their variables. `places` has the new number of each variable that is left. */
function substituted(program: ConeProgram, { partners, pivots, count }: Definitions, places: Int32Array): ConeProgram {
  const { P, cones } = program;
  const { start, index, values } = program.rows;
  const [n, m] = [program.c.length - count, program.h.length - count];
  const size = start[program.h.length] - 2 * count;
  const rows = sparseMatrix(n, m, new Int32Array(m + 1), new Int32Array(size), new Float64Array(size));
  const [c, h, starts] = [new Float64Array(n), new Float64Array(m), new Int32Array(n + 1)];
  for (let j = 0; j < places.length; j++) {
    if (places[j] === NONE) continue;
    c[places[j]] = program.c[j];
    starts[places[j] + 1] = P.start[j + 1];
  }
  let { offset } = program;
  for (let i = 0, row = 0, q = 0; i < partners.length; i++) {
    if (i < cones.zero && partners[i] !== NONE) continue;
    const source = partners[i] === NONE ? i : partners[i];
    const factor = source === i ? 1 : -values[start[i]] / values[pivots[source]];
    const cost = source === i ? 0 : -program.c[index[start[i]]] / values[pivots[source]];
    for (let p = start[source]; p < start[source + 1]; p++) {
      if (places[index[p]] === NONE) continue;
      rows.index[q] = places[index[p]];
      rows.values[q++] = factor * values[p];
      c[places[index[p]]] += cost * values[p];
    }
    h[row] = source === i ? program.h[i] : program.h[i] + factor * program.h[source];
    offset += cost * program.h[source];
    rows.start[++row] = q;
  }
  const curvature = sparseMatrix(
    n,
    n,
    starts,
    P.index.map((j) => places[j]),
    P.values,
  );
  return { P: curvature, c, offset, rows, h, cones: { ...cones, zero: cones.zero - count } };
}

/**
 * Files in standard form give each member of a cone a variable of its own, and define it by an equality. With
 * a·xⱼ + r(x) = 0, the member g·xⱼ becomes −(g/a)·r(x). The equality's dual comes back from cⱼ = a·y + g·y_member.
 */
export function substituteMembers(program: ConeProgram, fewest: number = FEWEST): Step | undefined {
  const { c, h, cones } = program;
  if (cones.zero < fewest || cones.curved.length === 0) return undefined;
  const definitions = findDefinitions(program);
  const { partners, pivots, count } = definitions;
  if (count < fewest) return undefined;
  const { start, index, values } = program.rows;
  const places = new Int32Array(c.length);
  for (let i = 0; i < cones.zero; i++) if (partners[i] !== NONE) places[index[pivots[i]]] = NONE;
  for (let j = 0, next = 0; j < c.length; j++) if (places[j] !== NONE) places[j] = next++;
  const newRows = new Int32Array(h.length);
  for (let i = 0, next = 0; i < h.length; i++) newRows[i] = i < cones.zero && partners[i] !== NONE ? NONE : next++;

  const back = (point: Point, weight: 0 | 1): Point => {
    const [x, y] = [spread(point.x, places), spread(point.y, newRows)];
    for (let i = 0; i < cones.zero; i++) {
      if (partners[i] === NONE) continue;
      const j = index[pivots[i]];
      let rest = weight * h[i];
      for (let p = start[i]; p < start[i + 1]; p++) rest += values[p] * x[index[p]];
      x[j] = -rest / values[pivots[i]];
      y[i] = (weight * c[j] - values[start[partners[i]]] * y[partners[i]]) / values[pivots[i]];
    }
    return { x, y, s: spread(point.s, newRows) };
  };
  const backSizes = (sizes: Sizes): Sizes => {
    const [x, y] = [spread(sizes.x, places), spread(sizes.y, newRows)];
    for (let i = 0; i < cones.zero; i++) {
      if (partners[i] === NONE) continue;
      let largest = 0;
      for (let p = start[i]; p < start[i + 1]; p++) largest = Math.max(largest, Math.abs(values[p]) * x[index[p]]);
      x[index[pivots[i]]] = largest / Math.abs(values[pivots[i]]);
      y[i] = Math.abs(values[start[partners[i]]] / values[pivots[i]]) * y[partners[i]];
    }
    return { x, y };
  };
  return { program: substituted(program, definitions, places), back, backSizes, rowOf: (row) => newRows[row] };
}

/** The entry at each of the places, or 0 where there is none. */
function spread(values: Float64Array, places: Int32Array): Float64Array {
  const result = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) if (places[k] !== NONE) result[k] = values[places[k]];
  return result;
}

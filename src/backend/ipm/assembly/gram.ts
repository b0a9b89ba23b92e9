import { Ints, Reals } from "../../../linalg/assembly/memory";
import { sumLanes } from "../../../linalg/assembly/vector";

/** The most rows of a block, and the distance between the rows of its L and of its T. */
export const BLOCK_LIMIT: i32 = 4;
/** A block is given as F·F', where the rows of F are padded with zeros to this length. */
export const WIDTH: i32 = 6;

const ORDER = memory.data(4 * BLOCK_LIMIT, 16);

function overlap(a: Reals, b: Reals): f64 {
  const first = f64x2.add(f64x2.mul(a.pair(0), b.pair(0)), f64x2.mul(a.pair(2), b.pair(2)));
  return sumLanes(f64x2.add(first, f64x2.mul(a.pair(4), b.pair(4))));
}

function setUnitRow(row: Reals, i: i32): void {
  row.setPair(0, f64x2(f64(i === 0), f64(i === 1)));
  row.setPair(2, f64x2(f64(i === 2), f64(i === 3)));
}

/**
 * Factors F·F' = L·D·L' by Gram–Schmidt on the rows of F, longest first, and gives T = L⁻¹ too. F is overwritten.
 * Near a solution the eigenvalues of F·F' run from μ to 1/μ, so forming that product would lose the small ones.
 */
export function factorGram(F: Reals, size: i32, L: Reals, T: Reals, D: Reals): void {
  const order = changetype<Ints>(ORDER);
  for (let i = 0; i < size; i++) {
    order[i] = i;
    D[i] = overlap(F.from(i * WIDTH), F.from(i * WIDTH));
    setUnitRow(L.from(i * BLOCK_LIMIT), i);
    setUnitRow(T.from(i * BLOCK_LIMIT), i);
  }
  for (let step = 0; step < size - 1; step++) {
    let best = step;
    for (let k = step + 1; k < size; k++) best = select(k, best, D[order[k]] > D[order[best]]);
    const pivot = order[best],
      longest = F.from(pivot * WIDTH),
      mixture = T.from(pivot * BLOCK_LIMIT);
    order[best] = order[step];
    for (let k = step + 1; k < size; k++) {
      const i = order[k],
        row = F.from(i * WIDTH),
        own = T.from(i * BLOCK_LIMIT);
      const multiple = overlap(row, longest) / D[pivot],
        both = f64x2.splat(multiple);
      row.subtractPair(0, f64x2.mul(both, longest.pair(0)));
      row.subtractPair(2, f64x2.mul(both, longest.pair(2)));
      row.subtractPair(4, f64x2.mul(both, longest.pair(4)));
      own.subtractPair(0, f64x2.mul(both, mixture.pair(0)));
      own.subtractPair(2, f64x2.mul(both, mixture.pair(2)));
      D[i] = overlap(row, row);
      L[i * BLOCK_LIMIT + pivot] = multiple;
    }
  }
}

export function clearRows(F: Reals, rows: i32): void {
  for (let p = 0; p < rows * WIDTH; p += 2) F.setPair(p, f64x2.splat(0));
}

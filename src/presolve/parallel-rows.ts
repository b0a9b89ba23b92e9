import type { ConeProgram } from "../canon/program.js";

const SAME = 4 * Number.EPSILON;

/**
 * For each linear row, the first row of which it is a multiple (itself, if there is none), or −1 for an empty row.
 * Rows are found by a hash of their columns and of their weights relative to the first.
 */
export function findParallelRows({ rows: { start, index, values }, cones, c }: ConeProgram): Int32Array {
  const count = cones.zero + cones.nonnegative;
  const leaders = new Int32Array(count).fill(-1);
  const singletons = new Int32Array(c.length).fill(-1);
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 2)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const hashes = new Int32Array(count);
  const single = new Float32Array(1);
  const bits = new Int32Array(single.buffer);
  const areParallel = (a: number, b: number): boolean => {
    if (start[a + 1] - start[a] !== start[b + 1] - start[b]) return false;
    const ratio = values[start[a]] / values[start[b]];
    for (let p = start[a], q = start[b]; p < start[a + 1]; p++, q++) {
      if (index[p] !== index[q] || Math.abs(values[p] - ratio * values[q]) > SAME * Math.abs(values[p])) return false;
    }
    return true;
  };
  for (let i = 0; i < count; i++) {
    const first = start[i];
    if (start[i + 1] - first === 1) {
      if (singletons[index[first]] < 0) singletons[index[first]] = i;
      leaders[i] = singletons[index[first]];
    }
    if (start[i + 1] - first < 2) continue;
    let hash = 0;
    for (let p = first, end = start[i + 1], inverse = 1 / values[first]; p < end; p++) {
      single[0] = values[p] * inverse;
      hash = Math.imul(hash ^ index[p], 0x9e3779b1) ^ bits[0];
      hash ^= hash >>> 15;
    }
    hashes[i] = hash;
    let slot = (Math.imul(hash, 0x85ebca6b) >>> 7) & mask;
    while (table[slot] >= 0 && !(hashes[table[slot]] === hash && areParallel(table[slot], i))) slot = (slot + 1) & mask;
    if (table[slot] < 0) table[slot] = i;
    leaders[i] = table[slot];
  }
  return leaders;
}

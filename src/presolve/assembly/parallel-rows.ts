import { Ints, ints, NONE } from "../../linalg/assembly/memory";
import { Sparse } from "../../linalg/assembly/sparse";
import { Program } from "./program";

const SAME: f64 = 4 * f64.EPSILON;

function areParallel(rows: Sparse, a: i32, b: i32): bool {
  const start = rows.start,
    index = rows.index,
    values = rows.values;
  if (rows.count(a) !== rows.count(b)) return false;
  const ratio = values[start[a]] / values[start[b]];
  for (let p = start[a], q = start[b]; p < start[a + 1]; p++, q++) {
    if (index[p] !== index[q] || abs(values[p] - ratio * values[q]) > SAME * abs(values[p])) return false;
  }
  return true;
}

/** Of the columns of a row, and of its weights relative to the first. */
function hashOf(rows: Sparse, i: i32): i32 {
  const index = rows.index,
    values = rows.values,
    inverse = 1 / values[rows.start[i]];
  let hash = 0;
  for (let p = rows.start[i], end = rows.start[i + 1]; p < end; p++) {
    hash = ((hash ^ index[p]) * 0x9e3779b1) ^ reinterpret<i32>(<f32>(values[p] * inverse));
    hash ^= hash >>> 15;
  }
  return hash;
}

/** For each linear row, the first row of which it is a multiple (itself, if there is none), or NONE for an empty row. */
export function findParallelRows(program: Program): Ints {
  const rows = program.rows,
    count = program.linear,
    slots = 1 << (32 - clz(2 * count + 1));
  const leaders = ints(count).reset(count, NONE),
    singletons = ints(program.n).reset(program.n, NONE),
    table = ints(slots).reset(slots, NONE),
    hashes = ints(count);
  for (let i = 0; i < count; i++) {
    if (rows.count(i) === 1) {
      const j = rows.index[rows.start[i]];
      if (singletons[j] === NONE) singletons[j] = i;
      leaders[i] = singletons[j];
    }
    if (rows.count(i) < 2) continue;
    const hash = hashOf(rows, i);
    hashes[i] = hash;
    let slot = ((hash * 0x85ebca6b) >>> 7) & (slots - 1);
    while (table[slot] !== NONE && !(hashes[table[slot]] === hash && areParallel(rows, table[slot], i)))
      slot = (slot + 1) & (slots - 1);
    if (table[slot] === NONE) table[slot] = i;
    leaders[i] = table[slot];
  }
  return leaders;
}

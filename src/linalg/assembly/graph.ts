import { Ints, ints, record } from "./memory";

/** The off-diagonal pattern of a symmetric matrix, with both triangles. */
@unmanaged
export class Graph {
  size: i32;
  start: Ints;
  neighbour: Ints;
  /** Where each edge stands among the entries of the upper triangle. */
  source: Ints;
}

export function graphOfUpper(size: i32, columnStart: Ints, row: Ints): Graph {
  const start = ints(size + 1).reset(size + 1, 0);
  for (let j = 0; j < size; j++) {
    const first = columnStart[j],
      diagonal = columnStart[j + 1] - 1;
    for (let p = first; p < diagonal; p++) start.advance(row[p] + 1);
    start[j + 1] += diagonal - first;
  }
  start.accumulate(size);
  const next = ints(size),
    neighbour = ints(start[size]),
    source = ints(start[size]);
  for (let j = 0; j < size; j++) {
    let own = start[j];
    for (let p = columnStart[j], diagonal = columnStart[j + 1] - 1; p < diagonal; p++) {
      const mirrored = next.advance(row[p]);
      neighbour[mirrored] = j;
      source[mirrored] = p;
      neighbour[own] = row[p];
      source[own++] = p;
    }
    next[j] = own;
  }
  const graph = record<Graph>();
  graph.size = size;
  graph.start = start;
  graph.neighbour = neighbour;
  graph.source = source;
  return graph;
}

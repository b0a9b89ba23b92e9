export type Point = readonly [x: number, y: number];
export type Segment = readonly [Point, Point];

/** A function sampled on a square grid over the unit square, row by row. */
export interface Field {
  readonly cells: number;
  readonly values: readonly number[];
}

const CORNERS: readonly Point[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** Marching squares: in each cell, joins the places on its edges at which the field crosses the level. */
export function contour({ cells, values }: Field, level: number): Segment[] {
  const segments: Segment[] = [];
  for (let row = 0; row < cells; row++) {
    for (let column = 0; column < cells; column++) {
      const heights = CORNERS.map(([x, y]) => values[(row + y) * (cells + 1) + column + x] - level);
      const crossings = CORNERS.flatMap(([x, y], k): Point[] => {
        const [here, next, [toX, toY]] = [heights[k], heights[(k + 1) % 4], CORNERS[(k + 1) % 4]];
        if (here < 0 === next < 0 || !Number.isFinite(here - next)) return [];
        const share = here / (here - next);
        return [[(column + x + share * (toX - x)) / cells, (row + y + share * (toY - y)) / cells]];
      });
      for (let k = 1; k < crossings.length; k += 2) segments.push([crossings[k - 1], crossings[k]]);
    }
  }
  return segments;
}

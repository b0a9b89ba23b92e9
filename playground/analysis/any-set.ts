import type { Field, Point, Segment } from "./contour.js";
import { along, boxAround, framed, inBox, type Box, type Membership } from "./convex-set.js";

/** A set that need not be convex, nor in one piece. The slack of an equality is minus the size of its residual. */
export interface AnySet {
  readonly contains: Membership;
  readonly equalities: readonly ((point: Point) => number)[];
}

const SURVEY_CELLS = 36;
/** The half-widths at which the set is looked for, in multiples of the focus's distance from the origin. */
const SCALES = [40, 8, 2, 0.4, 0.05];
const NEWTON_STEPS = 5;
const BISECTIONS = 8;

function gridOf(box: Box, cells: number): Point[] {
  return Array.from({ length: cells * cells }, (_, k) =>
    inBox(box, [((k % cells) + 0.5) / cells, (Math.floor(k / cells) + 0.47) / cells]),
  );
}

/**
 * Where a slack is 0, as short tangents. It never changes sign, so no contour finds that; Newton steps from the middle of
 * each cell do.
 */
export function curveOf(slack: (point: Point) => number, box: Box, cells: number): Segment[] {
  const [width, height] = along([0, 0], box.half, 2 / cells);
  const moved = ([x, y]: Point, across: number, up: number): Point => [x + across * width, y + up * height];
  return gridOf(box, cells).flatMap((start): Segment[] => {
    for (let step = 0, point = start; step < NEWTON_STEPS; step++) {
      const value = slack(point);
      const [across, up] = [slack(moved(point, 1e-5, 0)), slack(moved(point, 0, 1e-5))].map(
        (next) => (next - value) / 1e-5,
      );
      const slope = Math.hypot(across, up);
      const distance = -value / slope;
      if (!(distance < 0.75)) break;
      // The last step stops short, since the slope cannot be measured across the crease.
      point = moved(point, (0.99 * distance * across) / slope, (0.99 * distance * up) / slope);
      if (distance < 0.02)
        return [
          [
            moved(point, (0.6 * up) / slope, (-0.6 * across) / slope),
            moved(point, (-0.6 * up) / slope, (0.6 * across) / slope),
          ],
        ];
    }
    return [];
  });
}

/** A box that shows `focus` and all the pieces of the set that are found around it. */
export function surveyAny({ contains, equalities }: AnySet, focus: Point): Box {
  const size = Math.max(...focus.map(Math.abs)) || 1;
  const pointsIn = (box: Box): Point[] =>
    (equalities.length > 0
      ? curveOf(equalities[0], box, SURVEY_CELLS).map(([from, to]) => along(from, along(to, from, -1), 0.5))
      : gridOf(box, SURVEY_CELLS)
    ).filter(contains);
  const found = SCALES.flatMap((scale) => pointsIn({ centre: focus, half: [scale * size, scale * size] }));
  const isWithin =
    (scale: number) =>
    (point: Point): boolean =>
      point.every((value, axis) => Math.abs(value - focus[axis]) <= scale * size);
  const shown = found.every(isWithin(0.9 * SCALES[0])) ? found : found.filter(isWithin(2));
  const { centre, half } = boxAround([focus, ...shown]);
  return framed({ centre, half: [half[0] || size, half[1] || size] });
}

/** The part of each cell where a field is at least 0, as polygons. `contains` says where on an edge that ends. */
export function patchesOf({ cells, values }: Field, contains: Membership, box: Box): Point[][] {
  const at = (column: number, row: number): Point => inBox(box, [column / cells, row / cells]);
  const isIn = (column: number, row: number): boolean => values[row * (cells + 1) + column] >= 0;
  const crossing = (inside: Point, outside: Point): Point => {
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = along(inside, along(outside, inside, -1), 0.5);
      if (contains(middle)) inside = middle;
      else outside = middle;
    }
    return inside;
  };
  const patches: Point[][] = [];
  for (let row = 0; row < cells; row++) {
    for (let column = 0; column < cells; column++) {
      const corners = [
        [column, row],
        [column + 1, row],
        [column + 1, row + 1],
        [column, row + 1],
      ] as const;
      const patch = corners.flatMap(([x, y], k): Point[] => {
        const [toX, toY] = corners[(k + 1) % 4];
        if (isIn(x, y)) return isIn(toX, toY) ? [at(x, y)] : [at(x, y), crossing(at(x, y), at(toX, toY))];
        return isIn(toX, toY) ? [crossing(at(toX, toY), at(x, y))] : [];
      });
      if (patch.length > 0) patches.push(patch);
    }
  }
  return patches;
}

import type { Point } from "./contour.js";

/** Tells whether a point is in a set. */
export type Membership = (point: Point) => boolean;

export interface Box {
  readonly centre: Point;
  readonly half: Point;
}

/** The width of a picture over its height. */
export const ASPECT = 1.7;
/** A set that reaches this many times further than the answer is from the origin is drawn as if it had no end. */
const FAR = 50;
const MARGIN = 1.35;

export function along([x, y]: Point, [dx, dy]: Point, distance: number): Point {
  return [x + distance * dx, y + distance * dy];
}

export function inBox({ centre, half }: Box, [across, up]: Point): Point {
  return [centre[0] + (2 * across - 1) * half[0], centre[1] + (2 * up - 1) * half[1]];
}

/** Evenly spread round an ellipse. */
function directions(count: number, [width, height]: Point): Point[] {
  return Array.from({ length: count }, (_, k) => [
    width * Math.cos((2 * Math.PI * k) / count),
    height * Math.sin((2 * Math.PI * k) / count),
  ]);
}

/** Where rays from a point of the set leave it, found by bisection, or where they have gone `limit` times their direction. */
function rim(contains: Membership, inner: Point, rays: readonly Point[], limit: number): Point[] {
  return rays.map((ray) => {
    let [inside, outside] = [contains(along(inner, ray, limit)) ? limit : 0, limit];
    for (let step = 0; step < 40 && outside - inside > 1e-4 * outside; step++) {
      const middle = (inside + outside) / 2;
      if (contains(along(inner, ray, middle))) inside = middle;
      else outside = middle;
    }
    return along(inner, ray, inside);
  });
}

function meanOf(points: readonly Point[]): Point {
  return points.reduce((sum, point) => along(sum, point, 1 / points.length), [0, 0]);
}

export function boxAround(points: readonly Point[]): Box {
  const [[left, right], [bottom, top]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((pick) => pick(...points.map((point) => point[axis]))),
  );
  return { centre: [(left + right) / 2, (bottom + top) / 2], half: [(right - left) / 2, (top - bottom) / 2] };
}

/** Axes of a like size get the same scale, so that a circle is drawn as one. */
export function framed({ centre, half: [width, height] }: Box): Box {
  const common = Math.max(width / ASPECT, height);
  const half: Point =
    Math.max(width, height) < 4 * Math.min(width, height) ? [common * ASPECT, common] : [width, height];
  return { centre, half: along([0, 0], half, MARGIN) };
}

/** A box that shows the set and `focus`, and a point well inside the set, if one is found near the focus. */
export function survey(contains: Membership, focus: Point): { box: Box; inner?: Point } {
  const size = Math.max(...focus.map(Math.abs)) || 1;
  const units: Point[] = [
    [size, size],
    [Math.abs(focus[0]) || size, Math.abs(focus[1]) || size],
  ];
  const ring = (radius: number): Point[] =>
    units
      .flatMap((unit) => directions(48, unit))
      .map((ray) => along(focus, ray, radius))
      .filter(contains);
  const found = [1, 0.3, 0.1, 0.01, 1e-3, 1e-5, 3, 10, 30].reduce<Point[]>(
    (points, radius) => (points.length > 0 ? points : ring(radius)),
    [],
  );
  if (found.length === 0) return { box: framed({ centre: focus, half: [3 * size, 3 * size] }) };
  let inner = meanOf(found);
  const isBounded = directions(96, [size, size]).every((ray) => !contains(along(inner, ray, FAR)));
  const isShown: Membership = (point) =>
    contains(point) && (isBounded || point.every((value, axis) => Math.abs(value - inner[axis]) <= 1.5 * size));
  let box: Box = { centre: inner, half: [size, size] };
  // Each pass aims its rays by the last one's box, which evens them out over a long, thin set.
  for (let pass = 0; pass < 3; pass++) {
    const points = rim(isShown, inner, directions(48, box.half), (4 * FAR * size) / Math.max(...box.half));
    const { centre, half } = boxAround([focus, ...points]);
    [inner, box] = [meanOf(points), { centre, half: [half[0] || size, half[1] || size] }];
  }
  return { box: framed(box), inner };
}

/** The part of the set that is in or near the box, as a polygon. */
export function outline(contains: Membership, inner: Point, { half }: Box): Point[] {
  return rim(contains, inner, directions(720, half), 3);
}

import type { Evaluated, Inspection, Result, Shaped } from "qcqp";
import { curveOf, patchesOf, surveyAny } from "./any-set.js";
import { contour, type Field, type Point, type Segment } from "./contour.js";
import { along, inBox, outline, survey, type Box } from "./convex-set.js";

/** The picture of a model with two scalar unknowns, in the model's own coordinates. */
export interface Region {
  readonly axes: readonly string[];
  readonly box: Box;
  /** Where the inequalities hold: one polygon for a convex model, and many small ones for any other. */
  readonly polygons: readonly (readonly Point[])[];
  readonly boundaries: readonly { readonly name: string; readonly segments: readonly Segment[] }[];
  /** With equalities, the feasible set is only these parts of a line or a curve. */
  readonly stretches?: readonly (readonly Point[])[];
  readonly levels: readonly Segment[];
  /** The objective's level through the answer. */
  readonly bestLevel: readonly Segment[];
  readonly point?: Point;
}

const CELLS = 72;
const MOST_BOUNDARIES = 8;
const LEVELS = 9;

export function countUnknowns({ variables }: Pick<Inspection, "variables">): number {
  return variables.reduce((count, { shape }) => count + shape.reduce((product, length) => product * length, 1), 0);
}

function axesOf({ variables }: Inspection): string[] {
  if (variables.length === 2) return variables.map(({ name }) => name);
  const [{ name, labels }] = variables;
  return [0, 1].map((k) => `${name}[${labels?.rows?.[k] ?? k + 1}]`);
}

/** The slack of an equality is −|a'p − b|, which never changes sign. One Newton step from a point off the line lands on it. */
function lineOf(slack: (point: Point) => number, box: Box): Segment {
  const [start, step]: [Point, number] = [[0.371, 0.613], 1e-5];
  const at = (point: Point): number => slack(inBox(box, point));
  const slope: Point = [
    (at(along(start, [1, 0], step)) - at(start)) / step,
    (at(along(start, [0, 1], step)) - at(start)) / step,
  ];
  const length = Math.hypot(...slope);
  const foot = along(start, slope, -at(start) / length ** 2);
  return [
    inBox(box, along(foot, [slope[1], -slope[0]], -1 / length)),
    inBox(box, along(foot, [slope[1], -slope[0]], 1 / length)),
  ];
}

/** Evenly spaced over the bulk of the field's values, and in step with the level `best`. */
function levelsOf({ values }: Field, best: number = 0): number[] {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [low, high] = [0.02, 0.98].map((share) => sorted[Math.floor(share * sorted.length)]);
  const step = (high - low) / LEVELS;
  return step > 0 ? Array.from({ length: LEVELS }, (_, k) => best + (Math.ceil((low - best) / step) + k) * step) : [];
}

export function regionOf(
  inspection: Inspection,
  { variables: solution, objective, solver }: Pick<Result, "variables" | "objective" | "solver">,
): Region {
  const { variables, constraints } = inspection;
  const evaluate = (point: Point): Evaluated =>
    inspection.evaluate(
      Object.fromEntries(
        variables.map(({ name }, k): [string, Shaped] => [name, variables.length === 2 ? point[k] : [...point]]),
      ),
    );
  const [equalities, inequalities] = [true, false].map((wanted) =>
    constraints.filter(({ hasEquality }) => hasEquality === wanted),
  );
  const contains = (point: Point): boolean => {
    const { slacks } = evaluate(point);
    return inequalities.every(({ name }) => slacks[name] >= 0);
  };
  const coordinates =
    Object.keys(solution).length > 0 ? variables.flatMap(({ name }) => [solution[name]].flat(2)) : undefined;
  const point: Point | undefined = coordinates && [coordinates[0], coordinates[1]];
  const isConvex = solver.nodes === undefined;
  const slacksOfEqualities = equalities.map(
    ({ name }) =>
      (at: Point): number =>
        evaluate(at).slacks[name],
  );
  const { box, inner } = isConvex
    ? survey(contains, point ?? [0, 0])
    : { box: surveyAny({ contains, equalities: slacksOfEqualities }, point ?? [0, 0]), inner: undefined };

  const side = CELLS + 1;
  const samples = Array.from({ length: side * side }, (_, k) =>
    evaluate(inBox(box, [(k % side) / CELLS, Math.floor(k / side) / CELLS])),
  );
  const fieldOf = (pick: (sample: Evaluated) => number): Field => ({ cells: CELLS, values: samples.map(pick) });
  const trace = (field: Field, level: number): Segment[] =>
    contour(field, level).map(([from, to]) => [inBox(box, from), inBox(box, to)]);
  const curves = new Map(
    equalities.map(({ name }, k) => [
      name,
      isConvex ? [lineOf(slacksOfEqualities[k], box)] : curveOf(slacksOfEqualities[k], box, CELLS),
    ]),
  );
  const heights = fieldOf((sample) => sample.objective);

  /** A sample of the first line counts if it is far nearer to every equality than the box's corners are. */
  const stretchOf = ([from, to]: Segment): Point[] =>
    Array.from({ length: 801 }, (_, k) => along(from, along(to, from, -1), k / 800)).filter(
      (at) =>
        contains(at) &&
        equalities.every(
          ({ name }) =>
            evaluate(at).slacks[name] >= 1e-6 * Math.min(samples[0].slacks[name], samples[CELLS].slacks[name]),
        ),
    );
  const [firstCurve] = curves.values();
  const feasible = fieldOf(({ slacks }) => Math.min(...inequalities.map(({ name }) => slacks[name])));
  return {
    axes: axesOf(inspection),
    box,
    polygons: isConvex ? (inner ? [outline(contains, inner, box)] : []) : patchesOf(feasible, contains, box),
    boundaries: constraints.slice(0, MOST_BOUNDARIES).map(({ name }) => ({
      name,
      segments: curves.has(name)
        ? curves.get(name)!.filter((line) => line.flat().every(Number.isFinite))
        : trace(
            fieldOf(({ slacks }) => slacks[name]),
            0,
          ),
    })),
    // Two curves meet only in points, and their boundaries show those.
    stretches: isConvex
      ? firstCurve?.map(stretchOf)
      : firstCurve?.filter((ends) => curves.size === 1 && ends.every(contains)),
    levels: levelsOf(heights, objective).flatMap((level) => trace(heights, level)),
    bestLevel: objective === undefined ? [] : trace(heights, objective),
    point,
  };
}

import type { InteriorOptions } from "../backend/ipm/engine.js";
import type { ConeProgram, Point } from "../canon/program.js";
import { findEllipsoid } from "../canon/reduction/3-change-of-variables.js";
import { equilibrate, rebalance } from "../presolve/equilibrate.js";
import { centredFrame, type Frame } from "../presolve/frame/frame.js";
import { identityScaling } from "../presolve/scaling.js";
import type { Engine } from "./judge.js";
import type { Plan } from "./plan.js";
import { reduce, unitFreeScaling, withScaling, type Reduced, type Stages } from "./stages.js";

/**
 * How the program is put to an engine.
 * - `first`: as it is exported and explained.
 * - `rebalanced`: scaled so that the last point, and its cones, are of size 1.
 * - `centred`: with the origin moved to the last point.
 * - `same`: as in the last attempt, going on from its point.
 * - `unchanged`, `equilibrated`, `unscaled`: without the change of variables, and with less and less scaling.
 */
export type View = "first" | "rebalanced" | "centred" | "same" | "unchanged" | "equilibrated" | "unscaled";

export interface Attempt {
  readonly engine: Engine;
  readonly view: View;
  /** For SCS. */
  readonly iterations?: number;
  /** For the interior-point method, which may pose matrix inequalities as the primal or as the dual. */
  readonly form?: InteriorOptions["form"];
  /** Whether it is worth making, given the first stages. */
  readonly suits?: (first: Reduced) => boolean;
}

const TINY = 16;

/**
 * SCS is as fast as the interior-point method where its steps are well conditioned: one ellipsoid over all the
 * variables, either turned into a ball by the change of variables or tiny.
 */
function suitsScs({ steps: { program }, change }: Reduced): boolean {
  const { curved } = program.cones;
  if (curved.length !== 1 || !curved[0].family.isQuadratic || program.P.values.length > 0) return false;
  const size = program.c.length;
  return (change !== undefined || size < TINY) && findEllipsoid(program)?.columns.length === size;
}

const interior = (...views: View[]): Attempt[] => views.map((view) => ({ engine: "ipm", view }));
const scs = (view: View, iterations: number): Attempt => ({ engine: "scs", view, iterations });

const PROBE: Attempt[] = interior("first", "rebalanced", "centred", "centred");
const INTERIOR: Attempt[] = [
  ...interior("first", "rebalanced", "centred", "rebalanced", "centred", "rebalanced"),
  { engine: "ipm", view: "unchanged", suits: ({ change }) => change !== undefined },
  ...interior("equilibrated", "rebalanced", "rebalanced", "centred", "unscaled", "rebalanced", "rebalanced"),
];
const SCS: Attempt[] = [
  scs("first", 3000),
  scs("rebalanced", 10_000),
  scs("rebalanced", 10_000),
  scs("centred", 10_000),
  scs("rebalanced", 100_000),
];
/** HiGHS gives no certificates, so where it finds no optimum the interior-point method takes over. */
const HIGHS: Attempt[] = [{ engine: "highs", view: "first" }, ...INTERIOR];
const AUTO: Attempt[] = [{ ...scs("first", 400), suits: suitsScs }, ...INTERIOR, scs("same", 3000)];
/** SCS cannot take a matrix inequality. Each run is dear, and the other form helps more often than another scaling. */
const MATRICES: Attempt[] = [
  { engine: "ipm", view: "first" },
  { engine: "ipm", view: "first", form: "other" },
  ...interior("rebalanced", "centred", "equilibrated"),
];

/** What to try, in order, until a claim passes its check. The textbook reduction is never rescaled. */
export function attemptsOf({ cones }: ConeProgram, { solver, reduction, isProbe }: Plan): readonly Attempt[] {
  if (cones.curved.some(({ order }) => order !== undefined)) return isProbe ? MATRICES.slice(0, 3) : MATRICES;
  if (reduction === "textbook" && solver === "scs") return [scs("first", 3000), scs("same", 110_000)];
  const attempts = isProbe ? PROBE : { auto: AUTO, ipm: INTERIOR, scs: SCS, highs: HIGHS }[solver];
  return reduction === "textbook" ? attempts.filter(({ view }) => view === "first") : attempts;
}

/** A program as an engine is given it, and a point of it if there is one. */
export interface Setting {
  readonly frame: Frame;
  readonly stages: Stages;
  readonly point?: Point;
}

/** What is left of a row this near its bound is the error of the last point, and says nothing of the model's scale. */
const LEFTOVER = 1e-12;

function centredSetting({ frame: last, stages }: Setting, point: Point): Setting {
  const { x, y, s } = stages.all.back(point, 1);
  const frame = centredFrame(last, x);
  const { program, cancelled } = frame;
  const reduced = reduce(program, "auto");
  const guide: ConeProgram = { ...reduced.steps.program, h: reduced.steps.program.h.slice() };
  const start = { x: new Float64Array(guide.c.length), y: guide.h.map(() => 0), s: guide.h.map(() => 0) };
  cancelled?.forEach((size, i) => {
    const row = reduced.steps.rowOf(i);
    if (row < 0) return;
    if (Math.abs(guide.h[row]) <= LEFTOVER * size) guide.h[row] = 0;
    [start.y[row], start.s[row]] = [y[i], s[i]];
  });
  const next = withScaling(reduced, unitFreeScaling(guide));
  return { frame, stages: next, point: reduced.change ? undefined : next.scaled.forward(start) };
}

/** Nothing, if the view needs a point and the last attempt gave none. */
export function settingOf(view: View, first: Setting, last: Setting): Setting | undefined {
  if (view === "first") return first;
  if (view === "unchanged" || view === "equilibrated" || view === "unscaled") {
    const { frame } = first;
    const reduced = first.stages.change ? reduce(frame.program, "unchanged-variables") : first.stages;
    const { program } = reduced.steps;
    const scaling = { unscaled: identityScaling, unchanged: unitFreeScaling, equilibrated: equilibrate }[view](program);
    return { frame, stages: withScaling(reduced, scaling) };
  }
  const { frame, stages, point } = last;
  if (!point) return undefined;
  if (view === "same") return last;
  if (view === "centred") return centredSetting(last, point);
  const unscaled = stages.scaled.back(point, 1);
  const next = withScaling(stages, rebalance(stages.steps.program, stages.scaled.scaling, unscaled));
  return { frame, stages: next, point: next.scaled.forward(unscaled) };
}

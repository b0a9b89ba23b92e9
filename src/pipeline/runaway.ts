import type { ConeProgram } from "../canon/program.js";
import type { Cone } from "../cones/cone.js";
import { forEachCone } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import { leaveFrame } from "../presolve/frame/frame.js";
import { isRealDual, rowSums } from "../verify/residuals.js";
import type { Candidate } from "./judge.js";
import type { Obstacle } from "./plan.js";
import { escapeProgram } from "./side-programs.js";
import type { SideSolve } from "./side-solves.js";
import { firstStages, unitsOf } from "./stages.js";

/*
 * A cone with a constant member, as for log, exp or sqrt, has a smooth edge. If the objective presses on that edge, and
 * some direction moves away from it for ever at no cost, then every point can be improved and there is no optimum.
 */

interface Placed {
  readonly cone: Cone;
  readonly start: number;
  readonly rows: readonly number[];
}

/** An entry of a direction counts if it is this share of the largest. */
const MOVES = 1e-3;
/** The growth of all the members, each in its own units, adds up to 1. */
const GROWS = 1e-9;
/** The check cannot tell whether a cone is in balance if its part in the objective is within this many errors. */
const UNRESOLVED = 1e3;
const FAINT = 1e-4;

function isConstantRow({ rows: { start } }: ConeProgram, i: number): boolean {
  return start[i] === start[i + 1];
}

function isPressed({ cone: { point, dualFloors } }: Candidate, i: number): boolean {
  return isRealDual(point.y[i], dualFloors?.[i] ?? 0);
}

function pressedCones(best: Candidate): Placed[] {
  const { program } = best.frame;
  const placed: Placed[] = [];
  forEachCone(program.cones, (cone, start, end) => {
    let fixed = start;
    while (fixed < end && !(isConstantRow(program, fixed) && program.h[fixed] !== 0)) fixed += 1;
    if (fixed === end) return;
    const rows: number[] = [];
    for (let i = start; i < end; i++) rows.push(i);
    // The edge of a matrix cone is not smooth.
    const canGrow = cone.order === undefined && cone.legs.some((leg) => !isConstantRow(program, start + leg));
    if (canGrow && rows.some((i) => isPressed(best, i))) placed.push({ cone, start, rows });
  });
  return placed;
}

/**
 * Whether a point that passed the check could yet be running away. Then some member's part in the objective is lost in
 * the error, and either the point was still moving or the dual of a leg is too faint to have moved it.
 */
export function mayRunAway(best: Candidate, tolerance: number, isAtRest: boolean): boolean {
  const pressed = pressedCones(best);
  if (pressed.length === 0 || best.frame.origin) return pressed.length > 0;
  const { point, error, rounding, objective } = best.cone;
  const lost = Math.max(UNRESOLVED * (error + rounding), tolerance * Math.abs(objective));
  const faint = unitsOf(best.stages, 1, FAINT).y;
  return pressed.some(({ cone, start, rows }) =>
    rows.some((i) => {
      if (isConstantRow(best.frame.program, i) || Math.abs(point.y[i] * point.s[i]) > lost) return false;
      // A member of a norm's body may well be 0.
      if (!cone.legs.includes(i - start)) return !isAtRest && (cone.interior[i - start] ?? 0) !== 0;
      return !isAtRest || Math.abs(point.y[i]) < faint[i];
    }),
  );
}

/** Seeks such a direction. */
export async function findRunaway(best: Candidate, solve: SideSolve): Promise<Obstacle | undefined> {
  const { frame } = best;
  const program = frame.uncentred;
  const pressed = pressedCones(best);
  if (pressed.length === 0) return undefined;
  // The scaling of the last attempt may have run away with its point.
  const units = firstStages(program, "auto")
    .units()
    .x.map((unit) => unit || 1);
  const outcome = await solve(escapeProgram(program, new Set(pressed.map(({ start }) => start)), units));
  if (outcome.status !== "optimal") return undefined;

  const found = outcome.best.verdict.point.x;
  const largest = largestSize(found.map((entry, j) => entry / units[j]));
  const direction = found.map((entry, j) => (Math.abs(entry) > MOVES * largest * units[j] ? entry : 0));
  const image = rowSums(program, found, units, 0);
  // If a leg grows beside a constant one, the body can follow without end, as log(x) follows x.
  const isEndless = ({ cone, start, rows }: Placed): boolean =>
    cone.legs.some((leg) => image.values[start + leg] > GROWS * image.sizes[start + leg]) &&
    cone.faceWithout?.((k) => isConstantRow(program, start + k)) !== undefined &&
    rows.some((i) => !cone.legs.includes(i - start) && !isConstantRow(program, i));
  const moved = leaveFrame(frame, direction, 0);
  return {
    kind: "runaway",
    columns: [...moved.keys()].filter((j) => moved[j] !== 0),
    hasLimit: !pressed.some(isEndless),
  };
}

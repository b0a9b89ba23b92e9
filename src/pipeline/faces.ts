import { packRows } from "../canon/builder.js";
import { slackAt, type ConeProgram, type Point } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { storedColumn } from "../ir/affine.js";
import { findForcedKernels } from "../presolve/forced-kernels.js";
import { findForcedLegs } from "../presolve/forced-legs.js";
import type { Outcome, Plan } from "./plan.js";
import { restrictedProgram } from "./side-programs.js";
import type { SideSolve } from "./side-solves.js";

/** A program with the same feasible points, whose optimum a finite dual may prove. */
interface Faces {
  readonly program: ConeProgram;
  /** Takes a number for each of its rows to the rows of the given program. */
  back(y: Float64Array): Float64Array;
  /** The rows that force a face on which the objective presses, given the dual that came back. */
  pressedRows(y: Float64Array): number[];
}

/** Where the linear rows hold a leg at 0, as a budget of 0 does under a square root, the cone becomes its flat face. */
function flatFaces(program: ConeProgram): Faces | undefined {
  const forced = findForcedLegs(program);
  const faces = new Map<number, readonly number[]>();
  forEachCone(program.cones, (cone, start) => {
    const face = cone.faceWithout?.((member) => forced.has(start + member));
    if (face) faces.set(start, face);
  });
  if (faces.size === 0) return undefined;
  const flat = restrictedProgram(
    program,
    () => true,
    (_, start) => faces.get(start),
  );
  const pressedRows = (y: Float64Array): number[] =>
    [...faces]
      .filter(([start, face]) => face.some((sign, k) => sign === 0 && y[start + k] !== 0))
      .flatMap(([start, face]) => face.flatMap((_, k) => forced.get(start + k) ?? []));
  return { program: flat.program, back: flat.back, pressedRows };
}

/** Where a row holds a matrix on a face of its cone, the equations of that face are added: X·1 = 0 for sum(X) = 0. */
function matrixFaces(program: ConeProgram): Faces | undefined {
  const kernels = findForcedKernels(program);
  if (kernels.length === 0) return undefined;
  const { rows, h, cones } = program;
  const added = kernels.flatMap(({ equations }) => equations);
  const forms = added.concat(Array.from(h, (constant, i) => storedColumn(rows, i, constant)));
  return {
    program: {
      ...program,
      rows: packRows(forms, rows.rows),
      h: Float64Array.from(forms, ({ constant }) => constant),
      cones: { ...cones, zero: cones.zero + added.length },
    },
    back: (y) => y.slice(added.length),
    pressedRows: () => kernels.map(({ row }) => row),
  };
}

/**
 * Where the linear rows leave no room inside a cone, no finite dual may prove the optimum. The program is then solved on
 * the face that is left, which changes no feasible point, and the rows that force it have infinite duals.
 */
export async function solveOnFaces(
  program: ConeProgram,
  { asWritten }: Plan,
  solve: SideSolve,
): Promise<Outcome | undefined> {
  const faces = program.cones.curved.length > 0 ? (flatFaces(program) ?? matrixFaces(program)) : undefined;
  if (!faces) return undefined;
  const back = ({ x, y }: Point): Point => ({ x, y: faces.back(y), s: slackAt(program, x) });
  const outcome = await solve(faces.program, {
    asWritten:
      asWritten &&
      ((proposal) => {
        const rowScales = faces.back(proposal.cone.rowScales).map(Math.abs);
        return asWritten({ ...proposal, point: back(proposal.point), cone: { ...proposal.cone, rowScales } });
      }),
  });
  if (outcome.status !== "optimal") return undefined;
  const point = back(outcome.best.verdict.point);
  for (const row of faces.pressedRows(point.y)) point.y[row] = Infinity;
  return { ...outcome, best: { ...outcome.best, verdict: { ...outcome.best.verdict, point } } };
}

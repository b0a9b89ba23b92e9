import { slackAt, type ConeProgram, type Point } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import { findForcedLegs } from "../presolve/forced-legs.js";
import type { Outcome, Plan } from "./plan.js";
import { restrictedProgram } from "./side-programs.js";

/**
 * Where the linear rows hold a leg at 0, as a budget of 0 does under a square root, no finite dual proves the optimum.
 * The cone is then replaced by the flat face that is left of it, which changes no feasible point. If the objective
 * presses on that face, the rows that force it have infinite duals.
 */
export async function solveOnFaces(
  program: ConeProgram,
  { asWritten }: Plan,
  solve: (program: ConeProgram, options: Partial<Plan>) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  if (program.cones.curved.length === 0) return undefined;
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
  const back = ({ x, y }: Point): Point => ({ x, y: flat.back(y), s: slackAt(program, x) });
  const outcome = await solve(flat.program, {
    asWritten:
      asWritten &&
      ((proposal) => {
        const rowScales = flat.back(proposal.cone.rowScales).map(Math.abs);
        return asWritten({ ...proposal, point: back(proposal.point), cone: { ...proposal.cone, rowScales } });
      }),
  });
  if (outcome.status !== "optimal") return undefined;

  const point = back(outcome.best.verdict.point);
  for (const [start, face] of faces) {
    if (face.every((sign, k) => sign !== 0 || point.y[start + k] === 0)) continue;
    for (const row of face.flatMap((_, k) => forced.get(start + k) ?? [])) point.y[row] = Infinity;
  }
  return { ...outcome, best: { ...outcome.best, verdict: { ...outcome.best.verdict, point } } };
}

import type { ScsProblem } from "../problem.js";
import type { Cones } from "./cones/cone.js";
import { degreeOf } from "./cones/product.js";
import type { Variables } from "./embedding.js";
import type { Kkt } from "./kkt.js";
import { addScaled, inner, setScaled } from "./vectors.js";

/** These solves are not refined, so the factors must be stable rather than exact. */
const REGULARIZATION = { primal: 1e-7, dual: 1e-7 };
/** A vector is shifted by this many times its distance from the cones, and by `CLEARANCE` more. */
const OVERSHOOT = 1.5;
const CLEARANCE = 0.1;

/** With H = I, one solve gives the least s with Ax + s = b, and another the least z with Px + A'z + c = 0. */
function fitResiduals({ b, c }: ScsProblem, kkt: Kkt, { x, s, z }: Variables): void {
  const vector = new Float64Array(kkt.size);
  const Hz = new Float64Array(b.length);
  vector.set(b, c.length);
  kkt.solve(vector);
  x.set(vector.subarray(0, c.length));
  kkt.unpack(vector, z, Hz);
  setScaled(s, -1, Hz);
  setScaled(vector.fill(0), -1, c);
  kkt.solve(vector);
  kkt.unpack(vector, z, Hz);
}

/** With equalities alone, the optimality conditions are one linear system. */
function solveEqualities({ b, c }: ScsProblem, kkt: Kkt, { x, z }: Variables): void {
  const vector = new Float64Array(kkt.size);
  setScaled(vector, -1, c);
  vector.set(b, c.length);
  kkt.solve(vector);
  x.set(vector.subarray(0, c.length));
  z.set(vector.subarray(c.length));
}

/** Mehrotra's starting point: least squares, a shift into the cones, and a second shift that evens the products. */
export function start(problem: ScsProblem, cones: readonly Cones[], kkt: Kkt, point: Variables): void {
  if (kkt.factor(REGULARIZATION)) (cones.length > 0 ? fitResiduals : solveEqualities)(problem, kkt, point);
  if (cones.length === 0) return;
  const { s, z } = point;
  const unit = new Float64Array(s.length);
  for (const kind of cones) kind.writeUnit(unit);
  for (const vector of [s, z]) {
    const margin = Math.min(0, ...cones.map((kind) => kind.margin(vector, vector === z)));
    addScaled(vector, CLEARANCE - OVERSHOOT * margin, unit);
  }
  const half = inner(s, z) / 2;
  const [primalShift, dualShift] = [half / inner(unit, z), half / inner(unit, s)];
  addScaled(s, primalShift, unit);
  addScaled(z, dualShift, unit);
  point.kappa = inner(s, z) / degreeOf(cones);
}

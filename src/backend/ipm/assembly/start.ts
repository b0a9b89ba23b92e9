import { giveBack, mark, Reals, zeros } from "../../../linalg/assembly/memory";
import { addScaled, dot, scale, setScaled } from "../../../linalg/assembly/vector";
import { Cones } from "./cones/cone";
import { Variables } from "./embedding";
import { Kkt } from "./kkt";
import { Problem } from "./problem";

/** These solves are not refined, so the factors must be stable rather than exact. */
const SHIFT: f64 = 1e-7;
/** A vector is shifted by this many times its distance from the cones, and by `CLEARANCE` more. */
const OVERSHOOT: f64 = 1.5;
const CLEARANCE: f64 = 0.1;

/** With H = I, one solve gives the least s with Ax + s = b, and another the least z with Px + A'z + c = 0. */
function fitResiduals(problem: Problem, kkt: Kkt, point: Variables, dual: Reals): void {
  const n = problem.n,
    m = problem.m;
  point.z.assign(problem.b, m);
  setScaled(dual, problem.c, n, -1);
  kkt.solveBoth(point.x, dual);
  kkt.unpack(dual, point.s);
  kkt.unpack(point.x, point.s);
  scale(point.s, m, -1);
  point.z.assign(dual.from(n), m);
}

/** With equalities alone, the optimality conditions are one linear system. */
function solveEqualities(problem: Problem, kkt: Kkt, point: Variables): void {
  setScaled(point.x, problem.c, problem.n, -1);
  point.z.assign(problem.b, problem.m);
  kkt.solve(point.x);
}

/** Mehrotra's starting point: least squares, a shift into the cones, and a second shift that evens the products. */
export function start(problem: Problem, cones: Cones, kkt: Kkt, point: Variables): void {
  const isFactored = kkt.factor(SHIFT, SHIFT);
  if (cones.degree() === 0) {
    if (isFactored) solveEqualities(problem, kkt, point);
    return;
  }
  const from = mark(),
    room = zeros(kkt.size),
    to = mark();
  if (isFactored) fitResiduals(problem, kkt, point, room);
  const s = point.s,
    z = point.z,
    m = problem.m,
    unit = room.fill(m, 0);
  cones.writeUnit(unit);
  addScaled(s, unit, m, CLEARANCE - OVERSHOOT * min(0, cones.margin(s, false)));
  addScaled(z, unit, m, CLEARANCE - OVERSHOOT * min(0, cones.margin(z, true)));
  const half = dot(s, z, m) / 2,
    primalShift = half / dot(unit, z, m),
    dualShift = half / dot(unit, s, m);
  addScaled(s, unit, m, primalShift);
  addScaled(z, unit, m, dualShift);
  point.kappa = dot(s, z, m) / cones.degree();
  giveBack(from, to);
}

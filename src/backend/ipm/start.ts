import type { ScsProblem } from "../problem.js";
import type { Cones } from "./cones/cone.js";
import { degreeOf } from "./cones/product.js";
import type { Variables } from "./embedding.js";
import type { Kkt } from "./kkt.js";
import { dot, setScaled } from "./vectors.js";
import { K } from "./knobs.js";

const REGULARIZATION = { primal: 1e-8, dual: 1e-8 };

function addUnit(cones: readonly Cones[], vector: Float64Array, amount: number): void {
  for (const kind of cones) kind.addUnit(vector, amount);
}

export function start(problem: ScsProblem, cones: readonly Cones[], kkt: Kkt, point: Variables): boolean {
  const { b, c, P } = problem;
  const { x, s, z } = point;
  const n = c.length;
  if (K.start === 0 || problem.cones.exponential + problem.cones.power.length > 0) {
    addUnit(cones, s, K.unit);
    addUnit(cones, z, K.unit);
    point.kappa = K.unit * K.unit;
    return true;
  }
  if (!kkt.factor(REGULARIZATION)) return false;
  const vector = new Float64Array(kkt.size);
  const linear = P.start[n] === 0 || K.split;
  if (!linear) for (let j = 0; j < n; j++) vector[j] = -c[j];
  vector.set(b, n);
  kkt.solve(vector);
  x.set(vector.subarray(0, n));
  kkt.unpack(vector, z, s);
  setScaled(s, -1, s);
  if (linear) {
    vector.fill(0);
    for (let j = 0; j < n; j++) vector[j] = -c[j];
    kkt.solve(vector);
    kkt.unpack(vector, z, z.slice());
  }
  const degree = degreeOf(cones);
  if (degree === 0) return true;
  const ms = Math.min(...cones.map((kind) => kind.margin(s, false)));
  const mz = Math.min(...cones.map((kind) => kind.margin(z, true)));
  const unit = new Float64Array(b.length);
  addUnit(cones, unit, 1);
  if (K.start === 1) {
    addUnit(cones, s, Math.max(0, K.unit - K.over * ms));
    addUnit(cones, z, Math.max(0, K.unit - K.over * mz));
  } else {
    addUnit(cones, s, Math.max(0, -1.5 * ms) + K.least);
    addUnit(cones, z, Math.max(0, -1.5 * mz) + K.least);
    const product = dot(s, z);
    const ps = (0.5 * product) / dot(unit, z), pz = (0.5 * product) / dot(unit, s);
    addUnit(cones, s, ps);
    addUnit(cones, z, pz);
  }
  if (K.kappa) point.kappa = K.kappa * dot(s, z) / degree;
  return true;
}

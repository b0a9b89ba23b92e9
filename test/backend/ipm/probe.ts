// AssemblyScript. Exposes the inner parts of the engine to cones.test.ts.
import { Barrier, Shape } from "../../../src/backend/ipm/assembly/cones/barrier";
import { ExponentialShape } from "../../../src/backend/ipm/assembly/cones/exponential";
import { PowerShape } from "../../../src/backend/ipm/assembly/cones/power";
import { Reals, reals, zeros } from "../../../src/linalg/assembly/memory";

export { factorGram } from "../../../src/backend/ipm/assembly/gram";

export function exponential(): Shape {
  return new ExponentialShape();
}

export function power(alpha: f64): Shape {
  return new PowerShape(reals(1).fill(1, alpha));
}

function barrierAt(shape: Shape, z: Reals): Barrier {
  const barrier = changetype<Barrier>(zeros(Barrier.SIZE));
  shape.expand(0, z, barrier);
  return barrier;
}

export function unit(shape: Shape, result: Reals): void {
  shape.unit(0, result);
}

export function shadow(shape: Shape, z: Reals, result: Reals): void {
  result.assign(barrierAt(shape, z).shadow, 3);
}

export function factorHessian(shape: Shape, z: Reals, F: Reals): void {
  barrierAt(shape, z).factorHessian(F);
}

export function third(shape: Shape, z: Reals, u: Reals, v: Reals, result: Reals): void {
  barrierAt(shape, z).third(u, v, result);
}

export function conjugate(shape: Shape, s: Reals, result: Reals): void {
  shape.conjugate(0, s, result);
}

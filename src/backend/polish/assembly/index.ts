// Polishing, in AssemblyScript. ../newton.ts is the host's view of these exports.
import { Ints, Reals } from "../../../linalg/assembly/memory";
import { Plan } from "../../../linalg/assembly/plan";
import { Sparse } from "../../../linalg/assembly/sparse";
import { Polisher } from "./newton";
import { ScaledProgram } from "./program";
import { NewtonSystem } from "./system";

/** `indices` has the starts and the indices of P and of the rows, then the cones' starts; `values` has P, the rows, c and h. */
export function startPolish(
  n: i32,
  m: i32,
  zero: i32,
  secondOrder: i32,
  cones: i32,
  indices: Ints,
  values: Reals,
  point: Reals,
  boundaries: Reals,
): Polisher {
  const P = new Sparse(n, indices, indices.from(n + 1), values),
    rowStart = P.index.from(P.start[n]),
    rows = new Sparse(m, rowStart, rowStart.from(m + 1), values.from(P.start[n])),
    c = rows.values.from(rowStart[m]);
  const program = new ScaledProgram(P, c, rows, c.from(n), zero, secondOrder, cones, rows.index.from(rowStart[m]));
  return new Polisher(program, point, boundaries);
}

export function measurePolish(polisher: Polisher): f64 {
  return polisher.measure();
}

export function sizeOfPolish(polisher: Polisher): f64 {
  return polisher.size;
}

export function layOutNewton(polisher: Polisher, included: Ints): NewtonSystem {
  return polisher.layOut(included);
}

export function planNewton(system: NewtonSystem, plan: Plan): void {
  system.usePlan(plan);
}

/** False if it has no room for the present active set. */
export function assembleNewton(system: NewtonSystem): bool {
  if (!system.hasRoom) return false;
  system.assemble();
  return true;
}

export function isNewtonWasteful(system: NewtonSystem): bool {
  return system.isWasteful;
}

export function stepPolish(polisher: Polisher, system: NewtonSystem): bool {
  return polisher.step(system);
}

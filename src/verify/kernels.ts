import { kernels } from "../linalg/heap.js";
import type { Address } from "../linalg/kernels.js";

/** The exports of assembly/index.ts, where each is described. */
interface Checks {
  rowSums(program: Address, x: Address, sizes: Address, weight: number): Address;
  columnSums(program: Address, x: Address, y: Address, weight: number): Address;
  worstShare(values: Address, sizes: Address, count: number): number;
  trustFloors(program: Address, x: Address, y: Address, s: Address, xFloors: Address, yFloors: Address): void;
  sumConditions(
    program: Address,
    x: Address,
    y: Address,
    s: Address,
    xFloors: Address,
    yFloors: Address,
    origin: Address,
    cancelled: Address,
  ): Address;
  concludeConditions(program: Address, conditions: Address): void;
  weighBinding(
    program: Address,
    equalities: number,
    units: Address,
    rowUnits: Address,
    pulls: Address,
    forces: Address,
  ): void;
}

export function checks(): Checks {
  return kernels() as unknown as Checks;
}

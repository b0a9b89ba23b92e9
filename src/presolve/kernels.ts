import type { ConeProgram } from "../canon/program.js";
import type { Cones } from "../cones/product.js";
import { kernels, withScratch, type Region } from "../linalg/heap.js";
import type { Address } from "../linalg/kernels.js";
import { copyMatrix } from "../linalg/transfer.js";

/** The exports of assembly/index.ts, where each is described. */
interface Passes {
  describeProgram(
    P: Address,
    c: Address,
    rows: Address,
    h: Address,
    zero: number,
    cones: number,
    layout: Address,
  ): Address;
  reduceProgram(program: Address, mayFix: boolean): Address;
  fitLogarithms(program: Address, ties: Address, shares: Address, columns: Address, rows: Address): number;
  equilibrate(program: Address, columns: Address, rows: Address, objective: number): number;
  rebalance(program: Address, columns: Address, rows: Address): number;
  findDependences(program: Address, x: Address, y: Address, aloneX: Address, aloneY: Address): Address;
}

export function passes(): Passes {
  return kernels() as unknown as Passes;
}

const layouts = new WeakMap<Cones, Int32Array>();

/** `coneStart` and then `legs` of assembly/program.ts. */
function layoutOf(cones: Cones): Int32Array {
  let layout = layouts.get(cones);
  if (layout) return layout;
  const { curved } = cones;
  layout = new Int32Array(3 * curved.length + 1).fill(-1);
  layout[0] = cones.zero + cones.nonnegative;
  for (let k = 0, leg = curved.length + 1; k < curved.length; k++, leg += 2) {
    const { size, legs } = curved[k];
    layout[k + 1] = layout[k] + size;
    if (legs.length !== 2) continue;
    layout[leg] = layout[k] + legs[0];
    layout[leg + 1] = layout[k] + legs[1];
  }
  layouts.set(cones, layout);
  return layout;
}

/** Runs `work` on a copy of a program in the kernels' memory. They check no bounds, so the sizes are compared here. */
export function withProgram<T>(program: ConeProgram, work: (copy: Address, region: Region) => T): T {
  const { P, c, rows, h, cones } = program;
  const layout = layoutOf(cones);
  if (P.cols !== c.length || rows.cols !== h.length || layout[cones.curved.length] !== h.length)
    throw new Error("the matrices and the cones of a program differ in size");
  return withScratch((region) => {
    const copy = passes().describeProgram(
      copyMatrix(region, P),
      region.copyReals(c),
      copyMatrix(region, rows),
      region.copyReals(h),
      cones.zero,
      cones.curved.length,
      region.copyInts(layout),
    );
    return work(copy, region);
  });
}

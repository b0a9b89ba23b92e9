import type { ConeProgram, Sizes } from "../../canon/program.js";
import { intsAt, realsAt } from "../../linalg/heap.js";
import type { Address } from "../../linalg/kernels.js";
import { realsFrom } from "../../linalg/transfer.js";
import { passes, withProgram } from "../kernels.js";

/** A combination of columns that nearly cancels. It has 1 of `column`, and none of any later relation's. */
export interface Relation {
  readonly column: number;
  readonly weights: Float64Array;
  /** The length of what is left, and that as a share of what cancelled. */
  readonly length: number;
  readonly share: number;
  /** The columns that have a real part in it. */
  readonly parts: readonly number[];
  /** Whether what is left is no more than the rounding of the data, and yet cannot be taken for 0. */
  readonly isLost: boolean;
}

/** Columns of a program that nearly cancel. The relations count places in `columns`, whose lengths are `lengths`. */
export interface Dependence {
  readonly columns: readonly number[];
  readonly lengths: readonly number[];
  readonly relations: readonly Relation[];
}

/**
 * How much each row counts: `y` for the rows of G, and `x` for those of P, so that all are in the units of the costs.
 * A column whose `shared.x` is 0 is left out.
 */
export interface Weighting {
  readonly shared: Sizes;
  /** For a row in which just one column of a group stands, such as a bound or a ridge. */
  readonly alone: Sizes;
}

function readRelations(first: Address, size: number): Relation[] {
  const relations: Relation[] = [];
  for (let address = first; address !== 0;) {
    const [length, share] = realsAt(address, 2);
    const [next, column, weights, marks, isLost] = intsAt(address + 16, 5);
    const parts: number[] = [];
    intsAt(marks, size).forEach((isPart, k) => isPart && parts.push(k));
    relations.push({ column, weights: realsFrom(weights, size), length, share, parts, isLost: isLost === 1 });
    address = next;
  }
  return relations;
}

function readDependences(first: Address): Dependence[] {
  const dependences: Dependence[] = [];
  for (let address = first; address !== 0;) {
    const [next, size, columns, lengths, relations] = intsAt(address, 5);
    dependences.push({
      columns: [...intsAt(columns, size)],
      lengths: [...realsAt(lengths, size)],
      relations: readRelations(relations, size),
    });
    address = next;
  }
  return dependences;
}

/** Changes the weights in the kernels' memory: x and y of `shared`, and then of `alone`. */
type Reweigh = (program: Address, ...weights: [Address, Address, Address, Address]) => void;

/** Directions along which a program changes far less than along any of their columns. No column is in two of them. */
export function findDependences(program: ConeProgram, { shared, alone }: Weighting, reweigh?: Reweigh): Dependence[] {
  return withProgram(program, (copy, region) => {
    const [x, y, aloneX, aloneY] = [shared.x, shared.y, alone.x, alone.y].map((values) => region.copyReals(values));
    reweigh?.(copy, x, y, aloneX, aloneY);
    return readDependences(passes().findDependences(copy, x, y, aloneX, aloneY));
  });
}

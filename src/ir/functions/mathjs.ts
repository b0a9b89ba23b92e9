import { create, invDependencies, stdDependencies } from "mathjs";

interface Subset {
  inv(matrix: number[][]): number[][];
  std(values: number[]): number;
}

let subset: Subset | undefined;

/** The few functions of mathjs that are used, built on first use. They are given numbers, never text. */
export function mathjs(): Subset {
  return (subset ??= create({ invDependencies, stdDependencies }) as unknown as Subset);
}

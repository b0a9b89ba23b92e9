import { mapData } from "../values/entrywise.js";
import { dataOf } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

/** A function of each entry that is neither convex nor concave, and so takes data alone. */
export function entrywiseOnData(name: string, help: string, compute: (entry: number) => number): FunctionDefinition {
  return {
    name,
    usage: `${name}(v)`,
    help,
    group: "On data only",
    curvature: "data",
    arity: [1, 1],
    shape: "entrywise",
    apply: ([operand], { span }) => mapData(dataOf(operand, `the argument of ${name}`), compute, span),
  };
}

/** 0.29 * 100 falls short of 29 by rounding alone, which must not decide the way that it is rounded. */
export function snappedToWhole(value: number): number {
  const whole = Math.round(value);
  return Math.abs(value - whole) <= 64 * Number.EPSILON * Math.abs(value) ? whole : value;
}

import { fail } from "../../diagnostics/diagnostic.js";
import { total } from "../../linalg/vector.js";
import { add, combine, scale, subtract, ZERO } from "../affine.js";
import type { Atom } from "../atom.js";
import { fromAffine, numberOf, type Operand, type Value } from "../values/value.js";
import { nonEmptyEntries, type CallSite, type FunctionDefinition } from "./definition.js";
import { MAX } from "./max.js";

/** With direction −1 it is the total of the smallest, which is minus that of the largest of −v. */
function extremesAtom(name: string, direction: 1 | -1, count: number): Atom {
  return {
    name,
    curvature: direction === 1 ? "convex" : "concave",
    sign: (args) => ({
      nonnegative: args.every((arg) => arg.nonnegative),
      nonpositive: args.every((arg) => arg.nonpositive),
    }),
    monotonicity: () => "increasing",
    value(args) {
      const chosen = args.toSorted((a, b) => direction * (b - a)).slice(0, Math.ceil(count));
      return total(chosen.map((arg, k) => arg * Math.min(1, count - k)));
    },
    // The least of k·t + Σ max(vᵢ − t, 0) over t.
    lower(args, builder) {
      const level = builder.variable();
      const excesses = args.map((arg) => MAX.lower([subtract(scale(arg, direction), level), ZERO], builder));
      return scale(add(combine(excesses), level, count), direction);
    },
  };
}

export function sumExtremes(
  name: string,
  direction: 1 | -1,
  [operand, howMany]: readonly Operand[],
  site: CallSite,
): Value {
  const count = numberOf(howMany, "the count");
  const entries = nonEmptyEntries(operand);
  if (!(count > 0 && count <= entries.length)) {
    fail("bad-argument", howMany.span, `the count must be above 0 and at most ${entries.length}, but it is ${count}`);
  }
  if (count === entries.length) return fromAffine(combine(entries));
  return fromAffine(site.terms.atom(extremesAtom(name, direction, count), entries, site.span));
}

export const sumLargest: FunctionDefinition = {
  name: "sum_largest",
  usage: "sum_largest(v, k)",
  help: "The total of the k largest entries; a fraction of k takes that share of the next.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [2, 2],
  shape: "scalar",
  apply: (args, site) => sumExtremes("sum_largest", 1, args, site),
};
